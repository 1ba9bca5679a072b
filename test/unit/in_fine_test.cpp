#include <gtest/gtest.h>

#include "core/loading/loader.h"
#include "core/runtime/errors.h"
#include "core/runtime/interrupts.h"
#include "unit/support/model_provenance.h"

namespace infine::model {
namespace {

Table table_of(std::int64_t rows, const std::function<Tuple(std::int64_t)>& row) {
    Table table;
    for (std::int64_t number = 0; number < rows; ++number) {
        table.push_back(row(number));
    }
    return table;
}

StepId inner_join(Database& database, StepId left, StepId right, const Equality& equality) {
    return database.add({Operator::kInnerJoin, {left, right}, {equality}, {}, true, true});
}

TEST(InFine, AgreesWithTheDefinitionOnRandomViews) {
    for (unsigned seed = 0; seed < 2500; ++seed) {
        SCOPED_TRACE(seed);
        RandomView view(seed);
        const Answer answer = view.database.discover(view.options);
        const DependencyList& found = answer.dependencies;
        const auto expected = minimal_dependencies(view.rows(), view.outputs.size(), view.options);
        ASSERT_EQ(as_set(found), expected);
        ASSERT_EQ(found.size(), expected.size());
        ASSERT_EQ(answer.has_fewer_than_two_rows, view.rows().size() < 2);
        for (std::size_t index = 0; index < found.size(); ++index) {
            const Provenance origin = provenance_of(view, found.lhs(index), found.rhs(index));
            ASSERT_EQ(answer.provenance[index].step, origin.step);
            ASSERT_EQ(answer.provenance[index].kind, origin.kind);
        }
    }
}

TEST(InFine, FindsRareCounterexamplesInTallTables) {
    for (const NullRule nulls : {NullRule::kEqual, NullRule::kDistinct}) {
        const Table rows = table_of(60'000, [](std::int64_t n) {
            return Tuple{n / 3, n % 3, n == 59'999 ? 7 : n / 6 % 5,
                         n % 11 == 0 ? Value() : Value(n / 2)};
        });
        Database database;
        database.finish(database.table(4, rows), {0, 1, 2, 3});
        EXPECT_EQ(as_set(database.discover({nulls}).dependencies),
                  minimal_dependencies(rows, 4, {nulls}));
    }
}

TEST(InFine, HasNoLimitAt64Columns) {
    constexpr std::int64_t kVarying = 65;
    for (const std::int64_t width : {65, 130, 300, 1664}) {
        // Each row has a single 1, so it takes all other varying columns to tell where that is.
        Database database;
        const StepId table = database.table(width, table_of(kVarying, [&](std::int64_t n) {
                                                Tuple row(width, 0);
                                                row[width - 1 - n] = 1;
                                                return row;
                                            }));
        database.finish(table, ColumnList(database.columns(table)));
        const Answer answer = database.discover();
        ASSERT_EQ(answer.dependencies.size(), width);
        EXPECT_EQ(answer.dependencies.lhs(width - 1).size(), kVarying - 1);
    }
}

// Visits(id, patient) and patients(id, town): everything follows from the tables.
TEST(InFine, InfersAcrossAJoinWithoutTestingIt) {
    Database database;
    const StepId visits = database.table(2, table_of(40, [](auto n) { return Tuple{n, n % 8}; }));
    const StepId patients = database.table(2, table_of(8, [](auto n) { return Tuple{n, n % 3}; }));
    const StepId root = inner_join(database, visits, patients, {1, 2});
    database.finish(root, {0, 1, 3});

    const PlanIndex tree(database.plan());
    Progress progress;
    const Options options;
    Workspace workspace(database.plan().steps.size());
    Loader loader(tree, database, options, progress, workspace);
    const LoadedResult view = load_result_for_provenance(tree, loader);
    EXPECT_TRUE(view.rows->holds(workspace, ColumnList{0}, 3));
    EXPECT_TRUE(view.rows->holds(workspace, ColumnList{1}, 3));
    EXPECT_FALSE(view.rows->holds(workspace, ColumnList{3}, 1));
    EXPECT_EQ(workspace.stats(root).validations, 0);
    EXPECT_EQ(database.rows_read.count(root), 0);
}

TEST(InFine, NeverExpandsAManyToManyJoin) {
    Database database;
    const Table rows = table_of(400, [](auto n) { return Tuple{n, n % 2, n % 7}; });
    const StepId left = database.table(3, rows);
    const StepId root = inner_join(database, left, database.table(3, rows), {1, 4});
    database.finish(root, {0, 1, 2, 3, 5});

    const std::size_t bytes_of_one_column = database.count_rows(root) * sizeof(Code);
    const MemoryBudget budget(bytes_of_one_column / 2);
    EXPECT_EQ(database.discover().dependencies.size(), 4);
}

TEST(InFine, ReadsATableOnlyAsFarAsProvenanceNeeds) {
    Database database;
    const StepId table = database.table(2, table_of(1000, [](auto n) { return Tuple{n % 2, n}; }));
    const StepId root = database.add(
        {Operator::kSelection, {table}, {}, {database.differs_from(0, 0)}, true, true});
    database.costs[table] = 1e6;
    database.finish(root, {0, 1});

    const Answer answer = database.discover();
    ASSERT_EQ(answer.dependencies.size(), 1);
    EXPECT_EQ(answer.provenance[0].kind, Kind::kUpstagedSelection);
    EXPECT_LT(database.rows_read[table], 10);
}

TEST(InFine, AnswersFromTheQueryAsWrittenWhenItsStepsFail) {
    Database database;
    const Table rows = table_of(6, [](auto n) { return Tuple{n, n % 2}; });
    const StepId left = database.table(2, rows);
    const StepId root = inner_join(database, left, database.table(2, rows), {0, 2});
    database.finish(root, {0, 1});
    database.failing_steps = {left, root};

    const Answer answer = database.discover();
    ASSERT_EQ(answer.dependencies.size(), 1);
    EXPECT_EQ(answer.provenance[0].kind, Kind::kUpstagedLeft);

    database.failing_steps.insert(database.plan().as_written);
    EXPECT_THROW(database.discover(), RowError);
}

TEST(InFine, FreesEverythingWhereverItIsStopped) {
    for (unsigned seed = 0; seed < 300; ++seed) {
        RandomView view(seed);
        unsigned remaining = seed % 40;
        const InterruptHook hook([&] {
            if (remaining-- == 0) {
                throw LimitExceeded(Limit::kDepth);
            }
        });
        const MemoryBudget budget(seed % 2 == 0 ? SIZE_MAX : 300 * std::size_t{seed});
        try {
            view.database.discover(view.options);
        } catch (const LimitExceeded&) {
        }
        ASSERT_EQ(memory_in_use(), 0) << seed;
    }
}

TEST(InFine, RefusesMoreDependenciesThanAllowed) {
    Database database;
    database.finish(database.table(3, {{1, 1, 1}, {2, 2, 2}}), {0, 1, 2});
    EXPECT_EQ(database.discover({.max_dependencies = 6}).dependencies.size(), 6);
    EXPECT_THROW(database.discover({.max_dependencies = 5}), LimitExceeded);
}

}  // namespace
}  // namespace infine::model
