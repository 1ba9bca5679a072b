#include "pg/report/markup.h"

#include <algorithm>
#include <stdexcept>

#include "pg/values/unicode.h"

namespace infine::pg {
namespace {

// The build turns page.html and style.css into string literals, which the .inc files hold.
constexpr std::string_view kPageParts =
#include "pg/report/page.html.inc"
    ;
constexpr std::string_view kStyleSheet =
#include "pg/report/style.css.inc"
    ;

constexpr char32_t kReplacement = 0xFFFD;

bool is_control_or_bidi(char32_t character) {
    const bool is_control = (character < ' ' && character != '\n' && character != '\t') ||
                            (character >= 0x7F && character < 0xA0);
    const bool is_bidi = (character >= 0x202A && character <= 0x202E) ||
                         (character >= 0x2066 && character <= 0x2069);
    return is_control || is_bidi;
}

std::string_view text_of_part(std::string_view name) {
    const std::string head = "<!-- part " + std::string(name) + " -->\n";
    const std::size_t start = kPageParts.find(head);
    if (start == std::string_view::npos) {
        throw std::logic_error("page.html lacks a part");
    }
    const std::string_view rest = kPageParts.substr(start + head.size());
    return rest.substr(0, rest.find("\n<!-- part "));
}

}  // namespace

std::u32string characters_of(const std::string& text) {
    std::u32string characters;
    for (const char32_t point : code_points_of(text)) {
        if (point != '\r') {
            characters +=
                is_invalid_byte(point) || is_control_or_bidi(point) ? kReplacement : point;
        }
    }
    return characters;
}

Markup::Markup(const std::u32string& text) {
    for (const char32_t character : text) {
        if (character < 0x80 &&
            std::u32string_view(U"&<>\"'").find(character) == std::u32string_view::npos) {
            html_ += char(character);
        } else {
            html_ += "&#" + std::to_string(character) + ";";
        }
    }
}

Markup Markup::part(std::string_view name, Slots slots) {
    Markup filled;
    std::string_view rest = text_of_part(name);
    for (std::size_t open = 0; (open = rest.find("{{")) != std::string_view::npos;) {
        const std::size_t close = rest.find("}}", open);
        const auto* slot = std::ranges::find(slots, rest.substr(open + 2, close - open - 2),
                                             &Slots::value_type::first);
        if (slot == slots.end()) {
            throw std::logic_error("a slot of page.html is not filled");
        }
        filled.html_.append(rest.substr(0, open)).append(slot->second.html_);
        rest.remove_prefix(close + 2);
    }
    filled.html_ += rest;
    return filled;
}

Markup Markup::style_sheet() {
    Markup sheet;
    sheet.html_ = kStyleSheet;
    return sheet;
}

std::string with_commas(std::uint64_t number) {
    std::string digits = std::to_string(number);
    for (std::size_t end = digits.size(); end > 3; end -= 3) {
        digits.insert(end - 3, ",");
    }
    return digits;
}

std::string amount(std::uint64_t count, const std::string& noun) {
    return with_commas(count) + " " + noun + (count == 1 ? "" : "s");
}

}  // namespace infine::pg
