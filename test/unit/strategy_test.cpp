// Steps that stay in the database give the answers of those in memory.
#include <gtest/gtest.h>

#include "core/questions/check.h"
#include "core/questions/entities.h"
#include "core/questions/keys.h"
#include "core/questions/rank.h"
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

TEST(Strategy, CopiesForeignRowsOnceForManyTests) {
    Database database = tall_table(6000);
    const auto expected = as_set(database.discover().dependencies);
    database.are_tables_foreign = database.may_copy = true;
    EXPECT_EQ(as_set(database.discover(in_database({}, 1000)).dependencies), expected);
    EXPECT_EQ(database.copies, 1);
    EXPECT_GT(database.sorted_passes, 0);
}

TEST(Strategy, RanksAsInMemory) {
    for (unsigned seed = 0; seed < 200; ++seed) {
        SCOPED_TRACE(seed);
        RandomView view(seed);
        view.options.applies_distinct = true;
        const auto ratings = [&](QueryContext& query) {
            const Ranking ranking = rank(query, seed % 3 * 0.15);
            std::map<Dependency, std::tuple<double, double, long>> found;
            for (const Rating& rating : ranking.ratings) {
                const Positions lhs = ranking.dependencies.lhs(rating.index);
                found[{{lhs.begin(), lhs.end()}, ranking.dependencies.rhs(rating.index)}] = {
                    rating.error, rating.support, std::lround(rating.score * 999983)};
            }
            return found;
        };
        ASSERT_EQ(ask_model(view.database, in_database(view.options, 2 + seed % 11), ratings),
                  ask_model(view.database, view.options, ratings));
    }
}

TEST(Strategy, ListsNoEntityThatOnlyASampleHas) {
    Table table;
    for (std::int64_t row = 0; row < 4000; ++row) {
        const std::int64_t customer = row % 200;
        const bool is_last = row == 3999;
        table.push_back({row, customer, customer * 7 % 50, customer * 3 % 40 + (is_last ? 1 : 0),
                         is_last ? 1 : 0, is_last ? 0 : row});
    }
    Database database;
    database.finish(database.table(6, table), {0, 1, 2, 3, 4, 5});
    const EntityModel model = ask_model(database, in_database({}, 1000), [](QueryContext& query) {
        return find_entities(query, 0);
    });
    ASSERT_EQ(model.entities.size(), 2);
    EXPECT_EQ(std::tuple(model.entities[0].key, model.entities[0].rows), std::tuple(Key{0}, 4000));
    EXPECT_EQ(std::tuple(model.entities[1].key, model.entities[1].columns, model.entities[1].rows),
              std::tuple(Key{1}, Key{2}, 200));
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
