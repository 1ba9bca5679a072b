// Draws a tree of cards as SVG, once for a wide page and once for a narrow one.
#pragma once

#include <string>
#include <vector>

#include "pg/report/markup.h"

namespace infine::pg {

struct Card {
    struct Paragraph {
        // The style is a class of style.css.
        const char* style;
        std::string text;
        // The text is cut short after this many lines.
        std::size_t max_lines = 3;
    };

    const char* style = "";
    std::string title;
    std::string count;
    std::vector<Paragraph> paragraphs{};
    // These children are drawn beside the card.
    std::vector<Card> branches{};
    // There is at most one main child, which is drawn in the card's own column.
    std::vector<Card> main_child{};
};

// The root is either at the top and points to the other cards, or at the bottom with them pointing
// to it.
enum class Flow : std::uint8_t { kFromRoot, kToRoot };

Markup draw_cards(const Card& root, Flow flow, const std::string& description);

}  // namespace infine::pg
