#include "core/relations/violation_counter.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "unit/support/model.h"

namespace infine::model {
namespace {

// Clusters of any size, so that they begin and end anywhere in a block, with a few strays.
Table nearly_determined(std::mt19937& random) {
    Table rows(2 + random() % 1500);
    const std::size_t groups = 1 + random() % (1 + random() % 300);
    for (Tuple& row : rows) {
        const std::size_t group = random() % groups;
        row = {Value(group), Value(random() % 300 == 0 ? random() % 3 : group % 3)};
    }
    return rows;
}

std::uint64_t outside_majorities(const Table& rows, const WeightedRows& weighted) {
    std::map<Tuple, std::uint64_t> counts;
    std::map<Value, std::uint64_t> majorities;
    for (std::size_t row = 0; row < rows.size(); ++row) {
        std::uint64_t& majority = majorities[rows[row][0]];
        majority = std::max(majority, counts[rows[row]] += weighted.weight(row));
    }
    std::uint64_t outside = weighted.total;
    for (const auto& [group, majority] : majorities) {
        outside -= majority;
    }
    return outside;
}

TEST(ViolationCounter, CountsTheRowsOutsideEachMajority) {
    for (unsigned seed = 0; seed < 600; ++seed) {
        std::mt19937 random(seed);
        const Table rows = nearly_determined(random);
        WeightedRows weighted{
            std::make_shared<RowRelation>(Context{NullRule::kEqual, 0}, ColumnList{0, 1},
                                          encode(rows, rows.size(), 2)),
            {},
            rows.size()};
        // The largest weights make the counter's marks start again.
        for (std::size_t row = 0; seed % 3 != 0 && row < rows.size(); ++row) {
            const std::uint64_t most = seed % 3 == 1 ? 5 : (std::uint64_t{1} << 62) / rows.size();
            weighted.weights.push_back(most - random() % 5);
            weighted.total += weighted.weights.back() - 1;
        }
        Workspace workspace(1);
        const CodedColumn& rhs = *weighted.rows->column(workspace, 1);
        const Partition groups =
            Partition::by_column(*weighted.rows->column(workspace, 0), NullRule::kEqual);
        const std::uint64_t expected = outside_majorities(rows, weighted);
        const std::size_t all = groups.ends.size();

        ViolationCounter counter(workspace, weighted);
        for (int round = 0; round < 3; ++round) {
            const std::size_t split = random() % (all + 1);
            ASSERT_EQ(counter.count_right(groups, 1).violations.rows_to_delete, expected) << seed;
            ASSERT_EQ(counter.rows_to_delete(groups, {0, split}, rhs, expected) +
                          counter.rows_to_delete(groups, {split, all}, rhs, expected),
                      expected)
                << seed;
            for (const std::uint64_t most : {std::uint64_t{0}, expected / 2}) {
                ASSERT_EQ(counter.rows_to_delete(groups, {0, all}, rhs, most) > most,
                          expected > most)
                    << seed;
            }
        }
    }
}

}  // namespace
}  // namespace infine::model
