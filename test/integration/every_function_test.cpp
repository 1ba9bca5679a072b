// What each function that takes a query owes its caller, whichever functions there are.

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

class EveryFunction : public ExtensionTest {
  protected:
    // Each takes the query as $1, and any rule is a -> b.
    std::vector<std::string> calls() {
        std::vector<std::string> found = session.run(R"sql(
            SELECT DISTINCT format('SELECT count(*) FROM %I($1%s)', proname,
                                   CASE WHEN proargnames[2] = 'lhs' THEN $$, 'a', 'b'$$ END)
            FROM pg_proc WHERE proname LIKE 'infine%' AND proargnames[1] = 'query')sql");
        EXPECT_GE(found.size(), 14);
        return found;
    }
};

TEST_F(EveryFunction, NeedsThePrivilegesOfItsQuery) {
    const std::string role = database.create_role();
    session.run(
        "CREATE TABLE t AS SELECT 1 AS a, 2 AS b, 3 AS secret; GRANT SELECT (a, b) ON t TO " +
        role + "; SET ROLE " + role);
    for (const std::string& call : calls()) {
        EXPECT_EQ(session.error_of(call, {"t"}).sqlstate, "42501") << call;
        EXPECT_EQ(session.run(call, {"SELECT a, b FROM t"}).size(), 1) << call;
    }
}

TEST_F(EveryFunction, WritesNothing) {
    session.run(R"(CREATE TABLE t AS SELECT 1 AS a, 2 AS b;
        CREATE FUNCTION scribble() RETURNS int LANGUAGE sql AS 'DELETE FROM t RETURNING 1')");
    for (const std::string& call : calls()) {
        session.run("BEGIN READ ONLY");
        session.run(call, {"t"});
        session.run("COMMIT");
        if (call.find("base_dependencies") == std::string::npos) {
            EXPECT_EQ(session.error_of(call, {"SELECT scribble() AS a, 1 AS b"}).sqlstate, "25006")
                << call;
        }
    }
    EXPECT_EQ(session.value("SELECT count(*) FROM t"), "1");
}

TEST_F(EveryFunction, ObeysTheStatementTimeout) {
    session.run(
        R"(CREATE FUNCTION pause(int) RETURNS int STABLE RETURN length(pg_sleep(3600)::text);
        CREATE TABLE t AS SELECT n AS a, n AS b FROM generate_series(1, 9) n)");
    for (const std::string& call : calls()) {
        session.run("BEGIN; SET LOCAL statement_timeout = '100ms'");
        EXPECT_EQ(session.error_of(call, {"SELECT * FROM t WHERE pause(a) = 0"}).sqlstate, "57014")
            << call;
        session.run("ROLLBACK");
    }
}

}  // namespace
}  // namespace infine::test
