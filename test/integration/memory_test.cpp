// What the operating system sees of a backend's memory.

#include <gmock/gmock.h>

#include <string>

#include "integration/support/backend_memory.h"
#include "integration/support/extension_fixture.h"
#include "integration/support/extra_server.h"

namespace infine::test {
namespace {

using ::testing::HasSubstr;

constexpr long kBudgetKb = 32 * 1024;
// A leak of 150 bytes in each call would pass this.
constexpr long kFlatKb = 1024;

class Memory : public ExtensionTest {
  protected:
    // On a new backend, since the peak of an old one cannot be reset.
    void expect_growth_within_budget(const std::string& query, const std::string& sqlstate,
                                     const std::string& strategy = "memory",
                                     const std::string& function = "infine_discover") {
        SCOPED_TRACE(query);
        Connection backend(database.settings());
        backend.run(kDiscover, {"VALUES (1), (2)"});
        backend.run("SET infine.max_dependencies = 2000000000; SET infine.max_memory = " +
                    std::to_string(kBudgetKb));
        backend.run("SET infine.strategy = " + strategy);
        const long before = status_kb(backend, "RssAnon");
        backend.send("SELECT count(*) FROM " + function + "($1)", {query});
        EXPECT_EQ(backend.receive().error().value_or(Report{}).sqlstate, sqlstate);
        EXPECT_LE(peak_private_kb(backend) - before, kBudgetKb + kBudgetKb / 5);
    }

    void create_small_tables() {
        session.run(
            "CREATE TABLE l AS SELECT n AS a, n % 3 AS k, n::text FROM generate_series(1, 9) n;"
            "CREATE TABLE r AS SELECT n AS k, n % 2 AS b FROM generate_series(0, 2) n;"
            "CREATE FUNCTION cancel_self(int) RETURNS bool STABLE LANGUAGE plpgsql"
            "  AS $$ BEGIN RETURN pg_cancel_backend(pg_backend_pid()); END $$;"
            "CREATE FUNCTION query_for(turn int) RETURNS text RETURN (ARRAY["
            "  'SELECT * FROM l JOIN r USING (k) WHERE a > 1', 'l', 'SELECT 1 / k, n FROM l',"
            "  'SELECT * FROM r JOIN (SELECT k, count(*) FROM l GROUP BY k) g USING (k)', 'r',"
            "  'SELECT n FROM l WHERE cancel_self(a)',"
            "  'SELECT b, upper(n) FROM l LEFT JOIN r USING (k)', 'TABLE l', 'SELECT x FROM l'"
            "])[turn % 9 + 1]");
    }
};

TEST_F(Memory, GrowthStaysWithinTheBudgetWhileReading) {
    expect_growth_within_budget("SELECT md5(generate_series(1, 9000000)::text), 1", "53200");
    expect_growth_within_budget("SELECT generate_series(1, 90000000) * 1000003::int8, 1", "53200");
    expect_growth_within_budget("SELECT repeat(generate_series(1, 9000)::text, 9000), 1", "53200");
}

TEST_F(Memory, GrowthStaysWithinTheBudgetWhileMining) {
    create_random_table("tall", 10, 200000, 12);
    expect_growth_within_budget("tall", "");
    create_random_table("wide", 36, 40, 3);
    expect_growth_within_budget("wide", "53200");
}

TEST_F(Memory, GrowthStaysWithinTheBudgetWhileFindingSuspects) {
    create_random_table("wide", 1600, 100, 10);
    expect_growth_within_budget("wide", "", "memory", "infine_suspects");
    expect_growth_within_budget("SELECT 'Row ' || md5(generate_series(1, 300000)::text), 1",
                                "53200", "memory", "infine_suspects");
}

TEST_F(Memory, GrowthStaysWithinTheBudgetWhileJoining) {
    create_random_table("t", 3, 20000, 20);
    expect_growth_within_budget(
        "SELECT * FROM t x JOIN t y USING (c1) JOIN t z ON z.c2 = x.c2 AND z.c3 = y.c3", "53200");
}

TEST_F(Memory, GrowthStaysWithinTheBudgetWhileChangingOver) {
    session.run(
        "CREATE TABLE t AS SELECT md5(n::text) AS a, md5((n / 2)::text) AS b, n % 1000 AS c"
        "  FROM generate_series(1, 600000) n;"
        "SET infine.strategy = memory; SET infine.max_memory = " +
        std::to_string(kBudgetKb));
    ASSERT_EQ(session.error_of(kDiscover, {"t"}).sqlstate, "53200");
    expect_growth_within_budget("t", "", "auto");
}

TEST_F(Memory, SystemThatRefusesMemoryEndsOnlyTheCall) {
    const ExtraServer server(
        {.configuration = {"shared_buffers = 16MB", "jit = off"}, .address_space_kb = 256 * 1024});
    Connection backend(server.settings());
    backend.run("CREATE EXTENSION infine; SET infine.strategy = memory");
    for (const char* query : {"SELECT repeat(generate_series(1, 90000)::text, 9000), 1",
                              "SELECT generate_series(1, 900000000) * 1000003::int8, 1",
                              "SELECT repeat('x', n * 300000000) FROM generate_series(1, 2) n"}) {
        const Report error = backend.error_of(kDiscover, {query});
        EXPECT_EQ(error.sqlstate, "53200") << query;
        EXPECT_EQ(error.message, "out of memory") << query;
        EXPECT_THAT(error.hint, HasSubstr("infine.max_memory")) << query;
        EXPECT_EQ(backend.value(kDiscover, {"VALUES (1, 1), (2, 1)"}).substr(0, 11), "{}|column2|");
    }
}

TEST_F(Memory, StaysFlatOverTenThousandCalls) {
    create_small_tables();
    // So small that memory which a call failed to refund would soon refuse the others.
    session.run("SET infine.max_memory = '1MB'");
    long warm = 0;
    for (int turn = 0; turn < 10000; ++turn) {
        session.send("SELECT * FROM infine_discover(query_for($1))", {std::to_string(turn)});
        ASSERT_EQ(session.receive().error().has_value(), turn % 3 == 2) << "turn " << turn;
        if (turn == 1000) {
            warm = status_kb(session, "RssAnon");
        }
    }
    EXPECT_LE(status_kb(session, "RssAnon") - warm, kFlatKb);
}

TEST_F(Memory, StaysFlatWithinOneTransaction) {
    create_small_tables();
    session.run(
        "CREATE FUNCTION failures_in(calls int) RETURNS int LANGUAGE plpgsql AS $$"
        "DECLARE failures int = 0; BEGIN"
        "  FOR turn IN 1..calls LOOP"
        "    BEGIN PERFORM infine_discover(query_for(turn));"
        "    EXCEPTION WHEN query_canceled OR OTHERS THEN failures = failures + 1; END;"
        "  END LOOP; RETURN failures; END $$");
    session.run("BEGIN; SELECT failures_in(300)");
    const long warm = status_kb(session, "RssAnon");
    EXPECT_EQ(session.value("SELECT failures_in(3000)"), "1000");
    EXPECT_LE(status_kb(session, "RssAnon") - warm, kFlatKb);
}

TEST_F(Memory, StaysFlatWithinOneStatement) {
    create_small_tables();
    const std::string calls =
        "SELECT count(*) FROM generate_series(1, $1) n, infine_discover(query_for(n * 9))";
    session.run(calls, {"100"});
    const long warm = peak_private_kb(session);
    session.run(calls, {"2000"});
    EXPECT_LE(peak_private_kb(session) - warm, kFlatKb);
}

}  // namespace
}  // namespace infine::test
