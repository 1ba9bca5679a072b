// A tree of cards as SVG, once for a wide page and once for a narrow one.
#pragma once

#include <string>
#include <vector>

#include "pg/report/markup.h"

namespace infine::pg {

struct Card {
    struct Paragraph {
        // A class of style.css.
        const char* style;
        std::string text;
        // Beyond these, it is cut short.
        std::size_t max_lines = 3;
    };

    const char* style = "";
    std::string title;
    std::string count;
    std::vector<Paragraph> paragraphs{};
    // They are drawn beside it.
    std::vector<Card> branches{};
    // At most one, which is drawn in line with it.
    std::vector<Card> stem{};
};

// Whether the root is at the top and points to the others, or at the bottom and they point to it.
enum class Flow : std::uint8_t { kFromRoot, kToRoot };

Markup draw_cards(const Card& root, Flow flow, const std::string& description);

}  // namespace infine::pg
