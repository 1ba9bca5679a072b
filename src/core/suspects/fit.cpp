#include "core/suspects/fit.h"

#include <cmath>
#include "core/entities/level.h"

namespace infine {
namespace {

struct Count {
    Row size = 0;
    Row nulls = 0;
    // Other than NULL.
    Tally::Entry first;
    Row second = 0;

    Row voters(bool nulls_vote) const { return nulls_vote ? size : size - nulls; }
    Tally::Entry majority(bool nulls_vote) const {
        return nulls_vote && nulls > first.count ? Tally::Entry{kNullCode, nulls} : first;
    }
};

bool do_nulls_vote(const Vec<Count>& counts) {
    constexpr Row kNullsPerValue = 8;
    std::uint64_t all = 0;
    std::uint64_t in_null_groups = 0;
    for_each_index(counts.size(), [&](std::size_t index) {
        const Count& count = counts[index];
        all += count.nulls;
        in_null_groups +=
            count.nulls >= kNullsPerValue * (count.size - count.nulls) ? count.nulls : 0;
    });
    return 2 * in_null_groups > all;
}

bool are_exceptions_clumped(const Vec<Count>& counts, bool nulls_vote) {
    constexpr double kTimesExpected = 3;
    constexpr double kMargin = 20;
    double rows = 0;
    double pairs = 0;
    double exceptions = 0;
    double pairs_of_exceptions = 0;
    for_each_index(counts.size(), [&](std::size_t index) {
        const double size = counts[index].voters(nulls_vote);
        const double others = size - counts[index].majority(nulls_vote).count;
        rows += size;
        pairs += size * (size - 1) / 2;
        exceptions += others;
        pairs_of_exceptions += others * (others - 1) / 2;
    });
    return rows > 0 &&
           pairs_of_exceptions > kMargin + kTimesExpected * pairs * std::pow(exceptions / rows, 2);
}

}  // namespace

std::optional<VoteFit> fit_of(const Partition& groups, const CodedColumn& column,
                              const Rows& frequencies, double most, Tally& tally) {
    const double allowed = 1 + most * double(groups.size() - groups.ends.size());
    Vec<Count> counts;
    std::uint64_t disagreeing = 0;
    for (std::size_t index = 0; index < groups.ends.size(); ++index) {
        const std::span<const Row> group = groups.cluster(index);
        tally.count(group, column.code_limit,
                    [codes = column.codes.reader()](Row row) { return codes[row]; });
        const auto [first, second] = tally.leaders(false);
        extend(counts, 1, {Row(group.size()), tally.of(kNullCode), first, second.count});
        disagreeing += group.size() - tally.of(kNullCode) - first.count;
        if (double(disagreeing) > allowed) {
            return std::nullopt;
        }
    }
    VoteFit fit{.nulls_vote = do_nulls_vote(counts)};
    std::erase_if(counts, [&](const Count& count) { return count.voters(fit.nulls_vote) < 2; });
    for_each_index(counts.size(), [&](std::size_t index) {
        const Count& count = counts[index];
        fit.repeats += count.voters(fit.nulls_vote) - 1;
        fit.disagreeing += count.voters(fit.nulls_vote) - count.majority(fit.nulls_vote).count;
        fit.scattered += count.size - count.nulls - count.first.count - count.second;
    });
    if (double(fit.disagreeing) > 1 + most * double(fit.repeats)) {
        return std::nullopt;
    }
    fit.is_clumped = are_exceptions_clumped(counts, fit.nulls_vote);
    const std::size_t voters = column.codes.size() - (fit.nulls_vote ? 0 : frequencies[kNullCode]);
    for_each_index(counts.size(), [&](std::size_t index) {
        const Tally::Entry majority = counts[index].majority(fit.nulls_vote);
        fit.bits += bits_of_group(counts[index].voters(fit.nulls_vote), majority.count,
                                  share(frequencies[majority.code], voters), fit.noise());
    });
    return fit;
}

}  // namespace infine
