#include <gmock/gmock.h>

#include <string>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::SizeIs;

using Limits = ExtensionTest;

// WITH w0, w1 and so on. Written out, each is twice the one before, but PostgreSQL runs it once.
std::string doubling_with(const std::string& first, int levels) {
    std::string text = "WITH w0 AS (" + first + ")";
    for (int level = 1; level <= levels; ++level) {
        const std::string below = "w" + std::to_string(level - 1);
        text += ", w" + std::to_string(level) + " AS (SELECT a FROM " + below + " x JOIN " + below +
                " y USING (a))";
    }
    return text;
}

TEST_F(Limits, MemoryBudgetIsOneGigabyteByDefault) {
    expect_session_is_usable();
    EXPECT_EQ(session.value("SHOW infine.max_memory"), "1GB");
}

TEST_F(Limits, CallOverTheMemoryBudgetIsRefusedAndFreesItsMemory) {
    session.run(
        "CREATE TABLE big AS"
        "  SELECT md5(n::text) AS hash, n % 1000 AS bucket FROM generate_series(1, 500000) AS n;"
        "SET infine.max_memory = '2MB'; SET infine.strategy = memory");
    const Report error = session.error_of(kDiscover, {"big"});
    EXPECT_EQ(error.sqlstate, "53200");
    EXPECT_THAT(error.hint, HasSubstr("infine.max_memory"));
    expect_session_is_usable();

    session.run("RESET infine.max_memory");
    EXPECT_THAT(discover("big"), ElementsAre("{hash} -> bucket: base"));
}

TEST_F(Limits, ManyToManyJoinFitsInFarLessMemoryThanItsRows) {
    // The join has 200 million rows: 800 MB for a single column of codes.
    session.run(
        "CREATE TABLE l AS SELECT n AS a, n % 2 AS k FROM generate_series(1, 20000) AS n;"
        "CREATE TABLE r AS SELECT n AS b, n % 2 AS k FROM generate_series(1, 20000) AS n;"
        "SET infine.max_memory = '32MB'");
    EXPECT_THAT(discover("SELECT * FROM l JOIN r USING (k)"),
                ElementsAre("{a} -> k: base", "{b} -> k: base"));
}

TEST_F(Limits, AnswerOverTheDependencyLimitIsRefused) {
    // Each of four keys determines the three others.
    session.run(
        "CREATE TABLE keys AS SELECT n AS a, n AS b, n AS c, n AS d FROM generate_series(1, 3) n;"
        "SET infine.max_dependencies = 11");
    const Report error = session.error_of(kDiscover, {"keys"});
    EXPECT_EQ(error.sqlstate, "54000");
    EXPECT_THAT(error.hint, HasSubstr("max_lhs"));

    session.run("SET infine.max_dependencies = 12");
    EXPECT_THAT(discover("keys"), SizeIs(12));
}

TEST_F(Limits, OrdinaryRoleCannotRaiseTheBudgetOrTheThreads) {
    session.run("SET ROLE " + database.create_role());
    expect_session_is_usable();
    EXPECT_EQ(session.error_of("SET infine.max_memory = '2GB'").sqlstate, "42501");
    EXPECT_EQ(session.error_of("SET infine.max_threads = 8").sqlstate, "42501");
}

TEST_F(Limits, ThreadsChangeNoAnswerAndEndWithTheCall) {
    create_random_table("t", 7, 300000, 400);
    session.run("SET infine.max_threads = 1");
    const std::vector<std::string> alone = discover("t");
    ASSERT_FALSE(alone.empty());
    session.run("SET infine.max_threads = 4");
    EXPECT_EQ(discover("t"), alone);
    session.error_of(kDiscover, {"SELECT *, 1 / (300000 - row_number() OVER ()) FROM t"});
    session.wait_until(R"(SELECT pg_read_file('/proc/self/status') ~ 'Threads:\s+1\n')");
}

TEST_F(Limits, GrantSetLetsARoleChangeTheMemoryBudget) {
    const std::string role = database.create_role();
    session.run("GRANT SET ON PARAMETER infine.max_memory TO " + role);
    Connection granted(database.settings() + " user=" + role);
    granted.run("SET infine.max_memory = '64kB'; SET infine.strategy = memory");
    EXPECT_EQ(granted.error_of(kDiscover, {"SELECT generate_series(1, 100000), 1"}).sqlstate,
              "53200");
    session.run("REVOKE SET ON PARAMETER infine.max_memory FROM " + role);
}

// Until the library is loaded, PostgreSQL lets anyone set any name that has a dot in it.
TEST_F(Limits, BudgetSetBeforeTheFirstCallIsCheckedToo) {
    Connection ordinary(database.settings() + " user=" + database.create_role());
    ordinary.run("SET infine.max_memory = '9GB'");
    ordinary.run(kDiscover, {"VALUES (1), (2)"});
    EXPECT_EQ(ordinary.value("SHOW infine.max_memory"), "1GB");
}

TEST_F(Limits, NestedCallsShareTheMemoryBudget) {
    // The last of the outer call's rows starts the inner call, on as many rows again.
    const std::string rows = "SELECT md5(n::text), n > 0 FROM generate_series(1, 100000) n";
    const std::string nested = rows + " WHERE CASE WHEN n < 100000 THEN true ELSE EXISTS (" +
                               "SELECT FROM infine_discover('" + rows + "')) END";
    const auto fits = [&](const std::string& query) {
        session.send(kDiscover, {query});
        return !session.receive().error();
    };
    session.run("SET infine.strategy = memory");
    int megabytes = 3;
    do {
        ASSERT_LT(++megabytes, 64);
        session.run("SET infine.max_memory = " + std::to_string(megabytes * 1024));
    } while (!fits(rows));
    EXPECT_EQ(session.error_of(kDiscover, {nested}).sqlstate, "53200");
}

TEST_F(Limits, StepWithTooManyRowsIsRefused) {
    // The second join reads both sides of the first, which has ten billion rows.
    session.run("CREATE TABLE t AS SELECT n AS a, 1 AS k FROM generate_series(1, 100000) n");
    // If the limit is missed, the test fails instead of listing them all.
    session.run("SET infine.strategy = memory; SET statement_timeout = '30s'");
    const Report error = session.error_of(
        kDiscover, {"SELECT * FROM t x JOIN t y USING (k) JOIN t z ON z.a = x.a AND z.k = y.a"});
    EXPECT_EQ(error.sqlstate, "54000");
    EXPECT_THAT(error.hint, HasSubstr("fewer rows"));
}

TEST_F(Limits, QueryTooDeepOrTooLargeIsRefused) {
    session.run("CREATE TABLE t (a int)");
    std::string deep = "SELECT t.a FROM t";
    for (int level = 0; level < 210; ++level) {
        deep += " LEFT JOIN t t" + std::to_string(level) + " USING (a)";
    }
    for (const std::string& query : {deep, doubling_with("TABLE t", 14) + " TABLE w14"}) {
        const Report error = session.error_of(kDiscover, {query});
        EXPECT_EQ(error.sqlstate, "54001");
        EXPECT_THAT(error.hint, HasSubstr("materialized view"));
    }
    expect_session_is_usable();
}

TEST_F(Limits, TooManyWithQueriesInOneExpressionAreRefused) {
    session.run("CREATE TABLE t (a int)");
    // The query has two steps. Written out, w12 is 8191 WITH queries.
    const std::string query = doubling_with("TABLE t", 12) + " SELECT a FROM t WHERE a IN ";
    const Report error = session.error_of(kDiscover, {query + "(TABLE w12)"});
    EXPECT_EQ(error.sqlstate, "54001");
    EXPECT_THAT(error.message, HasSubstr("more than 5000"));
    EXPECT_THAT(error.hint, HasSubstr("materialized view"));
    EXPECT_THAT(discover(query + "(TABLE w2)"), ElementsAre("{} -> a: base"));
}

TEST_F(Limits, TooLargeQueryTreesAreRefused) {
    session.run("CREATE TABLE t (a int)");
    // Written out, w9 has 512 copies of a constant of one megabyte.
    const std::string first =
        "SELECT a FROM t WHERE a::text <> '" + std::string(1 << 20, 'x') + "'";
    const std::string query = doubling_with(first, 9) + " SELECT a FROM t WHERE a IN ";
    const Report error = session.error_of(kDiscover, {query + "(TABLE w9)"});
    EXPECT_EQ(error.sqlstate, "54001");
    EXPECT_THAT(error.message, HasSubstr("more than 256 MB"));
    EXPECT_THAT(error.hint, HasSubstr("materialized view"));
    EXPECT_THAT(discover(query + "(TABLE w0)"), ElementsAre("{} -> a: base"));
}

}  // namespace
}  // namespace infine::test
