// Markup is HTML that is safe by construction: it either comes from page.html or is escaped text.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace infine::pg {

// Decodes text from the server's encoding. U+FFFD replaces control characters, bidirectional
// overrides and invalid bytes.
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

    // Returns the named part of page.html, with each {{slot}} filled.
    static Markup part(std::string_view name, Slots slots = {});
    static Markup style_sheet();

    Markup& operator+=(const Markup& more) {
        html_ += more.html_;
        return *this;
    }

    // The HTML is all ASCII, and so is valid in any client encoding.
    const std::string& html() const { return html_; }

  private:
    std::string html_;
};

// Returns "1,234".
std::string with_commas(std::uint64_t number);
// Returns "1 row" or "1,234 rows".
std::string amount(std::uint64_t count, const std::string& noun);

}  // namespace infine::pg
