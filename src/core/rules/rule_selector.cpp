// The evidence for a dependency is a likelihood ratio, in bits. Under the rule, a row repeats its
// group's value unless it is noise. Under chance, it draws a value by that value's share of all
// rows. So a row that agrees earns more the rarer its value is, and a row that disagrees costs
// bits. A key of several columns must beat each of its parts too, so there the share is taken among
// the rows that agree on all but one of them, whichever gives the fewest bits.
//
// A fit takes one pass over the key's groups. Its sums are of integers, so that the result does not
// depend on the order of the rows.
#include "core/rules/rule_selector.h"

#include <cmath>

#include "core/profiles/constants.h"
#include "core/relations/row_relation.h"
#include "core/rules/value_counter.h"

namespace infine {
namespace {

constexpr double kUnitsPerBit = 1 << 16;

// For each row, the share of its right side among the rows that agree with it on `given`.
class ValueShares {
  public:
    ValueShares(std::vector<ColumnPtr> given, const ColumnPtr& rhs, NullOnRight nulls) {
        const std::size_t rows = rhs->codes.size();
        if (!given.empty()) {
            groups_ = combined_column(rows, given);
            group_sizes_ = count_codes_of(*groups_);
        }
        given.push_back(rhs);
        values_ = combined_column(rows, given);
        value_sizes_ = count_codes_of(*values_);
        if (groups_ == nullptr) {
            group_sizes_.push_back(Row(rows - (nulls == NullOnRight::kGap ? value_sizes_[0] : 0)));
        } else if (nulls == NullOnRight::kGap) {
            for_each_index(rows, [&](std::size_t row) {
                group_sizes_[groups_->codes[row]] -= rhs->codes[row] == kNullCode ? 1 : 0;
            });
        }
    }

    double of(Row row) const {
        return double(value_sizes_[values_->codes[row]]) /
               double(group_sizes_[groups_ == nullptr ? 0 : groups_->codes[row]]);
    }

  private:
    ColumnPtr groups_;
    ColumnPtr values_;
    Rows group_sizes_;
    Rows value_sizes_;
};

struct GroupCount {
    Row group;
    Row voters;
    Row agreeing;
};

double bits_of_group(double size, double agreeing, double chance, double noise) {
    const double earned = (agreeing - 1) * std::log2((1 - noise) / chance + noise);
    // The last term pays for having picked the majority after seeing the rows.
    return agreeing == size
               ? earned
               : earned + (size - agreeing) * std::log2(noise) - std::log2(size / agreeing);
}

double bits_of_groups(const Partition& groups, const Vec<GroupCount>& counts,
                      const CodedColumn& rhs, NullOnRight nulls, const ValueShares& shares,
                      double noise) {
    ValueCounter counter;
    std::int64_t units = 0;
    for_each_index(counts.size(), [&](std::size_t index) {
        const GroupCount& count = counts[index];
        const std::span<const Row> group = groups.cluster(count.group);
        double chance = count.agreeing == group.size() ? shares.of(group[0]) : 0;
        if (chance == 0) {
            // Of values that tie for the majority, the commonest earns the least.
            counter.count(group, rhs);
            for_each_index(group.size(), [&](std::size_t at) {
                const Code code = rhs.codes[group[at]];
                if (counter.rows_of(code) == count.agreeing &&
                    (code != kNullCode || nulls == NullOnRight::kValue)) {
                    chance = std::max(chance, shares.of(group[at]));
                }
            });
        }
        units +=
            std::llround(kUnitsPerBit * bits_of_group(count.voters, count.agreeing, chance, noise));
    });
    return double(units) / kUnitsPerBit;
}

}  // namespace

std::optional<Fit> fit_of(const Partition& groups, std::span<const ColumnPtr> key,
                          const ColumnPtr& rhs, NullOnRight nulls, double most_noise) {
    const double most_exceptions = most_noise * double(groups.size() - groups.ends.size());
    Fit fit;
    Vec<GroupCount> counts;
    ValueCounter counter;
    for (std::size_t index = 0; index < groups.ends.size(); ++index) {
        counter.count(groups.cluster(index), *rhs);
        GroupCount count{Row(index), 0, 0};
        for (const Code code : counter.values()) {
            if (code != kNullCode || nulls == NullOnRight::kValue) {
                count.voters += counter.rows_of(code);
                count.agreeing = std::max(count.agreeing, counter.rows_of(code));
            }
        }
        if (count.voters > 1) {
            extend(counts, 1, count);
            fit.repeats += count.voters - 1;
            fit.exceptions += count.voters - count.agreeing;
        }
        if (double(fit.exceptions) > most_exceptions) {
            return std::nullopt;
        }
    }
    fit.bits = counts.empty() ? 0 : INFINITY;
    for (std::size_t left_out = 0; left_out < key.size() && fit.bits > 0; ++left_out) {
        std::vector<ColumnPtr> given(key.begin(), key.end());
        given.erase(given.begin() + std::ptrdiff_t(left_out));
        fit.bits = std::min(fit.bits, bits_of_groups(groups, counts, *rhs, nulls,
                                                     ValueShares(given, rhs, nulls), fit.noise()));
    }
    return fit;
}

bool RuleSelector::may_be_key(Positions key) const {
    return std::ranges::none_of(
        key, [&](Position column) { return profiles_[column].role == ColumnRole::kMeasure; });
}

ColumnPtr RuleSelector::group_codes(Positions key, std::span<const ColumnPtr> columns) const {
    std::vector<ColumnPtr> parts;
    for (std::size_t part = 0; part < key.size(); ++part) {
        const std::vector<Code>& placeholders = profiles_[key[part]].placeholders;
        Vec<bool> is_placeholder(placeholders.empty() ? 0 : columns[part]->code_limit);
        for (const Code code : placeholders) {
            is_placeholder[code] = true;
        }
        parts.push_back(with_nulls_for(columns[part], is_placeholder));
    }
    const std::size_t rows = columns[0]->codes.size();
    ColumnPtr combined = combined_column(rows, parts);
    if (parts.size() == 1 || std::ranges::none_of(parts, &CodedColumn::has_nulls)) {
        return combined;
    }
    return generate_column(rows, combined->code_limit, [&](std::size_t row) {
        const auto is_null = [&](const ColumnPtr& part) { return part->codes[row] == kNullCode; };
        return std::ranges::any_of(parts, is_null) ? kNullCode : combined->codes[row];
    });
}

double RuleSelector::least_bits(std::size_t key_size) const {
    return kMarginBits + double(key_size + 1) * std::log2(double(profiles_.size()));
}

}  // namespace infine
