#include "core/entities/column_facts.h"

#include <charconv>

#include "core/coding/dictionary.h"

namespace infine {
namespace {

constexpr int kNumberCost = 150;
constexpr int kCodeCost = 175;
constexpr int kTimeCost = 200;
constexpr int kWordCost = 225;
constexpr int kNameCost = 300;
constexpr int kMeasureCost = 400;
constexpr std::size_t kProseLength = 40;

// Sums up the different values of an integer or text column.
class ValueShape {
  public:
    void add(std::int64_t number) {
        lowest_ = std::min(lowest_, number);
        highest_ = std::max(highest_, number);
        ++integers_;
    }

    void add(std::string_view text) {
        std::int64_t number = 0;
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
        if (error == std::errc() && end == text.data() + text.size()) {
            add(number);
        } else if (text.find_first_not_of("-0123456789.") == std::string_view::npos &&
                   std::ranges::count(text, '.') == 1) {
            ++decimals_;
        }
        has_spaces_ |= text.find(' ') != std::string_view::npos;
        shortest_ = std::min(shortest_, text.size());
        longest_ = std::max(longest_, text.size());
        bytes_ += text.size();
    }

    void describe(std::uint64_t count, double sampled_share, ColumnFacts& facts) const {
        facts.mean_length = bytes_ / count;
        if (integers_ == count) {
            const double density =
                double(count) / sampled_share / (double(highest_) - double(lowest_) + 1);
            const int of_range = density >= 0.05 ? kNumberCost : kWordCost;
            facts.cost = lowest_ < 0 ? kMeasureCost : (density >= 0.9 ? kSerialCost : of_range);
        } else if (integers_ + decimals_ == count || facts.mean_length > kProseLength) {
            facts.cost = kMeasureCost;
        } else {
            facts.cost = has_spaces_ ? kNameCost : (shortest_ == longest_ ? kCodeCost : kWordCost);
        }
    }

  private:
    std::uint64_t integers_ = 0;
    std::uint64_t decimals_ = 0;
    std::int64_t lowest_ = INT64_MAX;
    std::int64_t highest_ = INT64_MIN;
    bool has_spaces_ = false;
    std::size_t shortest_ = SIZE_MAX;
    std::size_t longest_ = 0;
    std::size_t bytes_ = 0;
};

int cost_of(TypeCategory sort) {
    switch (sort) {
        case TypeCategory::kInteger:
        case TypeCategory::kUuid:
            return kNumberCost;
        case TypeCategory::kTime:
            return kTimeCost;
        case TypeCategory::kDecimal:
            return kMeasureCost;
        default:
            return kNameCost;
    }
}

}  // namespace

ColumnFacts facts_of(const CodedColumn& column, TypeCategory sort, double sampled_share) {
    const Rows counts = count_codes_of(column);
    ColumnFacts facts{.has_nulls = counts[kNullCode] > 0, .cost = cost_of(sort)};
    for_each_index(counts.size(), [&](std::size_t code) {
        const std::uint64_t rows = counts[code];
        facts.values += rows > 0 ? 1 : 0;
        facts.pairs += rows * (rows - 1) / 2;
        facts.rows_of_commonest = std::max(facts.rows_of_commonest, rows);
    });
    const std::uint64_t present = facts.values - (facts.has_nulls ? 1 : 0);
    if (present > 0 && column.dictionary != nullptr &&
        (sort == TypeCategory::kInteger || sort == TypeCategory::kText)) {
        const Vec<StoredValue> values = column.dictionary->values();
        ValueShape looks;
        InterruptThrottle throttle;
        for (Code code = 1; code < counts.size(); ++code) {
            throttle.advance(8 + values[code].bytes.size());
            if (counts[code] > 0 && sort == TypeCategory::kText) {
                looks.add(values[code].text());
            } else if (counts[code] > 0) {
                looks.add(static_cast<std::int64_t>(values[code].word));
            }
        }
        looks.describe(present, sampled_share, facts);
    }
    return facts;
}

}  // namespace infine
