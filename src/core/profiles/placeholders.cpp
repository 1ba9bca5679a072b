// A placeholder is known by its spelling, and then compared with the rest of its column, because
// 'NA' is also Namibia and 999 is also a price. The lists of spellings are short, so a column has
// few placeholders, and each costs one pass over the column's distinct values.
#include "core/profiles/placeholders.h"

#include <cmath>
#include <limits>
#include <map>

#include "core/profiles/constants.h"
#include "core/profiles/spelling.h"

namespace infine {
namespace {

constexpr auto kUnambiguousWords = std::to_array<std::string_view>({"n/a",
                                                                    "n.a.",
                                                                    "n.a",
                                                                    "#n/a",
                                                                    "null",
                                                                    "(null)",
                                                                    "<null>",
                                                                    "[null]",
                                                                    "\\n",

                                                                    "unknown",
                                                                    "undefined",
                                                                    "missing",
                                                                    "tbd",
                                                                    "not available",
                                                                    "not applicable",
                                                                    "(blank)",
                                                                    "(empty)",
                                                                    "#value!",
                                                                    "#ref!",
                                                                    "#div/0!",
                                                                    "0000-00-00",
                                                                    "0000-00-00 00:00:00"});
constexpr auto kAmbiguousWords =
    std::to_array<std::string_view>({"na", "none", "nil", "unk", "tba", "xx", "xxx", "xxxx"});
constexpr std::size_t kLongestWord = 24;

// Returns whether the word is unambiguous, or nothing if the text is no placeholder.
std::optional<bool> as_placeholder_word(std::string_view text, bool is_utf8) {
    if (text.size() > kLongestWord) {
        return std::nullopt;
    }
    const std::string word = folded_text(text, is_utf8);
    const bool is_one_mark = word.find_first_not_of(word.substr(0, 1)) == std::string::npos &&
                             word.find_first_not_of("-?.*_#/") == std::string::npos;
    const bool is_zeros = word.size() > 3 && word.find_first_not_of("0- ") == std::string::npos;
    // Nan and Nat are names.
    if (is_one_mark || std::ranges::count(kUnambiguousWords, word) > 0 || text == "NaN" ||
        text == "nan" || text == "NaT") {
        return true;
    }
    if (is_zeros || std::ranges::count(kAmbiguousWords, word) > 0) {
        // Four zeros are also midnight.
        return is_zeros && word.size() > 4;
    }
    return std::nullopt;
}

bool is_sentinel_number(double number) {
    const double digits = std::log10(std::abs(number) + 1);
    const bool is_nines = digits < std::numeric_limits<double>::digits10 &&
                          std::abs(number) == std::pow(10, std::round(digits)) - 1;
    return number == -1 || (is_nines && (number < 0 || number >= 99)) || number == INT32_MAX;
}

bool is_sentinel_day(double day) {
    static const std::array kDays{day_of(1, 1, 1),      day_of(1753, 1, 1), day_of(1899, 12, 30),
                                  day_of(1899, 12, 31), day_of(1900, 1, 1), day_of(1970, 1, 1),
                                  day_of(2999, 12, 31), day_of(9999, 1, 1), day_of(9999, 12, 31)};
    return std::ranges::count(kDays, std::floor(day)) > 0;
}

struct Sentinel {
    Placeholder placeholder;
    bool is_day;
    // Its neighbours are the ordinary values in this range.
    double lowest;
    double highest;
};

Sentinel sentinel_at(Code code, double value, bool is_day) {
    Placeholder placeholder{.code = code, .is_sentinel = true};
    if (is_day) {
        placeholder.room = 2 * kDaysOfNeighbour;
        return {placeholder, true, value - kDaysOfNeighbour, value + kDaysOfNeighbour};
    }
    placeholder.room = std::abs(value);
    return value < 0 ? Sentinel{placeholder, false, -INFINITY, std::min(value / 2, -1e-9)}
                     : Sentinel{placeholder, false, value / 2, INFINITY};
}

void compare_sentinels(const ColumnValues& values, const Rows& counts,
                       std::vector<Sentinel>& sentinels) {
    std::array<std::size_t, 2> ordinary_values{};
    for_each_index(sentinels.empty() ? 0 : counts.size() - 1, [&](std::size_t index) {
        const auto code = Code(index + 1);
        if (counts[code] == 0) {
            return;
        }
        const bool is_day = !values.number(code);
        const std::optional<double> position = is_day ? values.day(code) : values.number(code);
        if (!position) {
            return;
        }
        const double value = *position;
        if (is_day ? is_sentinel_day(value) : is_sentinel_number(value)) {
            return;
        }
        ++ordinary_values[is_day ? 1 : 0];
        for (Sentinel& sentinel : sentinels) {
            if (sentinel.is_day == is_day && value >= sentinel.lowest &&
                value <= sentinel.highest) {
                sentinel.placeholder.neighbours += counts[code];
            }
        }
    });
    for (Sentinel& sentinel : sentinels) {
        sentinel.placeholder.is_certain =
            sentinel.placeholder.neighbours == 0 &&
            ordinary_values[sentinel.is_day ? 1 : 0] >= kValuesOfRange;
    }
}

void compare_words(const ColumnValues& values, const Rows& counts,
                   std::vector<Placeholder>& words) {
    std::map<std::string, std::uint64_t> rows_by_pattern;
    for (const Placeholder& word : words) {
        rows_by_pattern[pattern_of(values.text(word.code), PatternDetail::kCharacters)] = 0;
    }
    std::uint64_t other_rows = 0;
    for_each_index(words.empty() ? 0 : counts.size() - 1, [&](std::size_t index) {
        const std::string_view text = values.text(Code(index + 1));
        if (counts[index + 1] == 0 || as_placeholder_word(text, values.is_utf8())) {
            return;
        }
        other_rows += counts[index + 1];
        const auto alike = rows_by_pattern.find(
            pattern_of(text.substr(0, 4 * kLongestWord), PatternDetail::kCharacters));
        if (alike != rows_by_pattern.end()) {
            alike->second += counts[index + 1];
        }
    });
    for (Placeholder& word : words) {
        const std::string pattern = pattern_of(values.text(word.code), PatternDetail::kCharacters);
        word.share_alike =
            other_rows == 0 ? 1 : double(rows_by_pattern[pattern]) / double(other_rows);
        word.is_certain = word.is_unambiguous && other_rows > 0;
        word.is_certain |= word.share_alike < kShareOfOrdinaryPattern &&
                           folded_text(values.text(word.code), values.is_utf8()) == "na";
    }
}

}  // namespace

std::vector<Placeholder> find_placeholders(const ColumnValues& values, const Rows& counts) {
    // A text can spell one number in endless ways. More than this many are no placeholders.
    constexpr std::size_t kMostPlaceholders = 256;
    std::vector<Placeholder> found;
    std::vector<Sentinel> sentinels;
    InterruptThrottle throttle;
    for (Code code = 1; code < counts.size(); ++code) {
        throttle.advance(16);
        if (counts[code] == 0) {
            continue;
        }
        if (const auto word = values.has_texts()
                                  ? as_placeholder_word(values.text(code), values.is_utf8())
                                  : std::nullopt) {
            found.push_back({.code = code, .is_unambiguous = *word});
        } else if (const auto number = values.number(code); number && is_sentinel_number(*number)) {
            sentinels.push_back(sentinel_at(code, *number, false));
        } else if (const auto day = values.day(code); day && is_sentinel_day(*day)) {
            sentinels.push_back(sentinel_at(code, *day, true));
        }
        if (found.size() + sentinels.size() > kMostPlaceholders) {
            return {};
        }
    }
    compare_words(values, counts, found);
    compare_sentinels(values, counts, sentinels);
    for (const Sentinel& sentinel : sentinels) {
        found.push_back(sentinel.placeholder);
    }
    return found;
}

}  // namespace infine
