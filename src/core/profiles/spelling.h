// What a text looks like: its blanks, letter case, pattern and distance from another. A text is in
// the database's encoding. Only ASCII is interpreted, unless `is_utf8` is set.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace infine {

constexpr bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}
constexpr bool is_upper(char byte) {
    return byte >= 'A' && byte <= 'Z';
}
constexpr bool is_lower(char byte) {
    return byte >= 'a' && byte <= 'z';
}
constexpr bool is_ascii(char byte) {
    return static_cast<unsigned char>(byte) < 0x80;
}
// Nearly every character beyond ASCII is a letter.
constexpr bool is_letter(char byte) {
    return is_upper(byte) || is_lower(byte) || !is_ascii(byte);
}

// Drops the blanks at both ends and the invisible characters, and turns each other run of blanks
// into one space. A line break within the text stays.
std::string without_stray_blanks(std::string_view text, bool is_utf8);

// Names the first thing that without_stray_blanks() would change, as in "a no-break space".
std::optional<std::string_view> stray_blank_in(std::string_view text, bool is_utf8);

// The same for texts that differ only in letter case or in stray blanks.
std::string folded_text(std::string_view text, bool is_utf8);

// Undoes what a faulty export does: a doubled apostrophe, an HTML entity, or UTF-8 read as Latin-1.
std::string without_export_damage(std::string_view text, bool is_utf8);

// From the finest to the coarsest, for "AB-120": "aa-999", "xx-xxx" and "a-9".
enum class PatternDetail : std::uint8_t { kCharacters, kLengths, kRuns };
std::string pattern_of(std::string_view text, PatternDetail detail);

// Counts insertions, deletions, substitutions and swaps of neighbours. It returns `most + 1` for
// any greater distance, and takes time in proportion to `most` times the length.
std::size_t edit_distance(std::string_view first, std::string_view second, std::size_t most);

bool differ_only_in_digits(std::string_view first, std::string_view second);

// Accepts what a cast to a number accepts, apart from blanks, infinity and NaN.
std::optional<double> parse_number(std::string_view text);

// Returns the days since 2000-01-01 of a text that starts with a date, with its year first or last.
std::optional<double> parse_day(std::string_view text);
double day_of(int year, unsigned month, unsigned day);

}  // namespace infine
