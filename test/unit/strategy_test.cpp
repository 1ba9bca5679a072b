// Steps that stay in the database give the answers of those in memory.
#include <gtest/gtest.h>

#include "core/questions/check.h"
#include "core/questions/keys.h"
#include "unit/support/random_view.h"

namespace infine::model {
namespace {

using Origins = std::vector<std::pair<StepId, Kind>>;

Origins origins(const Answer& answer) {
    Origins list;
    for (const auto [step, kind] : answer.provenance) {
        list.emplace_back(step, kind);
    }
    return list;
}

Options in_database(Options options, std::size_t sample_rows) {
    options.strategy = Strategy::kDatabase;
    options.sample_rows = sample_rows;
    return options;
}

template <typename Question>
auto ask_model(Database& database, const Options& options, Question question) {
    Progress progress;
    return ask(database.plan(), database, options, progress, question);
}

Database tall_table(std::size_t rows) {
    std::mt19937 random(7);
    Table table;
    for (std::size_t row = 0; row < rows; ++row) {
        const std::int64_t customer = random() % 400;
        table.push_back({customer, customer % 9, random() % 300, random() % 200,
                         random() % 40 == 0 ? Value() : Value(random() % 100), random() % 5,
                         random() % 3});
    }
    Database database;
    database.finish(database.table(7, table), {0, 1, 2, 3, 4, 5, 6});
    return database;
}

TEST(Strategy, GivesTheSameAnswersOnRandomViews) {
    for (unsigned seed = 0; seed < 700; ++seed) {
        SCOPED_TRACE(seed);
        RandomView view(seed);
        Database& database = view.database;
        database.fingerprint_count = seed % 3 == 0 ? 2 : 1009;
        database.are_tables_foreign = seed % 2 == 0;
        const Options sampled = in_database(view.options, 2 + seed % 11);

        const Answer expected = database.discover(view.options);
        const Answer found = database.discover(sampled);
        ASSERT_EQ(as_set(found.dependencies), as_set(expected.dependencies));
        ASSERT_EQ(origins(found), origins(expected));

        const Keys keys = ask_model(database, view.options, find_keys);
        const Keys remote_keys = ask_model(database, sampled, find_keys);
        ASSERT_EQ(as_set(remote_keys.columns), as_set(keys.columns));
        ASSERT_EQ(remote_keys.repeating_join, keys.repeating_join);

        const auto verdict = [](QueryContext& query) {
            const CheckResult result = check(query, {{0}, 1});
            return std::tuple(result.violations.groups, result.violations.rows, result.error,
                              result.broken_at, result.provenance.value_or(Provenance()).kind);
        };
        ASSERT_EQ(ask_model(database, sampled, verdict),
                  ask_model(database, view.options, verdict));
    }
}

TEST(Strategy, ProvesManyLeftSidesWithOneQuery) {
    for (const NullRule nulls : {NullRule::kEqual, NullRule::kDistinct}) {
        for (const bool is_foreign : {false, true}) {
            Database database = tall_table(6000);
            database.are_tables_foreign = is_foreign;
            const Answer expected = database.discover({nulls});
            const Answer found = database.discover(in_database({nulls}, 1000));
            EXPECT_EQ(as_set(found.dependencies), as_set(expected.dependencies));
            EXPECT_LT(database.group_queries + database.sorted_passes,
                      expected.dependencies.size());
            EXPECT_EQ(database.sorted_passes == 0, is_foreign);
        }
    }
}

TEST(Strategy, ChangesOverWhenMemoryRunsOut) {
    Database database = tall_table(8000);
    const auto expected = as_set(database.discover().dependencies);
    const MemoryBudget budget(std::size_t{200} << 10);
    EXPECT_THROW(database.discover(), LimitExceeded);
    EXPECT_EQ(as_set(database.discover({.strategy = Strategy::kAuto}).dependencies), expected);
}

}  // namespace
}  // namespace infine::model
