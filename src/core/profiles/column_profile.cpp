#include "core/profiles/column_profile.h"

#include <cmath>

#include "core/profiles/constants.h"
#include "core/profiles/placeholders.h"
#include "core/profiles/spelling.h"

namespace infine {

ColumnProfile profile_of(const CodedColumn& column, const Output& output, double sampled_share) {
    const Rows counts = count_codes_of(column);
    const ColumnValues values(column, output);
    ColumnProfile profile{.has_nulls = counts[kNullCode] > 0};
    for (const Placeholder& placeholder : find_placeholders(values, counts)) {
        if (placeholder.is_certain) {
            profile.placeholders.push_back(placeholder.code);
        }
    }
    double rows = 0;
    double fractions = 0;
    double days = 0;
    double with_blanks = 0;
    std::size_t bytes = 0;
    Vec<double> integers;
    double integer_rows = 0;
    for_each_index(counts.size(), [&](std::size_t code) {
        const std::uint64_t count = counts[code];
        profile.values += count > 0 ? 1 : 0;
        profile.pairs += count * (count - 1) / 2;
        profile.rows_of_commonest = std::max(profile.rows_of_commonest, count);
        if (code == kNullCode || count == 0) {
            return;
        }
        rows += double(count);
        if (const auto number = values.number(Code(code))) {
            (*number == std::floor(*number) ? integer_rows : fractions) += double(count);
            extend(integers, 1, std::isnan(*number) ? 0 : *number);
        } else if (values.day(Code(code))) {
            days += double(count);
        }
        if (values.has_texts()) {
            bytes += values.text(Code(code)).size();
            with_blanks += values.text(Code(code)).find(' ') < SIZE_MAX ? double(count) : 0;
        }
    });
    profile.mean_length = bytes / std::max<std::uint64_t>(1, profile.values);
    const auto set = [&](UsualType type, ColumnRole role, double key_score) {
        profile.usual_type = type;
        profile.role = role;
        profile.key_score = key_score;
        return profile;
    };
    const double usual = (1 - kMostValuesOfOtherType) * rows;
    if (integer_rows + fractions > usual) {
        if (fractions > 0.05 * rows) {
            return set(UsualType::kDecimal, ColumnRole::kMeasure, 0);
        }
        std::ranges::sort(integers);
        const double range = integers[integers.size() * 3 / 4] - integers[integers.size() / 4] + 1;
        const double density = double(integers.size()) / sampled_share / 2 / range;
        return set(UsualType::kInteger, ColumnRole::kIdentifier, density > 0.3 ? 0.8 : 0.4);
    }
    if (days > usual || output.category == TypeCategory::kTime) {
        return set(UsualType::kDate, ColumnRole::kTime, 0.3);
    }
    if (profile.mean_length > kProseBytes) {
        return set(UsualType::kWords, ColumnRole::kProse, 0.1);
    }
    return with_blanks > 0.05 * rows ? set(UsualType::kWords, ColumnRole::kCategory, 0.35)
                                     : set(UsualType::kCode, ColumnRole::kIdentifier, 0.6);
}

}  // namespace infine
