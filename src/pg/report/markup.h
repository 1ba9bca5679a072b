// HTML that is safe by construction: it comes from page.html, or is escaped text.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace infine::pg {

// Text in the server's encoding, as code points. U+FFFD replaces those that would steer the
// display, and each byte that is no character.
std::u32string characters_of(const std::string& text);

class Markup {
  public:
    using Slots = std::initializer_list<std::pair<std::string_view, Markup>>;

    Markup() = default;
    // NOLINTBEGIN(google-explicit-constructor): whatever is not markup is text.
    Markup(const std::string& text) : Markup(characters_of(text)) {}
    Markup(const char* text) : Markup(std::string(text)) {}
    Markup(const std::u32string& text);
    Markup(int number) : html_(std::to_string(number)) {}
    // NOLINTEND(google-explicit-constructor)

    // The part of page.html of that name, with each {{slot}} filled.
    static Markup part(std::string_view name, Slots slots = {});
    static Markup style_sheet();

    Markup& operator+=(const Markup& more) {
        html_ += more.html_;
        return *this;
    }

    // It is all ASCII, and so right in any client's encoding.
    const std::string& html() const { return html_; }

  private:
    std::string html_;
};

// "1,234"
std::string with_commas(std::uint64_t number);
// "1 row", "1,234 rows"
std::string amount(std::uint64_t count, const std::string& noun);

}  // namespace infine::pg
