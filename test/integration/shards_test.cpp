// Tables that are spread over two other servers, through postgres_fdw.
#include <gmock/gmock.h>

#include <sstream>

#include "integration/support/shards_fixture.h"

namespace infine::test {
namespace {

using ::testing::AllOf;
using ::testing::AnyOf;
using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

constexpr const char* kJoinOnKey = "SELECT * FROM orders JOIN items ON id = order_id";
constexpr const char* kShardSleeps =
    "SELECT EXISTS (SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep')";

class Shards : public ShardsTest {
  protected:
    void expect_one_servers_answer(const std::string& sql, const std::string& query) {
        const std::vector<std::string> expected = whole_answer(session, sql, query);
        for (const std::string strategy : {"memory", "database", "auto"}) {
            session.run("SET infine.strategy = " + strategy);
            EXPECT_EQ(session.run(sql, {query}), expected) << strategy << ": " << sql << query;
        }
    }

    void expect_one_servers_answers(const std::string& query) {
        for (const std::string nulls : {"'equal'", "'distinct'"}) {
            expect_one_servers_answer(call("infine_discover", nulls), query);
            expect_one_servers_answer(call("infine_keys", nulls), query);
            for (const std::string rule : {"'{id}', 'region', ", "'{order_id}', 'part', ",
                                           "'{customer}', 'region', ", "'{part}', 'price', "}) {
                expect_one_servers_answer(call("infine_check", rule + nulls), query);
                expect_one_servers_answer(call("infine_violations", rule + nulls + ", 100, 0"),
                                          query);
            }
        }
    }

    // The queries whose rows the shard has sent since the last call.
    static std::vector<std::string> take_queries(ShardServer& shard) {
        std::vector<std::string> queries;
        std::istringstream log(shard.take_log());
        for (std::string line; std::getline(log, line);) {
            if (line.find("DECLARE c") != std::string::npos && std::getline(log, line)) {
                queries.push_back(line);
            }
        }
        return queries;
    }

    void expect_only_violating_groups_to_travel(const std::string& query, const std::string& rule) {
        shards[1]->take_log();
        EXPECT_THAT(session.value(call("infine_check", rule), {query}), StartsWith("t|"));
        const std::vector<std::string> queries = take_queries(*shards[1]);
        EXPECT_THAT(queries, Contains(AllOf(HasSubstr("JOIN"), HasSubstr("HAVING")))) << rule;
        EXPECT_THAT(queries, Each(AnyOf(HasSubstr("HAVING"), Not(HasSubstr("GROUP BY"))))) << rule;
    }

    // It then sleeps in any query that matches.
    static void make_a_shard_slow(std::size_t index = 1, const std::string& pattern = "items") {
        Connection(shards[index]->server().settings())
            .run(R"(
            CREATE FUNCTION shard.pause() RETURNS boolean STABLE LANGUAGE sql AS $$
                SELECT count(pg_sleep(3600)) = 0 FROM pg_cursors WHERE statement ~ ')" +
                 pattern + R"(' $$;
            ALTER TABLE shard.items RENAME TO stored;
            CREATE VIEW shard.items AS SELECT * FROM shard.stored WHERE shard.pause())");
    }

    // Both come to sleep in a query that matches, so neither has waited for the other.
    void expect_all_shards_at_once(const std::string& rule, const std::string& pattern) {
        make_a_shard_slow(0, pattern);
        make_a_shard_slow(1, pattern);
        session.run(
            "ALTER SERVER shard_0 OPTIONS (async_capable 'true'); ALTER SERVER shard_1 OPTIONS "
            "(async_capable 'true')");
        session.send(call("infine_check", rule), {kJoinOnKey});
        for (const auto& shard : shards) {
            Connection(shard->server().settings()).wait_until(kShardSleeps);
        }
        for (const auto& shard : shards) {
            Connection(shard->server().settings())
                .run(
                    "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = "
                    "'PgSleep'");
        }
        EXPECT_EQ(session.receive().error().value().sqlstate, "57014");
    }

    void expect_answer_once_the_shard_is_well() {
        Connection(shards[1]->server().settings())
            .run("CREATE OR REPLACE VIEW shard.items AS TABLE shard.stored");
        EXPECT_EQ(session.run(kDiscover, {kJoinOnKey}),
                  whole_answer(session, kDiscover, kJoinOnKey));
    }
};

constexpr const char* kRootStrategy =
    "SELECT strategy FROM infine_explain($1) WHERE parent IS NULL";

TEST_F(Shards, InnerJoinGivesOneServersAnswers) {
    expect_one_servers_answers(kJoinOnKey);
}

TEST_F(Shards, OuterJoinsGiveOneServersAnswers) {
    for (const std::string join : {"LEFT", "RIGHT", "FULL"}) {
        expect_one_servers_answers(
            "SELECT id, customer, region, order_id, part, price FROM orders " + join +
            " JOIN items ON id = order_id");
    }
}

TEST_F(Shards, JoinsOnAPaddedKeyAndSemiJoinsGiveOneServersAnswers) {
    for (const char* query :
         {"SELECT id, i.order_id, i.line, j.part FROM orders LEFT JOIN items i ON id = i.order_id "
          "FULL JOIN items j ON j.order_id = i.order_id",
          "SELECT * FROM orders WHERE EXISTS (SELECT FROM items WHERE order_id = id AND part > 2)",
          "SELECT * FROM items WHERE NOT EXISTS (SELECT FROM orders WHERE order_id = id)"}) {
        expect_one_servers_answer(call("infine_discover", "'equal'"), query);
        expect_one_servers_answer(call("infine_discover", "'distinct'"), query);
    }
}

TEST_F(Shards, JoinOffTheShardKeyGivesOneServersAnswers) {
    expect_one_servers_answers(
        "SELECT id, customer, region, order_id, part, price FROM orders JOIN items ON customer = "
        "part");
}

TEST_F(Shards, RecordsWhatOneServerDoes) {
    const std::string record = "SELECT infine_record('p', $1)";
    const auto stored = [&](const std::string& run) {
        return session.run(
            "SELECT row_count, lhs, rhs, kind FROM infine_runs JOIN infine_results USING (run_id) "
            "WHERE run_id = $1 ORDER BY lhs, rhs",
            {run});
    };
    const std::vector<std::string> expected =
        stored(whole_answer(session, record, kJoinOnKey).at(0));
    ASSERT_THAT(expected, Not(IsEmpty()));
    for (const std::string strategy : {"memory", "database", "auto"}) {
        session.run("SET infine.strategy = " + strategy);
        EXPECT_EQ(stored(session.value(record, {kJoinOnKey})), expected) << strategy;
    }
}

TEST_F(Shards, FindsAViolationThatNeitherShardHasAlone) {
    const std::string holds = "SELECT holds FROM infine_check($1, '{part}', 'price')";
    EXPECT_EQ(session.value(holds, {"TABLE items_0"}), "t");
    EXPECT_EQ(session.value(holds, {"TABLE items_1"}), "t");
    EXPECT_EQ(session.value(holds, {"TABLE items"}), "f");
}

TEST_F(Shards, EachShardJoinsAndGroupsItsOwnRows) {
    EXPECT_EQ(session.value(kRootStrategy, {kJoinOnKey}), "memory");
    session.run("SET infine.strategy = database");
    for (const std::string rule : {"'{order_id}', 'part'", "'{part}', 'price'"}) {
        for (const auto& shard : shards) {
            shard->take_log();
        }
        session.run(call("infine_check", rule), {kJoinOnKey});
        for (const auto& shard : shards) {
            const std::vector<std::string> queries = take_queries(*shard);
            EXPECT_THAT(queries, Contains(AllOf(HasSubstr("JOIN"), HasSubstr("GROUP BY")))) << rule;
        }
    }
}

TEST_F(Shards, AShardKeepsTheGroupsThatAgree) {
    expect_only_violating_groups_to_travel(kJoinOnKey, "'{order_id, line}', 'part'");
    expect_only_violating_groups_to_travel("SELECT * FROM orders LEFT JOIN items ON id = order_id",
                                           "'{order_id}', 'region', 'distinct'");
}

TEST_F(Shards, AllShardsWorkAtOnce) {
    expect_all_shards_at_once("'{order_id, line}', 'part'", "GROUP BY");
}

TEST_F(Shards, AllShardsCountViolationsAtOnce) {
    expect_all_shards_at_once("'{order_id}', 'part'", "GROUP BY 1, 2");
}

TEST_F(Shards, AllShardsCountRepeatedKeysAtOnce) {
    expect_all_shards_at_once("'{order_id}'", "GROUP BY");
}

TEST_F(Shards, ManyTestsWithoutTheShardKeyShareOnePass) {
    session.run("SET infine.strategy = database");
    shards[1]->take_log();
    session.run(kDiscover, {"TABLE items"});
    const std::vector<std::string> queries = take_queries(*shards[1]);
    EXPECT_THAT(queries, Contains(Not(HasSubstr("WHERE"))));
    EXPECT_LE(queries.size(), 6) << ::testing::PrintToString(queries);
}

TEST_F(Shards, GoesThroughTheParentUnlessEachPartitionMayBeRead) {
    const std::string role = database.create_role();
    session.run(
        "GRANT SELECT ON whole.orders, whole.items, orders, items, orders_0, orders_1, items_0 "
        "TO " +
        role);
    session.run("SET ROLE " + role);
    ASSERT_EQ(session.error_of("TABLE items_1").sqlstate, "42501");
    expect_one_servers_answer(kDiscover, kJoinOnKey);
    expect_one_servers_answer(call("infine_check", "'{part}', 'price'"), kJoinOnKey);
    session.run("SET infine.strategy = database");
    expect_only_violating_groups_to_travel(kJoinOnKey, "'{order_id, line}', 'part'");
}

TEST_F(Shards, PartitionsGiveNoRightToTheirParent) {
    const std::string role = database.create_role();
    session.run("GRANT SELECT ON items_0, items_1 TO " + role + "; SET ROLE " + role);
    EXPECT_EQ(session.error_of(kDiscover, {"TABLE items"}).sqlstate, "42501");
}

TEST_F(Shards, ShowsNoRowThatTheParentHides) {
    const std::string role = database.create_role();
    session.run("GRANT SELECT ON ALL TABLES IN SCHEMA whole, sharded TO " + role);
    for (const std::string table : {"whole.items", "sharded.items"}) {
        session.run("ALTER TABLE " + table + " ENABLE ROW LEVEL SECURITY; CREATE POLICY cheap ON " +
                    table + " USING (price <> 99)");
    }
    const std::string violations = call("infine_violations", "'{part}', 'price'");
    ASSERT_THAT(session.run(violations, {kJoinOnKey}), Contains(HasSubstr("99")));
    session.run("SET infine.strategy = database; SET ROLE " + role);
    EXPECT_THAT(session.run(violations, {kJoinOnKey}), IsEmpty());
    expect_one_servers_answer(kDiscover, kJoinOnKey);
    expect_one_servers_answer(call("infine_violations", "'{order_id}', 'price', 'equal', 100, 0"),
                              kJoinOnKey);
}

TEST_F(Shards, LeavesThePartitionWiseSettingsAlone) {
    const std::string settings =
        "SELECT setting FROM pg_settings WHERE name ~ '^enable_partitionwise' ORDER BY name";
    session.run("BEGIN");
    session.run(kDiscover, {kJoinOnKey});
    EXPECT_THAT(session.run(settings), ElementsAre("off", "off"));
    session.run("SET enable_partitionwise_join = on");
    session.run(kDiscover, {kJoinOnKey});
    session.run("COMMIT");
    EXPECT_THAT(session.run(settings), ElementsAre("off", "on"));
}

TEST_F(Shards, AShardThatStopsGivesItsErrorAndNoAnswer) {
    make_a_shard_slow();
    session.send("SELECT infine_record('p', $1)", {kJoinOnKey});
    Connection(shards[1]->server().settings()).wait_until(kShardSleeps);
    shards[1]->server().stop();
    const std::optional<Report> during = session.receive().error();
    const Report afterwards = session.error_of(kDiscover, {kJoinOnKey});
    shards[1]->server().start();

    ASSERT_TRUE(during.has_value());
    // libpq may notice the closed connection before it has read the shard's last words.
    EXPECT_THAT(during->sqlstate, AnyOf("57P01", "08006")) << *during;
    EXPECT_THAT(during->context, HasSubstr("remote SQL command"));
    EXPECT_EQ(afterwards.message, "could not connect to server \"shard_1\"");
    EXPECT_EQ(session.value("SELECT count(*) FROM infine_runs"), "0");
    expect_answer_once_the_shard_is_well();
}

TEST_F(Shards, ASlowShardObeysTheStatementTimeout) {
    make_a_shard_slow();
    session.run("SET statement_timeout = '500ms'");
    EXPECT_THAT(session.error_of(kDiscover, {kJoinOnKey}).message, HasSubstr("statement timeout"));
    session.run("RESET statement_timeout");
    Connection(shards[1]->server().settings())
        .wait_until(std::string("SELECT NOT (") + kShardSleeps + ")");
    expect_answer_once_the_shard_is_well();
}

}  // namespace
}  // namespace infine::test
