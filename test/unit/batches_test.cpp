#include <gtest/gtest.h>

#include <random>

#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "core/runtime/threads.h"
#include "core/search/batch_miner.h"
#include "core/search/lattice_walk.h"
#include "unit/support/model.h"

namespace infine::model {
namespace {

// Some columns copy or follow from earlier ones, some have NULLs, and some are constant.
Table random_table(std::mt19937& random, std::size_t count, std::size_t width) {
    Table rows(count, Tuple(width));
    for (std::size_t column = 0; column < width; ++column) {
        const std::size_t values = 1 + random() % (1 + random() % 30);
        const std::size_t source = random() % (4 * width);
        const std::size_t divisor = 1 + random() % 2;
        const bool has_nulls = random() % 3 == 0;
        for (Tuple& row : rows) {
            if (source < column) {
                row[column] = row[source] ? Value(*row[source] / divisor) : Value();
            } else if (!has_nulls || random() % 8 != 0) {
                row[column] = random() % values;
            }
        }
    }
    return rows;
}

PackedRows packed(const Table& rows, NullRule nulls) {
    const CodedTable table = encode(rows, rows.size(), rows[0].size());
    return {{table.columns.begin(), table.columns.end()}, rows.size(), nulls};
}

std::set<Dependency> mined(const PackedRows& rows, std::size_t max_lhs) {
    DependencyList found;
    std::uint64_t tested = 0;
    mine_packed_dependencies(rows, max_lhs, tested,
                             [&](Positions lhs, Position rhs) { found.add(lhs, rhs); });
    EXPECT_EQ(as_set(found).size(), found.size());
    return as_set(found);
}

Options random_options(std::mt19937& random) {
    return {random() % 2 == 0 ? NullRule::kEqual : NullRule::kDistinct,
            random() % 3 == 0 ? random() % 4 : SIZE_MAX};
}

TEST(Batches, AgreeWithTheDefinitionOnAnyThreads) {
    for (unsigned seed = 0; seed < 300; ++seed) {
        std::mt19937 random(seed);
        const Table rows = random_table(random, 2 + random() % 400, 7);
        const Options options = random_options(random);
        const ThreadLimit limit(1 + seed % 3);
        ASSERT_EQ(mined(packed(rows, options.nulls), options.max_lhs),
                  minimal_dependencies(rows, 7, options))
            << seed;
    }
}

TEST(Batches, TellApartCodesThatShareTheirCell) {
    Table rows;
    for (std::int64_t n = 0; n < 140'000; ++n) {
        rows.push_back({n / 2, n % 2, n / 2 % 65'536, n / 2 / 65'536});
    }
    const ThreadLimit limit(2);
    EXPECT_EQ(mined(packed(rows, NullRule::kEqual), SIZE_MAX),
              (std::set<Dependency>{{{0}, 2}, {{0}, 3}, {{2, 3}, 0}}));
}

TEST(Batches, FreeEverythingWhereverTheyAreStopped) {
    for (unsigned seed = 0; seed < 100; ++seed) {
        std::mt19937 random(seed);
        const Table rows = random_table(random, 300, 9);
        unsigned remaining = 3 * seed;
        const InterruptHook hook([&] {
            if (remaining-- == 0) {
                throw LimitExceeded(Limit::kDepth);
            }
        });
        const ThreadLimit limit(3);
        const MemoryBudget budget(seed % 2 == 0 ? SIZE_MAX : 3000 * std::size_t{seed});
        try {
            mined(packed(rows, NullRule::kEqual), SIZE_MAX);
        } catch (const LimitExceeded&) {
        }
        ASSERT_EQ(memory_in_use(), 0) << seed;
    }
}

// A sample that holds all rows is tested one dependency at a time, whatever its size.
TEST(Batches, GiveTheProvenanceThatSingleTestsGive) {
    for (unsigned seed = 0; seed < 6; ++seed) {
        std::mt19937 random(seed);
        Table dimension = random_table(random, 25, 3);
        for (std::size_t row = 0; row < dimension.size(); ++row) {
            dimension[row][0] = row;
        }
        Table facts = random_table(random, 3000, 11);
        for (Tuple& row : facts) {
            row[0] = random() % 28;
        }
        Database database;
        const StepId left = database.table(11, facts);
        const StepId root =
            database.add({seed % 2 == 0 ? Operator::kInnerJoin : Operator::kLeftJoin,
                          {left, database.table(3, dimension)},
                          {{0, 11}},
                          {},
                          true,
                          true});
        database.finish(root, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13});
        const NullRule nulls = seed % 3 == 0 ? NullRule::kDistinct : NullRule::kEqual;
        const ThreadLimit limit(2);
        const Answer batched = database.discover({nulls});
        const Answer single = database.discover({.nulls = nulls, .strategy = Strategy::kDatabase});
        ASSERT_EQ(as_set(batched.dependencies), as_set(single.dependencies));
        for (std::size_t index = 0; index < single.provenance.size(); ++index) {
            ASSERT_EQ(batched.provenance[index].step, single.provenance[index].step);
            ASSERT_EQ(batched.provenance[index].kind, single.provenance[index].kind);
        }
    }
}

TEST(LatticeWalk, AgreesWithTheDefinition) {
    for (unsigned seed = 0; seed < 200; ++seed) {
        std::mt19937 random(seed);
        const Table rows = random_table(random, 1 + random() % 400, 6);
        const Options options = random_options(random);
        const ColumnList ids{0, 1, 2, 3, 4, 5};
        const auto relation = std::make_shared<RowRelation>(Context{options.nulls, 0}, ids,
                                                            encode(rows, rows.size(), 6));
        Workspace workspace(1);
        DependencyList found;
        walk_lattice(workspace, relation->weighted_rows(ids).value(), ids, options.max_lhs, 0,
                     [&](Positions lhs, Position rhs, const Partition&) { found.add(lhs, rhs); });
        ASSERT_EQ(as_set(found), minimal_dependencies(rows, 6, options)) << seed;
    }
}

}  // namespace
}  // namespace infine::model
