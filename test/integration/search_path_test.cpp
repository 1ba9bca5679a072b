// Generated SQL means the same whatever search_path holds, and whatever the names contain.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::Not;

using SearchPath = ExtensionTest;

// Each of these takes the place of a built-in, or of a table, and fails if it is ever used.
constexpr const char* kShadows = R"(
    CREATE SCHEMA shadow;
    CREATE FUNCTION shadow.fail(int, int) RETURNS bool LANGUAGE plpgsql
        AS $$ BEGIN RAISE 'a shadow was called'; END $$;
    CREATE OPERATOR shadow.= (FUNCTION = shadow.fail, LEFTARG = int, RIGHTARG = int);
    CREATE OPERATOR shadow.< (FUNCTION = shadow.fail, LEFTARG = int, RIGHTARG = int);
    CREATE OPERATOR shadow.>= (FUNCTION = shadow.fail, LEFTARG = int, RIGHTARG = int);
    CREATE FUNCTION shadow.abs(int) RETURNS int RETURN shadow.fail(1, 1)::int;
    CREATE FUNCTION shadow.step(int) RETURNS int RETURN shadow.fail(1, 1)::int;
    CREATE AGGREGATE shadow.count(*) (SFUNC = shadow.step, STYPE = int);
    CREATE DOMAIN shadow.text AS int CHECK (false);
    CREATE TABLE shadow.l (); CREATE TEMPORARY TABLE r ();
    SET search_path = shadow, pg_catalog, public)";

TEST_F(SearchPath, ShadowedNamesChangeNoAnswer) {
    const std::vector<std::string> definitions{
        "SELECT a, b, k FROM l JOIN r USING (k) WHERE abs(a) < 5",
        "SELECT a, b, a::text AS t FROM l LEFT JOIN r ON l.k < r.k",
        "SELECT a, k FROM l WHERE k IN (SELECT k FROM r) AND a BETWEEN 2 AND 5",
        "SELECT a, NULLIF(k, 1), CASE k WHEN 1 THEN 0 END AS c FROM l WHERE a IN (1, 2, 4)",
        "SELECT a, b FROM l JOIN r ON l.k IS NOT DISTINCT FROM r.k",
        "SELECT a, k FROM l WHERE (a, k) < (5, 1)",
        "SELECT k, count(*) FROM l JOIN r USING (k) GROUP BY k ORDER BY k",
        "SELECT a, l.k FROM l, r",
        "SELECT DISTINCT 1 AS one FROM l"};
    session.run(
        "CREATE TABLE l AS SELECT n AS a, n % 3 AS k FROM generate_series(1, 7) n;"
        "CREATE TABLE r AS SELECT n + 10 AS b, n AS k FROM generate_series(1, 3) n");
    const auto dependencies = [&](std::size_t view) {
        return session.run("SELECT lhs, rhs FROM infine_discover($1)",
                           {"public.v" + std::to_string(view)});
    };
    std::vector<std::vector<std::string>> expected;
    for (std::size_t view = 0; view < definitions.size(); ++view) {
        session.run("CREATE VIEW v" + std::to_string(view) + " AS " + definitions[view]);
        expected.push_back(dependencies(view));
    }
    session.run(kShadows);
    for (std::size_t view = 0; view < definitions.size(); ++view) {
        EXPECT_EQ(dependencies(view), expected[view]) << definitions[view];
    }
    EXPECT_THAT(expected.front(), Not(IsEmpty()));
    EXPECT_EQ(session.value("SHOW search_path"), "shadow, pg_catalog, public");
}

TEST_F(SearchPath, CallersOwnTextUsesTheCallersPath) {
    session.run("CREATE TABLE t AS SELECT n AS a FROM generate_series(1, 3) n");
    session.run(kShadows);
    EXPECT_EQ(session.error_of(kDiscover, {"SELECT a FROM t WHERE a < 2"}).message,
              "a shadow was called");
}

TEST_F(SearchPath, NamesAreNeverReadAsSql) {
    for (const std::string name :
         {"x\"; SELECT 1 / 0; --", "') OR (1 / 0 = 1", "a\\'b\n/* $1 %s", "select", "c1", "s"}) {
        const std::string quoted = session.quote_identifier(name);
        const std::string table = quoted + "." + quoted;
        session.run("CREATE SCHEMA " + quoted + "; CREATE TABLE " + table + " (" + quoted +
                    ", b) AS VALUES (1, 1), (2, 1), (3, 2), (3, 3)");
        const std::string query =
            "SELECT * FROM " + table + " AS " + quoted + " WHERE b < 3 AND " + quoted + " > 0";
        EXPECT_THAT(session.run("SELECT lhs[1], rhs, kind FROM infine_discover($1)", {query}),
                    ElementsAre(name + "|b|upstaged selection"));
        const std::string step = session.value("SELECT subquery FROM infine_discover($1)", {query});
        EXPECT_THAT(session.run("SELECT * FROM " + step), ElementsAre("1|1", "2|1", "3|2"));
    }
}

TEST_F(SearchPath, LiteralsKeepTheirMeaningWithoutStandardStrings) {
    session.run(R"(
        CREATE TABLE t (a, b) AS VALUES (1, 'x\'), (2, 'x\'), (3, 'y');
        CREATE VIEW v AS SELECT * FROM t WHERE b = 'x\' OR b = ''' OR true OR ''')");
    session.run("SET standard_conforming_strings = off");
    EXPECT_THAT(discover("v"), ElementsAre("{} -> b: upstaged selection"));
}

}  // namespace
}  // namespace infine::test
