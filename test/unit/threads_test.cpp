#include "core/runtime/threads.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "core/relations/derive.h"
#include "core/relations/row_relation.h"
#include "core/runtime/errors.h"
#include "core/search/miner.h"
#include "unit/coding/code_integers.h"
#include "unit/support/model.h"

namespace infine::model {
namespace {

constexpr std::size_t kRows = 300'000;

std::shared_ptr<CodedColumn> column_of(std::size_t rows,
                                       const std::function<Value(std::int64_t)>& value) {
    Tuple values;
    for (std::size_t row = 0; row < rows; ++row) {
        values.push_back(value(std::int64_t(row)));
    }
    return code_integers(values);
}

TEST(Threads, RunEachTaskOnceWithScratchOfTheirOwn) {
    const ThreadLimit limit(4);
    std::vector<int> runs(1000);
    std::vector<std::size_t> by_thread(4);
    run_tasks(runs.size(), [&](std::size_t index, std::size_t thread) {
        ++runs[index];
        by_thread.at(thread) += max_threads();
    });
    EXPECT_EQ(runs, std::vector<int>(1000, 1));
    EXPECT_EQ(std::reduce(by_thread.begin(), by_thread.end()), 1000);
}

TEST(Threads, PassOnTheErrorOfAnyTask) {
    const ThreadLimit limit(4);
    for (std::size_t failing = 0; failing < 50; ++failing) {
        const auto task = [&](std::size_t index, std::size_t /*thread*/) {
            if (index == failing) {
                throw RowError();
            }
        };
        EXPECT_THROW(run_tasks(50, task), RowError);
    }
}

TEST(Threads, StopWhenTheCallerIsCancelled) {
    const InterruptHook cancel([] { throw RowError(); });
    WorkerThread endless([] {
        while (true) {
            check_for_interrupts();
        }
    });
    EXPECT_THROW(endless.finish(), RowError);
}

TEST(Threads, LeaveAPartitionAsItsDefinitionGivesIt) {
    std::mt19937 random(1);
    const auto random_column = [&](unsigned values) {
        return column_of(
            kRows, [&](auto) { return random() % 50 == 0 ? Value() : Value(random() % values); });
    };
    const CodedTable table{kRows, {random_column(5000), random_column(3), random_column(200)}};
    const ColumnList ids{0, 1, 2};
    for (const NullRule nulls : {NullRule::kEqual, NullRule::kDistinct}) {
        std::map<std::array<Code, 3>, std::vector<Row>> groups;
        for (Row row = 0; row < kRows; ++row) {
            const auto code = [&](std::size_t index) { return table.columns[index]->codes[row]; };
            groups[{code(0), code(1), code(2)}].push_back(row);
        }
        std::set<std::vector<Row>> expected;
        for (const auto& [key, rows] : groups) {
            if (rows.size() > 1 &&
                (nulls == NullRule::kEqual || std::ranges::min(key) != kNullCode)) {
                expected.insert(rows);
            }
        }
        for (const std::size_t threads : {1, 3}) {
            const ThreadLimit limit(threads);
            Workspace workspace(1);
            const auto partition = RowRelation({nulls, 0}, ids, table).partition(workspace, ids);
            std::set<std::vector<Row>> found;
            for (std::size_t index = 0; index < partition->ends.size(); ++index) {
                found.emplace(partition->cluster(index).begin(), partition->cluster(index).end());
            }
            EXPECT_TRUE(found == expected) << threads;
        }
    }
}

// Facts(dimension, part, rare) and dimensions(id, group). One row breaks part -> rare.
TEST(Threads, FindTheSameDependenciesOnAJoin) {
    const CodedTable facts{kRows,
                           {column_of(kRows, [](auto n) { return n % 1000; }),
                            column_of(kRows, [](auto n) { return n % 3000; }),
                            column_of(kRows, [](auto n) { return n == 299'999 ? 9 : n % 3; })}};
    const CodedTable dimensions{1000,
                                {column_of(1000, [](auto n) { return 999 - n; }),
                                 column_of(1000, [](auto n) { return n % 7; })}};
    const StepRelationPtr joined =
        join({}, {Operator::kInnerJoin, {0, 1}, {{0, 3}}, {}, true, true},
             std::make_shared<RowRelation>(Context(), ColumnList{0, 1, 2}, facts),
             std::make_shared<RowRelation>(Context(), ColumnList{3, 4}, dimensions),
             [](Side /*side*/, std::uint64_t /*rows*/) { return true; });
    const auto search = [&](auto... /*task*/) {
        Workspace workspace(1);
        DependencyList found;
        mine_dependencies(workspace, *joined, ColumnList{0, 1, 2, 4}, SIZE_MAX,
                          [&](Positions lhs, Position rhs) { found.add(lhs, rhs); });
        EXPECT_EQ(as_set(found), (std::set<Dependency>{{{1}, 0}, {{0}, 3}, {{1}, 3}, {{0, 2}, 1}}));
    };
    for (const std::size_t threads : {1, 2, 5}) {
        const ThreadLimit limit(threads);
        search();
        // Several threads ask one relation at once.
        run_tasks(threads, search);
    }
}

}  // namespace
}  // namespace infine::model
