// Each check learns what is usual in one column, weighing every distinct value by its rows, and
// gives evidence against the values that differ. The checks run from the most specific to the most
// general: placeholders, blanks and damage, letter case, numbers, spelling, and then patterns. A
// value that a specific check explains is left out of the later ones, so that its reason is the
// plainest and it does not distort what is usual.
//
// A check reports far more than is wrong. The weights decide what becomes a suspect. The cost is
// linear in the bytes of the distinct values.
#include "core/suspects/value_checks.h"

#include <bitset>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/profiles/constants.h"
#include "core/profiles/placeholders.h"
#include "core/profiles/spelling.h"
#include "core/suspects/near_spellings.h"

namespace infine {
namespace {

using enum Signal;

// Names and sentences have other punctuation, but hardly ever these marks.
constexpr std::string_view kUnusualMarks = "*~^|\\{}<>=`";

constexpr int kDigitsOfDouble = std::numeric_limits<double>::digits10;

double as_signal(bool condition) {
    return condition ? 1 : 0;
}

bool has_thousands_separators(std::string_view text) {
    const std::string_view whole = text.substr(0, text.find('.'));
    std::size_t digits = 0;
    for (auto byte = whole.rbegin(); byte != whole.rend() && *byte != '-'; ++byte) {
        if (digits == 3 ? *byte != ',' : !is_digit(*byte)) {
            return false;
        }
        digits = *byte == ',' ? 0 : digits + 1;
    }
    return digits > 0 && whole.find(',') != std::string_view::npos && !whole.starts_with('0') &&
           !whole.starts_with("-0");
}

// Returns the number that is meant by a text such as "$5", "1,200", "0,5" or "3%".
std::optional<std::string> number_within(std::string_view text) {
    for (const std::string_view sign : {"$", "\u20AC", "\u00A3", "\u00A5", "%", " ", "'", "\""}) {
        text.remove_prefix(text.starts_with(sign) ? sign.size() : 0);
        text.remove_suffix(text.ends_with(sign) ? sign.size() : 0);
    }
    std::string number(text);
    if (has_thousands_separators(number)) {
        std::erase(number, ',');
    }
    std::ranges::replace(number, ',', '.');
    const std::optional<double> value = parse_number(number);
    // A long run of nines or zeros at the end is the rounding error of a float.
    if (value && number.find('.') != std::string::npos && number.size() > kDigitsOfDouble) {
        std::array<char, 32> digits{};
        const auto written = std::to_chars(digits.begin(), digits.end(), *value,
                                           std::chars_format::general, kDigitsOfDouble);
        return std::string(digits.data(), written.ptr);
    }
    return value ? std::optional(number) : std::nullopt;
}

std::optional<std::string_view> without_zero_fraction(std::string_view text) {
    const std::size_t point = text.find('.');
    const bool has_it = point != std::string_view::npos && text.size() > 1 &&
                        (point == 0 || is_digit(text[point - 1])) &&
                        text.find_first_not_of('0', point + 1) == std::string_view::npos;
    return has_it ? std::optional(point == 0 ? "0" : text.substr(0, point)) : std::nullopt;
}

// Returns the number in a text such as "12", "12%" or "row 12". A leading zero shows a fixed width.
std::optional<double> only_count_in(std::string_view text) {
    const auto* start = std::ranges::find_if(text, is_digit);
    const auto* end = std::find_if_not(start, text.end(), is_digit);
    const std::string_view digits(start, end);
    const std::string_view rest(end, text.end());
    const bool has_more = std::ranges::any_of(rest, is_digit) &&
                          !without_zero_fraction(std::string_view(start, text.end()));
    return has_more || (digits.size() > 1 && digits[0] == '0') ? std::nullopt
                                                               : parse_number(digits);
}

// The case of a text's ASCII letters: "A" if all are capitals, "a" if none is, and else "Aa".
std::string letter_case_of(std::string_view text) {
    // One letter shows no habit, and the case of a first letter beyond ASCII is not known.
    if (std::ranges::count_if(text, is_letter) < 2 || !is_ascii(text.front())) {
        return "";
    }
    return std::string(std::ranges::any_of(text, is_upper) ? "A" : "") +
           (std::ranges::any_of(text, is_lower) ? "a" : "");
}

// Each punctuation mark is a class of its own. Letters beyond F show a typo in hexadecimal.
using CharacterClasses = std::bitset<128>;
CharacterClasses classes_in(std::string_view text) {
    CharacterClasses classes;
    for (const char byte : text) {
        if (is_digit(byte)) {
            classes.set('9');
        } else if (is_letter(byte)) {
            classes.set('a');
            classes['z'] = classes['z'] || !is_ascii(byte) || (byte | ' ') > 'f';
        } else {
            classes.set(std::size_t(byte));
        }
    }
    return classes;
}

// Calls visit(previous, word, next) for each run of letters.
template <typename Visit>
void for_each_word(std::string_view text, Visit visit) {
    std::array<std::string_view, 2> last{};
    for (const auto* at = text.begin();;) {
        const auto* start = std::find_if(at, text.end(), is_letter);
        at = std::find_if_not(start, text.end(), is_letter);
        const std::string_view word(start, at);
        if (!last[1].empty()) {
            visit(last[0], last[1], word);
        }
        if (word.empty()) {
            return;
        }
        last = {last[1], word};
    }
}

std::uint64_t hash_of_text(std::string_view text) {
    return std::hash<std::string_view>()(text);
}

std::uint64_t hash_of_pair(std::string_view first, std::string_view second) {
    return mix_bits(hash_of_text(first)) ^ hash_of_text(second);
}

class ValueChecker {
  public:
    explicit ValueChecker(SourceColumn& column)
        : column_(column),
          values_(column.values),
          counts_(column.counts),
          rows_(double(column.codes->codes.size() - counts_[kNullCode])),
          is_explained_(counts_.size()) {}

    void check() {
        check_present_values();
        mark_odd_values();
        check_nulls();
        for_each_index(column_.value_evidence.size(), [&](std::size_t at) {
            ValueEvidence& found = column_.value_evidence[at];
            found.evidence.signals.set(kSlipShare,
                                       capped_log((column_.obvious_errors + 1) / found.alike, 1));
        });
    }

  private:
    void mark_odd_values() {
        for_each_index(column_.value_evidence.size(), [&](std::size_t at) {
            const ValueEvidence& found = column_.value_evidence[at];
            Oddness& oddness = column_.oddness[found.code];
            oddness = std::max(oddness, found.is_obvious ? Oddness::kObviousError : Oddness::kOdd);
        });
        for_each_index(counts_.size(), [&](std::size_t code) {
            column_.obvious_errors +=
                column_.oddness[code] == Oddness::kObviousError ? counts_[code] : 0;
        });
    }

    // Chance does not make the same mistake so often, so such a value is not odd by its looks
    // alone.
    bool is_established(Code code) const { return counts_[code] >= kLargeGroup; }

    void check_present_values() {
        check_placeholders();
        if (!values_.has_texts() || rows_ == 0) {
            return;
        }
        index_repeated_values();
        check_repairable(Symptom::kStrayBlank, without_stray_blanks);
        check_repairable(Symptom::kExportDamage, without_export_damage);
        check_case_variants();
        const bool has_numbers = check_numbers();
        if (has_numbers && is_measure()) {
            return;
        }
        check_spellings();
        check_forms(Symptom::kOddCase, letter_case_of);
        if (column_.profile.role != ColumnRole::kProse) {
            check_patterns(Symptom::kOddPattern, PatternDetail::kRuns);
        }
        if (column_.profile.role != ColumnRole::kProse && !is_measure()) {
            check_patterns(Symptom::kOddLength, PatternDetail::kCharacters);
            check_patterns(Symptom::kOddLength, PatternDetail::kLengths);
        }
        check_characters();
        if (!has_numbers) {
            check_words();
        }
    }

    // Any digits, and any number of them, make a plausible amount.
    bool is_measure() const { return column_.profile.role == ColumnRole::kMeasure; }

    // Calls visit(code, text) for each value that the source has, and that no check has explained.
    template <typename Visit>
    void for_each_text(Visit visit) {
        for (Code code = 1; code < counts_.size(); ++code) {
            throttle_.advance(16 + 4 * values_.text(code).size());
            if (counts_[code] > 0 && !is_explained_[code]) {
                visit(code, values_.text(code));
            }
        }
    }

    void add(Code code, bool is_obvious, Reason reason, Signals signals, double alike = 1) {
        reason.compared = Row(rows_);
        signals.set(kSampleSize, capped_log(rows_, kManyRowsOfColumn));
        extend(column_.value_evidence, 1, {code, is_obvious, alike, {std::move(reason), signals}});
    }

    double rare_share(double rows) const { return capped_log(rows_ / rows, kManyRowsOfColumn); }
    static double few_rows(double rows) { return -capped_log(rows, kManyRows); }

    // Of values with as many rows, the one that sorts first is preferred, whatever the codes.
    bool is_commoner(Code code, Code other) const {
        return other == kNullCode || std::pair(counts_[other], values_.text(code)) <
                                         std::pair(counts_[code], values_.text(other));
    }

    void index_repeated_values() {
        for_each_text([&](Code code, std::string_view text) {
            if (counts_[code] > 1) {
                Code& known = commonest_variants_[hash_of_text(folded(text))];
                known = is_commoner(code, known) ? code : known;
            }
        });
    }

    std::string folded(std::string_view text) const { return folded_text(text, values_.is_utf8()); }

    // Returns the commonest repeated value that differs from the text at most in case and blanks.
    std::optional<Code> variant_of(std::string_view text) const {
        const std::string wanted = commonest_variants_.empty() ? "" : folded(text);
        const auto found = commonest_variants_.find(hash_of_text(wanted));
        return found != commonest_variants_.end() && folded(values_.text(found->second)) == wanted
                   ? std::optional(found->second)
                   : std::nullopt;
    }

    Reason suggesting(Symptom symptom, std::string_view text) const {
        const std::optional<Code> known = variant_of(text);
        return known && values_.text(*known) == text
                   ? Reason{.symptom = symptom, .agreeing = counts_[*known], .suggestion = known}
                   : Reason{.symptom = symptom, .suggested_text = CountedString(text)};
    }

    // A NULL is an honest way to say "not known", unless the column has as many obvious errors.
    void check_nulls() {
        const double nulls = counts_[kNullCode];
        if (nulls > 0 && nulls <= column_.obvious_errors) {
            add(kNullCode, false, {.symptom = Symptom::kLoneNull, .agreeing = Row(rows_)},
                {{kRareShare, rare_share(nulls)}, {kFewRows, few_rows(nulls)}}, nulls);
        }
    }

    void check_placeholders() {
        const UsualType type = column_.profile.usual_type;
        const bool is_typed =
            type == UsualType::kInteger || type == UsualType::kDecimal || type == UsualType::kDate;
        for (const Placeholder& found : find_placeholders(values_, counts_)) {
            const double rows = counts_[found.code];
            // A placeholder on most rows is how the column writes NULL.
            if (2 * rows > rows_) {
                is_explained_[found.code] = found.is_certain;
                continue;
            }
            // A frequent word with another meaning, such as 'NA' for North America, is a category.
            if (!found.is_sentinel && !found.is_unambiguous && !is_typed &&
                rows > kMostShareOfOddForm * rows_) {
                continue;
            }
            Signals signals{{kRareShare, rare_share(rows)}, {kFewRows, few_rows(rows)}};
            if (found.is_sentinel) {
                const double neighbours = double(found.neighbours) + 0.5;
                signals.set(kIsolation, -capped_log(neighbours, kManyRowsOfColumn));
                signals.set(kSpike, capped_log(rows * found.room / neighbours, kManyRowsOfColumn));
                signals.set(kUnambiguous, as_signal(found.is_certain));

            } else {
                signals.set(kUnambiguous, as_signal(found.is_unambiguous));
                signals.set(kUnlikeColumn, 1 - std::sqrt(found.share_alike));
                signals.set(kStructured, as_signal(is_typed));
                // An empty text is how many sources write NULL.
                signals.set(kFormatted, as_signal(!values_.text(found.code).empty()));
            }
            add(found.code, found.is_certain,
                {.symptom = found.is_sentinel ? Symptom::kSentinel : Symptom::kPlaceholder,
                 .suggestion = kNullCode},
                signals);
            is_explained_[found.code] = found.is_certain;
        }
    }

    void check_repairable(Symptom symptom, std::string (*repair)(std::string_view, bool)) {
        Vec<Code> flawed;
        double flawed_rows = 0;
        for_each_text([&](Code code, std::string_view text) {
            if (repair(text, values_.is_utf8()) != text) {
                extend(flawed, 1, code);
                flawed_rows += counts_[code];
            }
        });
        for_each_index(flawed.size(), [&](std::size_t at) {
            const Code code = flawed[at];
            const std::string_view text = values_.text(code);
            const std::string repaired = repair(text, values_.is_utf8());
            Reason reason = suggesting(symptom, repaired);
            const bool has_twin = reason.agreeing > counts_[code];
            // Where many values have it, such as padding to one width, it is the column's
            // convention.
            if (repaired.empty() || (!has_twin && flawed_rows > kShareOfConvention * rows_)) {
                return;
            }
            const bool is_rare = flawed_rows <= kMostShareOfOddForm * rows_;
            const bool is_inner = text.front() == repaired.front() &&
                                  text.back() == repaired.back() &&
                                  text.find("  ") != std::string_view::npos;
            add(code, has_twin || (is_rare && !is_inner && counts_[code] == 1), std::move(reason),
                {{kRareShare, rare_share(flawed_rows)},
                 {kUniformity, 1 - flawed_rows / rows_},
                 {kFewRows, few_rows(counts_[code])},
                 {kHasRepair, as_signal(has_twin)},
                 {kUnambiguous, as_signal(!is_inner)}});
            is_explained_[code] = has_twin || is_rare;
        });
    }

    void check_case_variants() {
        for_each_text([&](Code code, std::string_view text) {
            const std::optional<Code> variant = variant_of(text);
            if (!variant || counts_[*variant] <= counts_[code] ||
                stray_blank_in(values_.text(*variant), values_.is_utf8())) {
                return;
            }
            const double lead = double(counts_[*variant]) / counts_[code];
            add(code, true,
                {.symptom = Symptom::kCaseVariant,
                 .agreeing = counts_[*variant],
                 .suggestion = variant},
                {{kLead, capped_log(lead, kManyRows)},
                 {kFewRows, few_rows(counts_[code])},
                 {kLength, capped_log(double(text.size() + 1), kLongText)},
                 {kUnlikeColumn,
                  as_signal(letter_case_of(text) != letter_case_of(values_.text(*variant)))}});
            is_explained_[code] = true;
        });
    }

    struct NumberForms {
        double all = 0;
        double plain = 0;
        double distinct = 0;
        double thousands = 0;
        double separated = 0;
        double separated_fractions = 0;
        double zero_fractions = 0;
        double fractions = 0;
    };

    NumberForms count_number_forms() {
        NumberForms forms;
        for_each_text([&](Code code, std::string_view text) {
            const double rows = counts_[code];
            forms.all += rows;
            if (const std::optional<double> number = parse_number(text)) {
                forms.plain += rows;
                ++forms.distinct;
                forms.thousands += std::abs(*number) >= 1000 ? rows : 0;
                forms.fractions += *number != std::floor(*number) ? rows : 0;
                forms.zero_fractions += without_zero_fraction(text) ? rows : 0;
            } else if (has_thousands_separators(text)) {
                forms.separated += rows;
                (without_zero_fraction(text) ? forms.zero_fractions : forms.separated_fractions) +=
                    text.find('.') != std::string_view::npos ? rows : 0;
            }
        });
        return forms;
    }

    // Returns whether most values are numbers.
    bool check_numbers() {
        const NumberForms forms = count_number_forms();
        // Where most large numbers have separators, those are the column's own way of writing.
        const bool is_separated =
            forms.separated > forms.thousands && forms.fractions < forms.separated;
        const double numbers = forms.plain + (is_separated ? forms.separated : 0);
        if (numbers <= (1 - kMostValuesOfOtherType) * forms.all) {
            return false;
        }
        const bool are_whole =
            forms.fractions + forms.separated_fractions <= forms.zero_fractions &&
            forms.zero_fractions <= kMostShareOfOddForm * numbers;
        for_each_text([&](Code code, std::string_view text) {
            const bool is_number =
                parse_number(text) || (is_separated && has_thousands_separators(text));
            const auto whole = is_number && are_whole ? without_zero_fraction(text) : std::nullopt;
            if (is_number && !whole) {
                return;
            }
            const std::optional<std::string> meant =
                whole ? std::string(*whole) : number_within(text);
            Reason reason = meant ? suggesting(Symptom::kNotANumber, *meant)
                                  : Reason{.symptom = Symptom::kNotANumber};
            reason.agreeing = Row(numbers - (whole ? forms.zero_fractions : 0));
            const double others = whole ? forms.zero_fractions : forms.all - numbers;
            add(code, meant || others <= kMostShareOfOddForm * rows_, std::move(reason),
                {{kUniformity, 1 - others / forms.all},
                 {kRareShare, rare_share(others)},
                 {kFewRows, few_rows(counts_[code])},
                 {kVariety, capped_log(forms.distinct + 1, kManyRows)},
                 {kHasRepair, as_signal(meant.has_value())},
                 {kMeasure, as_signal(is_measure())}});
            is_explained_[code] = true;
        });
        return true;
    }

    void check_spellings() {
        Vec<CountedText> texts;
        for_each_text([&](Code code, std::string_view text) {
            extend(texts, 1, {text, counts_[code], code});
        });
        for (const NearSpelling& near : find_near_spellings(std::move(texts), values_.is_utf8())) {
            throttle_.advance(64);
            if (near.is_of_digits && is_measure()) {
                continue;
            }
            add(near.rare.code, near.is_obvious,
                {.symptom = near.is_of_digits ? Symptom::kNearNumber : Symptom::kNearSpelling,
                 .agreeing = near.common.rows,
                 .suggestion = near.common.code},
                near.signals);
        }
    }

    void check_words() {
        CountedMap<std::string_view, Row> word_rows;
        double rows_with_words = 0;
        for_each_text([&](Code code, std::string_view text) {
            rows_with_words += text.find(' ') != std::string_view::npos ? counts_[code] : 0;
        });
        if (rows_with_words <= kMostShareOfOddForm * rows_) {
            return;
        }
        for_each_text([&](Code code, std::string_view text) {
            for_each_word(text, [&](std::string_view, std::string_view word, std::string_view) {
                word_rows[word] += counts_[code];
            });
        });
        Vec<CountedText> words;
        for (const auto& [word, rows] : word_rows) {
            throttle_.advance(16);
            if (word.size() >= kShortestWord) {
                extend(words, 1, {word, rows});
            }
        }
        const Vec<NearSpelling> found = find_near_spellings(std::move(words), values_.is_utf8());
        if (!found.empty()) {
            add_misspelt_words(found);
        }
    }

    void add_misspelt_words(const Vec<NearSpelling>& found) {
        // A misspelt word maps to its finding. The word that it should be is a key too, with null.
        CountedMap<std::string_view, const NearSpelling*> by_word;
        for_each_index(found.size(), [&](std::size_t at) {
            by_word.try_emplace(found[at].common.text, nullptr);
            by_word[found[at].rare.text] = &found[at];
        });
        CountedMap<std::uint64_t, bool> neighbours;
        std::size_t longest = 0;
        for_each_text([&](Code, std::string_view text) {
            longest = std::max(longest, text.size());
            for_each_word(
                text, [&](std::string_view before, std::string_view word, std::string_view after) {
                    if (by_word.contains(word)) {
                        neighbours[hash_of_pair(before, word)] =
                            neighbours[hash_of_pair(word, after)] = true;
                    }
                });
        });
        for_each_text([&](Code code, std::string_view text) {
            std::optional<Evidence> best;
            for_each_word(text, [&](std::string_view before, std::string_view word,
                                    std::string_view after) {
                const auto entry = by_word.find(word);
                if (entry == by_word.end() || entry->second == nullptr) {
                    return;
                }
                const NearSpelling& near = *entry->second;
                const bool fits_before =
                    neighbours.contains(hash_of_pair(before, near.common.text));
                const bool fits_after = neighbours.contains(hash_of_pair(near.common.text, after));
                Signals signals = near.signals;
                // The start or the end of a text is a weaker context than a word.
                signals.set(kSameContext, (fits_before ? before.empty() ? 0.5 : 1 : 0) +
                                              (fits_after ? after.empty() ? 0.5 : 1 : 0));
                signals.set(kShortText, -capped_log(double(text.size()), kManyRowsOfColumn));
                if (!best || std::pair(signals[kSameContext], signals[kLead]) >
                                 std::pair(best->signals[kSameContext], best->signals[kLead])) {
                    std::string mended(text);
                    mended.replace(std::size_t(word.data() - text.data()), word.size(),
                                   near.common.text);
                    // A text longer than any other may not fit the column's type.
                    best = {mended.size() <= longest ? suggesting(Symptom::kMisspeltWord, mended)
                                                     : Reason{.symptom = Symptom::kMisspeltWord},
                            signals};
                    best->reason.agreeing = near.common.rows;
                }
            });
            if (best) {
                add(code, false, std::move(best->reason), best->signals);
            }
        });
    }

    struct Form {
        double rows = 0;
        double squares = 0;
        Code commonest = kNullCode;
    };

    struct Range {
        // Whether the count may simply continue this range. If the usual counts have three digits
        // and start at 100, then 99 has two digits because it is smaller, and not by mistake.
        bool runs_on_to(std::optional<double> count) const {
            const double power = std::pow(10, std::floor(std::log10(std::max(1.0, lowest))));
            return count && lowest <= highest &&
                   (*count < lowest ? lowest <= (1 + kNearPowerOfTen) * power
                                    : highest >= (1 - kNearPowerOfTen) * 10 * power);
        }

        double lowest = INFINITY;
        double highest = 0;
    };

    template <typename FormOf>
    Range range_of_counts(const std::string& form, FormOf form_of) {
        Range range;
        for_each_text([&](Code, std::string_view text) {
            if (const std::optional<double> count = only_count_in(text);
                count && form_of(text) == form) {
                range = {std::min(range.lowest, *count), std::max(range.highest, *count)};
            }
        });
        return range;
    }

    // `form_of` maps a text to its form. A value whose form is empty takes no part.
    template <typename FormOf>
    void check_forms(Symptom symptom, FormOf form_of) {
        CountedMap<std::uint64_t, Form> forms;
        double rows = 0;
        for_each_text([&](Code code, std::string_view text) {
            if (const std::string name = form_of(text); !name.empty()) {
                Form& form = forms[hash_of_text(name)];
                form = {form.rows + counts_[code], form.squares + std::pow(counts_[code], 2),
                        is_commoner(code, form.commonest) ? code : form.commonest};
                rows += counts_[code];
            }
        });
        double squares = 0;
        Form usual;
        for (const auto& [hash, form] : forms) {
            throttle_.advance(16);
            squares += form.rows * form.rows;
            if (form.rows > usual.rows ||
                (form.rows == usual.rows && is_commoner(form.commonest, usual.commonest))) {
                usual = form;
            }
        }
        if (forms.size() < 2 || squares < kLeastUniformity * rows * rows) {
            return;
        }
        const std::string_view example = values_.text(usual.commonest);
        const double variety = usual.rows * usual.rows / usual.squares;
        // Only codes have a fixed length. Words have one by chance, or because one value is common.
        const bool is_code =
            std::ranges::any_of(example, is_digit) || std::ranges::none_of(example, is_lower);
        // Nor do names have a pattern: any of them may have a hyphen, a dot or a number.
        const bool is_name = column_.profile.usual_type == UsualType::kWords &&
                             std::ranges::none_of(example, is_digit);
        if (symptom == Symptom::kOddLength ? variety < 2 || !is_code
                                           : symptom == Symptom::kOddPattern && is_name) {
            return;
        }
        const std::string usual_name = form_of(example);
        const std::string usual_runs = pattern_of(example, PatternDetail::kRuns);
        const Range range =
            symptom == Symptom::kOddLength ? range_of_counts(usual_name, form_of) : Range();
        const double structured =
            1 - double(std::ranges::count_if(
                    example, [](char byte) { return is_letter(byte) || byte == ' '; })) /
                    double(example.size());
        for_each_text([&](Code code, std::string_view text) {
            const std::string name = form_of(text);
            const double own_rows = name.empty() ? rows : forms[hash_of_text(name)].rows;
            if (own_rows > kMostShareOfOddForm * usual.rows || is_established(code) ||
                (range.runs_on_to(only_count_in(text)) &&
                 pattern_of(text, PatternDetail::kRuns) == usual_runs)) {
                return;
            }
            Signals signals{
                {kUniformity, squares / (rows * rows)},     {kRareShare, rare_share(own_rows)},
                {kFewRows, few_rows(counts_[code])},        {kIsolation, few_rows(own_rows)},
                {kVariety, capped_log(variety, kManyRows)}, {kStructured, structured}};
            Reason reason{.symptom = symptom};
            if (symptom == Symptom::kOddCase) {
                reason = describe_case(text, usual_name, signals);
            } else {
                signals.set(kResemblance, 1 / double(edit_distance(name, usual_name, kMostEdits)));
                signals.set(kLength, capped_log(double(usual_name.size()), kLongText));
                signals.set(kFormatted, as_signal(!parse_number(text)));
                signals.set(kUnlikeColumn,
                            as_signal(pattern_of(text, PatternDetail::kRuns) != usual_runs));
            }
            reason.agreeing = Row(usual.rows);
            reason.example = usual.commonest;
            const bool is_obvious = symptom == Symptom::kOddLength && signals[kUnlikeColumn] > 0 &&
                                    counts_[code] == 1 && structured > 0.5 &&
                                    usual_name.size() >= 2 * kBytesPerEdit &&
                                    usual.rows > (1 - kMostValuesOfOtherType) * rows;
            add(code, is_obvious, std::move(reason), signals, own_rows);
        });
    }

    void check_patterns(Symptom symptom, PatternDetail detail) {
        check_forms(symptom, [&](std::string_view text) { return pattern_of(text, detail); });
    }

    Reason describe_case(std::string_view text, const std::string& usual, Signals& signals) const {
        const auto capitals = std::size_t(std::ranges::count_if(text, is_upper));
        const auto letters = capitals + std::size_t(std::ranges::count_if(text, is_lower));
        // A short text in capitals is often an abbreviation.
        signals.set(kLength, capped_log(double(letters), kLongText));
        signals.set(kUnambiguous, as_signal(capitals < letters));
        signals.set(kKeyboardSlip, as_signal(usual == "A" && letters == capitals + 1));
        if (usual.size() > 1 || signals[kKeyboardSlip] > 0 ||
            !std::ranges::all_of(text, is_ascii)) {
            return {.symptom = Symptom::kOddCase};
        }
        std::string mended(text);
        for (char& byte : mended) {
            byte = (usual == "A" ? is_lower(byte) : is_upper(byte)) ? char(byte ^ ' ') : byte;
        }
        return suggesting(Symptom::kOddCase, mended);
    }

    void check_characters() {
        std::array<double, CharacterClasses().size()> class_rows{};
        double checked_rows = 0;
        for_each_text([&](Code code, std::string_view text) {
            checked_rows += counts_[code];
            const CharacterClasses classes = classes_in(text);
            for (std::size_t at = 0; at < classes.size(); ++at) {
                class_rows[at] += classes[at] ? counts_[code] : 0;
            }
        });
        CharacterClasses rare;
        for (std::size_t at = 0; at < rare.size(); ++at) {
            rare[at] = class_rows[at] > 0 && class_rows[at] <= kMostShareOfOddForm * rows_;
        }
        for_each_text([&](Code code, std::string_view text) {
            const CharacterClasses odd = rare.none() ? rare : classes_in(text) & rare;
            std::optional<std::size_t> rarest;
            for (std::size_t at = 0; odd.any() && at < odd.size(); ++at) {
                rarest = odd[at] && (!rarest || class_rows[at] < class_rows[*rarest]) ? at : rarest;
            }
            // A sign or a decimal point is part of a number, however rare it is.
            if (!rarest || ((*rarest == '-' || *rarest == '.') && parse_number(text))) {
                return;
            }
            std::string plain(text);
            std::erase_if(plain, [&](char byte) {
                return is_ascii(byte) && !is_letter(byte) && rare[std::size_t(byte)];
            });
            Reason reason = suggesting(Symptom::kOddCharacter, plain);
            const bool has_repair = plain != text && reason.agreeing > counts_[code];
            if (!has_repair && is_established(code)) {
                return;
            }
            if (!has_repair) {
                reason = {.symptom = Symptom::kOddCharacter};
            }
            reason.agreeing = Row(checked_rows - class_rows[*rarest]);
            const bool is_unusual = kUnusualMarks.find(char(*rarest)) != std::string_view::npos;
            add(code, has_repair && is_unusual, std::move(reason),
                {{kRareShare, rare_share(class_rows[*rarest])},
                 {kFewRows, few_rows(counts_[code])},
                 {kUniformity, -capped_log(double(rare.count()), kManyRows)},
                 {kUnambiguous, as_signal(is_unusual)},
                 {kHasRepair, as_signal(has_repair)},
                 {kStructured, as_signal(*rarest == 'a' || *rarest == 'z')}},
                class_rows[*rarest]);
        });
    }

    SourceColumn& column_;
    const ColumnValues& values_;
    const Rows& counts_;
    // The number of rows that are not NULL.
    double rows_;
    Vec<bool> is_explained_;
    // The key is the hash of a folded text.
    CountedMap<std::uint64_t, Code> commonest_variants_;
    InterruptThrottle throttle_;
};

}  // namespace

void check_values(SourceColumn& column) {
    ValueChecker(column).check();
}

}  // namespace infine
