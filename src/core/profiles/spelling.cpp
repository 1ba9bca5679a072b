#include "core/profiles/spelling.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <vector>

namespace infine {
namespace {

struct OddCharacter {
    std::string_view bytes;
    std::string_view name;
    bool is_blank;
};

constexpr auto kOddCharacters = std::to_array<OddCharacter>({
    {"\t", "a tab", true},
    {"\u00A0", "a no-break space", true},
    {"\u202F", "a narrow no-break space", true},
    {"\u2009", "a thin space", true},
    {"\u3000", "an ideographic space", true},
    {"\u200B", "a zero-width space", false},
    {"\u2060", "a word joiner", false},
    {"\u00AD", "a soft hyphen", false},
    {"\u200E", "a left-to-right mark", false},
    {"\uFEFF", "a byte-order mark", false},
});

const OddCharacter* odd_character_at(std::string_view text, std::size_t at, bool is_utf8) {
    if (text[at] != '\t' && (is_ascii(text[at]) || !is_utf8)) {
        return nullptr;
    }
    const auto* found = std::ranges::find_if(kOddCharacters, [&](const OddCharacter& odd) {
        return text.substr(at).starts_with(odd.bytes);
    });
    return found == kOddCharacters.end() ? nullptr : found;
}

constexpr std::string_view kEdgeBlanks = " \r\n";

// The capitals of Latin, Greek and Cyrillic all take two bytes in UTF-8, as their small letters do.
unsigned lower_case_of(unsigned point) {
    const auto is_in = [&](unsigned first, unsigned last) {
        return point >= first && point <= last;
    };
    if ((is_in(0xC0, 0xDE) && point != 0xD7) || is_in(0x391, 0x3AB) || is_in(0x410, 0x42F)) {
        return point + 0x20;
    }
    if (is_in(0x400, 0x40F)) {
        return point + 0x50;
    }
    if (is_in(0x100, 0x12F) || is_in(0x14A, 0x177)) {
        return point | 1U;
    }
    return is_in(0x139, 0x148) || is_in(0x179, 0x17E) ? point + (point & 1U) : point;
}

unsigned byte_at(std::string_view text, std::size_t at) {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0;
}

struct Damage {
    std::string_view written;
    std::string_view meant;
};

constexpr auto kEntities = std::to_array<Damage>({{"&amp;", "&"},
                                                  {"&quot;", "\""},
                                                  {"&#39;", "'"},
                                                  {"&#039;", "'"},
                                                  {"&apos;", "'"},
                                                  {"&nbsp;", " "}});

// Reads digits from the start of `text`, and drops them and one separator. Returns their number.
std::size_t take_digits(std::string_view& text, unsigned& number) {
    const auto count = static_cast<std::size_t>(
        std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data());
    const bool has_separator = count < text.size() && std::string_view("-/.").find(text[count]) < 3;
    text.remove_prefix(has_separator ? count + 1 : text.size());
    return count;
}

}  // namespace

std::string without_stray_blanks(std::string_view text, bool is_utf8) {
    std::string clean;
    for (std::size_t at = 0; at < text.size();) {
        const OddCharacter* odd = odd_character_at(text, at, is_utf8);
        if (odd == nullptr && text[at] != ' ') {
            clean += text[at];
        } else if ((odd == nullptr || odd->is_blank) && !clean.ends_with(' ')) {
            clean += ' ';
        }
        at += odd != nullptr ? odd->bytes.size() : 1;
    }
    clean.erase(clean.find_last_not_of(kEdgeBlanks) + 1);
    clean.erase(0, clean.find_first_not_of(kEdgeBlanks));
    return clean;
}

std::optional<std::string_view> stray_blank_in(std::string_view text, bool is_utf8) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (const OddCharacter* odd = odd_character_at(text, at, is_utf8)) {
            return odd->name;
        }
    }
    if (text.empty()) {
        return std::nullopt;
    }
    if (kEdgeBlanks.find(text.back()) != std::string_view::npos) {
        return text.back() == ' ' ? "a space at its end" : "a line break at its end";
    }
    if (kEdgeBlanks.find(text.front()) != std::string_view::npos) {
        return text.front() == ' ' ? "a space at its start" : "a line break at its start";
    }
    if (text.find("  ") != std::string_view::npos) {
        return "two spaces in a row";
    }
    return std::nullopt;
}

std::string folded_text(std::string_view text, bool is_utf8) {
    std::string folded = without_stray_blanks(text, is_utf8);
    for (std::size_t at = 0; at < folded.size(); ++at) {
        if (is_upper(folded[at])) {
            folded[at] = char(folded[at] - 'A' + 'a');
        } else if (is_utf8 && (byte_at(folded, at) & 0xE0U) == 0xC0 && at + 1 < folded.size()) {
            const unsigned point = lower_case_of((byte_at(folded, at) & 0x1FU) << 6U |
                                                 (byte_at(folded, at + 1) & 0x3FU));
            folded[at] = char(0xC0U | point >> 6U);
            folded[++at] = char(0x80U | (point & 0x3FU));
        }
    }
    return folded;
}

std::string without_export_damage(std::string_view text, bool is_utf8) {
    std::string mended;
    for (std::size_t at = 0; at < text.size();) {
        const std::string_view rest = text.substr(at);
        const auto* entity = rest[0] != '&' ? kEntities.end()
                                            : std::ranges::find_if(kEntities, [&](const Damage& d) {
                                                  return rest.starts_with(d.written);
                                              });
        if (entity != kEntities.end()) {
            mended += entity->meant;
            at += entity->written.size();
        } else if (rest.starts_with("''") && at > 0 && is_letter(text[at - 1]) && rest.size() > 2 &&
                   is_letter(rest[2])) {
            mended += '\'';
            at += 2;
        } else if (is_utf8 && rest.starts_with("\xC3\x83\xC2") && rest.size() > 3) {
            // The two bytes of an accented letter have each been encoded again.
            mended += {'\xC3', rest[3]};
            at += 4;
        } else {
            mended += text[at++];
        }
    }
    return mended;
}

std::string pattern_of(std::string_view text, PatternDetail detail) {
    std::string pattern;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char byte = text[at];
        // A larger amount has more groups of three digits.
        const auto has_digit_at = [&](std::size_t place) {
            return place < text.size() && is_digit(text[place]);
        };
        if (detail == PatternDetail::kRuns && byte == ',' && pattern.ends_with('9') &&
            has_digit_at(at + 1) && has_digit_at(at + 2) && has_digit_at(at + 3) &&
            !has_digit_at(at + 4)) {
            continue;
        }
        // A character of UTF-8 counts once.
        if ((static_cast<unsigned char>(byte) & 0xC0U) == 0x80) {
            continue;
        }
        const bool is_alphanumeric = is_digit(byte) || is_letter(byte);
        const char symbol = !is_alphanumeric                    ? byte
                            : detail == PatternDetail::kLengths ? 'x'
                            : is_digit(byte)                    ? '9'
                                                                : 'a';
        // A long fraction has whatever length the number needs.
        if (is_digit(byte) && (pattern.ends_with("9.99999") || pattern.ends_with("x.xxxxx"))) {
            continue;
        }
        if (detail != PatternDetail::kRuns || !is_alphanumeric) {
            pattern += symbol;
        } else if (symbol == 'a' && pattern.ends_with("a ")) {
            pattern.pop_back();
        } else if (!pattern.ends_with(symbol)) {
            pattern += symbol;
        }
    }
    return pattern;
}

std::size_t edit_distance(std::string_view first, std::string_view second, std::size_t most) {
    // A common start or end costs nothing, and after one edit most pairs have little else.
    while (!first.empty() && !second.empty() && first.front() == second.front()) {
        first.remove_prefix(1);
        second.remove_prefix(1);
    }
    if (std::max(first.size(), second.size()) - std::min(first.size(), second.size()) > most) {
        return most + 1;
    }
    while (!first.empty() && !second.empty() && first.back() == second.back()) {
        first.remove_suffix(1);
        second.remove_suffix(1);
    }
    // Only the cells within `most` of the diagonal can stay within `most`. Each row holds those,
    // with one cell of margin at either end.
    const std::size_t width = 2 * most + 3;
    std::vector<std::size_t> rows(3 * width, most + 1);
    for (std::size_t i = 0; i <= first.size(); ++i) {
        std::size_t* row = &rows[i % 3 * width];
        const std::size_t* above = &rows[(i + 2) % 3 * width];
        const std::size_t* two_above = &rows[(i + 1) % 3 * width];
        for (std::size_t cell = 1; cell + 1 < width; ++cell) {
            const std::size_t j = i + cell - most - 1;
            if (j > second.size() || i == 0 || j == 0) {
                row[cell] = j > second.size() ? most + 1 : i + j;
                continue;
            }
            row[cell] = std::min({above[cell] + (first[i - 1] != second[j - 1] ? 1 : 0),
                                  above[cell + 1] + 1, row[cell - 1] + 1});
            if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1]) {
                row[cell] = std::min(row[cell], two_above[cell] + 1);
            }
        }
        if (*std::min_element(row, row + width) > most) {
            return most + 1;
        }
    }
    return std::min(most + 1,
                    rows[first.size() % 3 * width + second.size() + most + 1 - first.size()]);
}

bool differ_only_in_digits(std::string_view first, std::string_view second) {
    const auto without_digits = [](std::string_view text) {
        std::string rest(text);
        std::erase_if(rest, is_digit);
        return rest;
    };
    return without_digits(first) == without_digits(second);
}

std::optional<double> parse_number(std::string_view text) {
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool is_number = error == std::errc() && end == text.data() + text.size() &&
                           (is_digit(text.back()) || text.back() == '.');
    return is_number ? std::optional(number) : std::nullopt;
}

double day_of(int year, unsigned month, unsigned day) {
    using namespace std::chrono;
    return double((sys_days(std::chrono::year(year) / month / day) -
                   sys_days(std::chrono::year(2000) / 1 / 1))
                      .count());
}

std::optional<double> parse_day(std::string_view text) {
    std::array<unsigned, 3> parts{};
    const std::size_t first_digits = take_digits(text, parts[0]);
    const std::size_t second_digits = take_digits(text, parts[1]);
    const std::size_t third_digits = take_digits(text, parts[2]);
    if (first_digits == 0 || second_digits > 2 || (first_digits == 4) == (third_digits == 4)) {
        return std::nullopt;
    }
    const unsigned year = first_digits == 4 ? parts[0] : parts[2];
    unsigned month = first_digits == 4 ? parts[1] : parts[0];
    unsigned day = first_digits == 4 ? parts[2] : parts[1];
    if (month > 12) {
        std::swap(month, day);
    }
    return month >= 1 && month <= 12 && day >= 1 && day <= 31
               ? std::optional(day_of(int(year), month, day))
               : std::nullopt;
}

}  // namespace infine
