// A profile is made in three steps. The counts come from all rows. The form of the values comes
// from a sample of the distinct values, chosen by their hashes, so that it does not depend on the
// order of the rows. Last, the form and the name each add bits to the odds that the column is an
// identifier. Only shares and quantiles are used, so that wrong cells change little.
#include "core/profiles/column_profile.h"

#include <cmath>
#include <map>

#include "core/profiles/column_name.h"
#include "core/profiles/constants.h"
#include "core/profiles/placeholders.h"
#include "core/profiles/spelling.h"

namespace infine {
namespace {

// How fully a column has a trait that `part` of `whole` show, from 0 to 1.
double trait(double part, double whole) {
    return whole == 0 ? 0 : std::clamp(part / whole / kShareOfDirt, 0.0, 1.0);
}

// How fully a column has a form that `part` of `whole` show, from 0 to 1.
double form(double part, double whole) {
    return whole == 0 ? 0 : 1 - trait(whole - part - kShareOfDirt * whole / 2, whole);
}

double most_of(const std::map<int, double>& counts) {
    double most = 0;
    for (const auto& [value, count] : counts) {
        most = std::max(most, count);
    }
    return most;
}

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

// Recognises '$12', '1,200', '5%' and '12 oz'.
bool is_written_as_amount(std::string_view text) {
    const std::size_t first = text.find_first_of("0123456789");
    if (first == std::string_view::npos) {
        return false;
    }
    const std::size_t end = std::min(text.size(), text.find_first_not_of("0123456789.,", first));
    const std::string_view before = trimmed(text.substr(0, first));
    const std::string_view digits = text.substr(first, end - first);
    const std::string_view after = text.substr(end);
    if (!before.empty() && before != "-") {
        return after.empty() && (before == "$" || before == "\u20ac" || before == "\u00a3");
    }
    if (after.empty()) {
        return digits.find(',') != std::string_view::npos &&
               digits.find(',') == digits.substr(0, digits.find('.')).size() % 4;
    }
    return trimmed(after) == "%" ||
           (after[0] == ' ' && std::ranges::all_of(after.substr(1), [](char byte) {
                return is_lower(byte) || byte == '.';
            }));
}

// The number of rows that have each form of value, among the sampled values.
struct Forms {
    void add_text(std::string_view text, double count) {
        bytes += text.size();
        rows_by_length[int(std::min(text.size(), 2 * kProseBytes))] += count;
        with_blanks += text.find(' ') != std::string_view::npos ? count : 0;
        const bool is_code =
            std::ranges::any_of(text, is_digit) || std::ranges::none_of(text, is_lower);
        codes += is_code && text.find(' ') == std::string_view::npos ? count : 0;
        zero_padded += text.size() > 1 && text[0] == '0' && is_digit(text[1]) ? count : 0;
        amounts += is_written_as_amount(text) ? count : 0;
    }

    void add_number(double number, double count) {
        if (std::isfinite(number) && number == std::floor(number)) {
            integers += count;
            whole_numbers.push_back(number);
            rows_by_digits[int(std::log10(std::abs(number) + 0.5))] += count;
        } else {
            fractions += count;
        }
    }

    double rows = 0;
    double integers = 0;
    double fractions = 0;
    double days = 0;
    double moments = 0;
    double with_blanks = 0;
    double codes = 0;
    double zero_padded = 0;
    double amounts = 0;
    std::map<int, double> rows_by_length;
    std::map<int, double> rows_by_digits;
    // These three are about distinct values, of which `share_seen` is the share that was sampled.
    std::size_t values = 0;
    std::size_t bytes = 0;
    Vec<double> whole_numbers;
    double share_seen = 1;
};

Forms forms_of(const ColumnValues& values, const Rows& counts, const ColumnProfile& profile) {
    Forms forms;
    const std::uint64_t stride = std::bit_ceil(profile.values / kValuesProfiled + 1);
    forms.share_seen = 1 / double(stride);
    InterruptThrottle throttle;
    for (Code code = 1; code < counts.size(); ++code) {
        throttle.advance(8);
        if (counts[code] == 0 || (stride > 1 && (values.hash(code) & (stride - 1)) != 0) ||
            std::ranges::count(profile.placeholders, code) > 0) {
            continue;
        }
        const double count = counts[code];
        const std::string_view text = values.has_texts() ? trimmed(values.text(code)) : "";
        throttle.advance(text.size());
        forms.rows += count;
        ++forms.values;
        if (values.has_texts()) {
            forms.add_text(text, count);
        }
        if (const auto number = values.has_texts() ? parse_number(text) : values.number(code)) {
            forms.add_number(*number, count);
        } else if (const auto day = values.has_texts() ? parse_day(text) : values.day(code)) {
            const bool has_time = *day != std::floor(*day) || (text.find(':') < text.size() &&
                                                               text.find("00:00:00") > text.size());
            (has_time ? forms.moments : forms.days) += count;
        }
    }
    auto& numbers = forms.whole_numbers;
    std::ranges::sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
    return forms;
}

// Letter case, and all but letters and digits, are ignored: "Order ID" spells order_id.
bool spells_name(std::string_view text, std::string_view name) {
    const auto next = [](std::string_view& rest) {
        while (!rest.empty()) {
            const char byte = rest.front();
            rest.remove_prefix(1);
            if (is_letter(byte) || is_digit(byte)) {
                return is_upper(byte) ? char(byte - 'A' + 'a') : byte;
            }
        }
        return '\0';
    };
    for (bool is_first = true;; is_first = false) {
        const char letter = next(name);
        if (letter != next(text)) {
            return false;
        }
        if (letter == '\0') {
            return !is_first;
        }
    }
}

std::vector<Code> own_names_in(const ColumnValues& values, const Rows& counts,
                               std::string_view name) {
    // Header rows spell a name in few ways, and the list must stay short.
    constexpr std::size_t kMostSpellings = 16;
    std::vector<Code> codes;
    for_each_index(values.has_texts() ? counts.size() - 1 : 0, [&](std::size_t index) {
        const auto code = Code(index + 1);
        if (codes.size() <= kMostSpellings && counts[code] > 0 &&
            spells_name(values.text(code), name)) {
            codes.push_back(code);
        }
    });
    return codes.size() <= kMostSpellings ? codes : std::vector<Code>();
}

double quantile(const Vec<double>& sorted, double share) {
    return sorted[std::size_t(std::lround(share * double(sorted.size() - 1)))];
}

// Identifiers lie close together or have one length. Amounts thin out towards their large values.
double bits_of_whole_numbers(const Forms& forms, bool is_unique) {
    const Vec<double>& numbers = forms.whole_numbers;
    if (numbers.size() < 2) {
        return kBitsOfCode;
    }
    Vec<double> gaps;
    for (std::size_t index = 1; index < numbers.size(); ++index) {
        gaps.push_back(numbers[index] - numbers[index - 1]);
    }
    std::ranges::sort(gaps);
    const auto size = double(numbers.size());
    const double gap = std::max(1.0, quantile(gaps, 0.5) * forms.share_seen);
    const double middle = quantile(numbers, 0.5);
    const double tail =
        (quantile(numbers, 0.9) - middle) / std::max(1.0, middle - quantile(numbers, 0.1));
    // Amounts within one order of magnitude have nearly one length too, so this form is strict.
    const double one_length =
        1 - trait(forms.integers - most_of(forms.rows_by_digits), forms.integers);
    // One negative value may be a placeholder.
    const double negatives = double(std::ranges::lower_bound(numbers, 0.0) - numbers.begin()) - 1;

    double bits = kBitsOfSerial - kBitsPerTenfoldGap * std::log10(gap);
    // Serial numbers come in blocks, which may look like a tail.
    bits -= kBitsOfAmountTrait * std::clamp(std::log10(tail), 0.0, 1.0) * (1 - 1 / gap);
    bits += std::max(0.0, kBitsOfCode - bits) *
            std::max(one_length, trait(forms.zero_padded, forms.rows));
    bits -= kBitsOfAmountTrait * trait(negatives, size);
    bits += is_unique && gap == 1 ? kBitsOfCode : 0;
    return std::max(bits, kBitsOfMeasure - kBitsOfNameHint);
}

double bits_of_texts(const Forms& forms) {
    const double like_code = std::max(form(forms.codes, forms.rows),
                                      form(most_of(forms.rows_by_length), forms.rows) / 2);
    return std::lerp(std::lerp(kBitsOfWord, kBitsOfCode, like_code), kBitsOfName,
                     trait(forms.with_blanks, forms.rows));
}

UsualType usual_type_of(const Forms& forms, TypeCategory category) {
    const double usual = (1 - kMostValuesOfOtherType) * forms.rows;
    if (forms.integers + forms.fractions > usual) {
        return trait(forms.fractions, forms.rows) > kShareOfDirt ? UsualType::kDecimal
                                                                 : UsualType::kInteger;
    }
    if (forms.days + forms.moments > usual) {
        return UsualType::kDate;
    }
    switch (category) {
        case TypeCategory::kInteger:
            return UsualType::kInteger;
        case TypeCategory::kDecimal:
            return UsualType::kDecimal;
        case TypeCategory::kTime:
            return UsualType::kDate;
        case TypeCategory::kUuid:
            return UsualType::kCode;
        case TypeCategory::kText:
            return forms.codes > usual ? UsualType::kCode : UsualType::kWords;
        default:
            return UsualType::kOther;
    }
}

struct Verdict {
    ColumnRole role;
    double bits;
};

Verdict judge_numbers(const Forms& forms, const ColumnProfile& profile, NameHint hint) {
    const bool has_values = forms.integers + forms.fractions > 0;
    const double fractions = has_values ? trait(forms.fractions, forms.rows)
                                        : double(profile.usual_type == UsualType::kDecimal);
    double bits = bits_of_whole_numbers(forms, profile.pairs == 0) + kBitsOfFractions * fractions;
    bits += hint == NameHint::kIdentifier ? kBitsOfNameHint : 0;
    bits -= hint == NameHint::kMeasure ? kBitsOfNameHint : 0;
    bits -= hint == NameHint::kPlural ? kBitsOfNameHint / 2 : 0;
    if ((hint == NameHint::kTime || hint == NameHint::kCategory) &&
        bits + kBitsOfNameHint >= kBitsOfMeasure) {
        return {hint == NameHint::kTime ? ColumnRole::kTime : ColumnRole::kCategory,
                std::clamp(bits, kBitsOfMoment, kBitsOfSerial)};
    }
    return {bits < kBitsOfMeasure ? ColumnRole::kMeasure : ColumnRole::kIdentifier, bits};
}

Verdict judge(const Forms& forms, const ColumnProfile& profile, const Output& output) {
    const NameHint hint = hint_of_name(output.name);
    const double of_name = hint == NameHint::kIdentifier ? kBitsOfNameHint : 0;
    if (output.is_total || (forms.amounts > (1 - kMostValuesOfOtherType) * forms.rows &&
                            hint != NameHint::kIdentifier)) {
        return {ColumnRole::kMeasure, 0};
    }
    if (profile.usual_type == UsualType::kInteger || profile.usual_type == UsualType::kDecimal) {
        return judge_numbers(forms, profile, hint);
    }
    if (profile.usual_type == UsualType::kDate) {
        return {ColumnRole::kTime,
                std::lerp(kBitsOfDate, kBitsOfMoment, trait(forms.moments, forms.rows))};
    }
    if (output.category == TypeCategory::kUuid) {
        return {ColumnRole::kIdentifier, kBitsOfSerial + of_name};
    }
    if (profile.usual_type == UsualType::kWords && profile.mean_length > kProseBytes) {
        return {ColumnRole::kProse, kBitsOfProse};
    }
    const double bits = of_name + (output.category == TypeCategory::kText ? bits_of_texts(forms)
                                                                          : kBitsOfOtherType);
    const bool is_identifier =
        of_name > 0 || (profile.usual_type == UsualType::kCode && hint != NameHint::kCategory);
    return {is_identifier ? ColumnRole::kIdentifier : ColumnRole::kCategory, bits};
}

}  // namespace

double key_score_of(double bits) {
    return 1 / (1 + std::exp2(-bits));
}

ColumnProfile profile_of(const CodedColumn& column, const Output& output, double sampled_share) {
    const Rows counts = count_codes_of(column);
    ColumnProfile profile{.has_nulls = counts[kNullCode] > 0};
    for_each_index(counts.size(), [&](std::size_t code) {
        const std::uint64_t count = counts[code];
        profile.values += count > 0 ? 1 : 0;
        profile.pairs += count * (count - 1) / 2;
        profile.rows_of_commonest = std::max(profile.rows_of_commonest, count);
    });
    const ColumnValues values(column, output);
    for (const Placeholder& placeholder : find_placeholders(values, counts)) {
        if (placeholder.is_certain) {
            profile.placeholders.push_back(placeholder.code);
        }
    }
    profile.own_names = own_names_in(values, counts, output.name);
    Forms forms = forms_of(values, counts, profile);
    forms.share_seen *= sampled_share > 0 ? sampled_share : 1;
    profile.mean_length = forms.bytes / std::max<std::size_t>(1, forms.values);
    profile.usual_type = usual_type_of(forms, output.category);

    const auto [role, bits] = judge(forms, profile, output);
    // Two values make a flag, which identifies nothing.
    const bool is_flag = role == ColumnRole::kIdentifier && profile.values <= 2;
    profile.role = is_flag ? ColumnRole::kCategory : role;
    profile.key_score = role == ColumnRole::kMeasure ? 0 : key_score_of(bits);
    return profile;
}

void add_key_evidence(ColumnProfile& profile, KeyEvidence evidence) {
    if (evidence != KeyEvidence::kGrouped) {
        const double score = evidence == KeyEvidence::kDeclared ? 1 : kKeyScoreOfJoin;
        profile.key_score = std::max(profile.key_score, score);
        profile.role = profile.role == ColumnRole::kTime ? profile.role : ColumnRole::kIdentifier;
    } else if (profile.role == ColumnRole::kMeasure) {
        // A query groups by names as well as by identifiers, so this only rules out a measure.
        profile.key_score = key_score_of(kBitsOfMeasure);
        profile.role = ColumnRole::kCategory;
    }
}

}  // namespace infine
