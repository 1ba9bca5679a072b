// A caller learns nothing of the rows that it cannot select.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

using Lines = std::vector<std::string>;

class Privileges : public ExtensionTest {
  protected:
    Privileges() {
        session.run(
            "CREATE TABLE staff (id int PRIMARY KEY, team int, floor int, note text, shown bool);"
            "INSERT INTO staff VALUES (1, 1, 1, '1', true), (2, 1, 1, '2', true),"
            "                         (3, 2, 5, '2', true);"
            "CREATE TABLE teams AS SELECT n AS team, n % 2 AS site FROM generate_series(0, 3) n;"
            "GRANT SELECT ON teams TO PUBLIC;"
            "CREATE FUNCTION tell(text) RETURNS bool STABLE COST 0.001 LANGUAGE plpgsql"
            "  AS $$ BEGIN RAISE NOTICE 'saw %', $1; RETURN true; END $$");
    }

    void hide_rows_by_policy() {
        session.run(
            "ALTER TABLE staff ENABLE ROW LEVEL SECURITY;"
            "CREATE POLICY shown_only ON staff USING (shown);"
            "GRANT SELECT ON staff TO PUBLIC");
    }

    Lines triples(const std::string& query) { return caller.run(kDiscover, {query}); }

    // Everything that reaches the caller from a range of calls on `relation`.
    Lines observe(const std::string& relation) {
        Lines seen;
        for (const char* query :
             {"SELECT id, team, floor FROM %s", "SELECT team, floor FROM %s WHERE id > 2",
              "SELECT id, note::int FROM %s", "SELECT id, team FROM %s WHERE 1 / floor >= 0",
              "SELECT id, team FROM %s WHERE tell(note)", "SELECT id, 1 / (id - 1) FROM %s",
              "SELECT id, floor, site FROM %s JOIN teams USING (team)",
              "SELECT floor, site FROM teams LEFT JOIN %s USING (team)",
              "SELECT * FROM teams t WHERE team IN (SELECT team FROM %s WHERE tell(note))",
              "SELECT team, count(*) FROM %s GROUP BY team"}) {
            caller.send("SELECT * FROM infine_discover(format($1, $2::text))", {query, relation});
            const Result result = caller.receive();
            const Report error = result.error().value_or(Report{});
            EXPECT_THAT(error.sqlstate, ::testing::AnyOf("", "22012")) << query;
            seen.push_back(error.message + error.detail + error.context + error.internal_query);
            for (const std::string& row : result.rows()) {
                seen.push_back(row);
            }
            for (const Report& notice : caller.take_notices()) {
                seen.push_back(notice.message);
            }
        }
        return seen;
    }

    // The new rows break team -> floor, and raise errors in casts and divisions.
    void expect_hidden_rows_change_nothing(const std::string& relation) {
        const Lines before = observe(relation);
        EXPECT_THAT(before, Contains(HasSubstr("{team}|floor|base|" + relation)));
        EXPECT_THAT(before, Contains("saw 2"));
        session.run(
            "INSERT INTO staff VALUES (4, 1, 0, 'secret', false), (5, 3, 5, 'secret', false)");
        EXPECT_EQ(observe(relation), before);
    }

    std::string role = database.create_role();
    Connection caller{database.settings() + " user=" + role};
};

TEST_F(Privileges, ColumnGrantsHold) {
    session.run("GRANT SELECT (team, floor) ON staff TO " + role);
    EXPECT_THAT(triples("SELECT team, floor FROM staff"),
                ElementsAre("{floor}|team|base|staff", "{team}|floor|base|staff"));
    EXPECT_THAT(triples("SELECT floor, site FROM staff JOIN teams USING (team) WHERE floor > 0"),
                ::testing::SizeIs(2));
    for (const char* query :
         {"staff", "SELECT team FROM staff WHERE note = '1'", "SELECT s FROM staff s",
          "SELECT team FROM staff ORDER BY id", "SELECT site FROM teams JOIN staff ON id = site"}) {
        EXPECT_EQ(caller.error_of(kDiscover, {query}).sqlstate, "42501") << query;
    }
}

TEST_F(Privileges, FunctionGrantsHold) {
    session.run("REVOKE EXECUTE ON FUNCTION tell FROM PUBLIC");
    EXPECT_EQ(
        caller.error_of(kDiscover, {"SELECT team FROM teams WHERE tell(site::text)"}).sqlstate,
        "42501");
}

TEST_F(Privileges, RowSecurityHidesRows) {
    hide_rows_by_policy();
    expect_hidden_rows_change_nothing("staff");
}

TEST_F(Privileges, RowSecurityTurnedOffIsAnErrorAsInAnyQuery) {
    hide_rows_by_policy();
    caller.run("SET row_security = off");
    EXPECT_EQ(caller.error_of(kDiscover, {"staff"}).sqlstate, "42501");
}

TEST_F(Privileges, SecurityBarrierHidesRows) {
    session.run(
        "CREATE VIEW listed WITH (security_barrier) AS SELECT * FROM staff WHERE shown;"
        "GRANT SELECT ON listed TO PUBLIC");
    expect_hidden_rows_change_nothing("listed");
}

TEST_F(Privileges, ViewKeepsThePolicyOfItsOwner) {
    hide_rows_by_policy();
    session.run("CREATE VIEW listed AS TABLE staff; GRANT SELECT ON listed TO PUBLIC");
    session.run("ALTER VIEW listed OWNER TO " + database.create_role());
    session.run("ALTER ROLE " + role + " BYPASSRLS");
    expect_hidden_rows_change_nothing("listed");
}

TEST_F(Privileges, ViewOfAnUnreadableTableIsClosed) {
    session.run(
        "INSERT INTO staff VALUES (4, 1, 0, 'secret', false);"
        "CREATE VIEW listed AS SELECT team, floor FROM staff WHERE note <> 'secret';"
        "GRANT SELECT ON listed TO PUBLIC; GRANT SELECT (team, floor) ON staff TO PUBLIC");
    EXPECT_THAT(triples("listed"),
                ElementsAre("{floor}|team|base|listed", "{team}|floor|base|listed"));
    session.run("GRANT SELECT (note) ON staff TO PUBLIC");
    EXPECT_THAT(triples("listed"), Contains(HasSubstr("{team}|floor|upstaged selection|staff")));
}

TEST_F(Privileges, ErrorShowsNoDefinitionOfAClosedView) {
    session.run(
        "CREATE VIEW listed AS SELECT id, floor FROM staff WHERE note <> 'secret';"
        "CREATE VIEW outermost AS TABLE listed; GRANT SELECT ON listed, outermost TO PUBLIC");
    for (const char* query : {"SELECT floor, 1 / (id - 1) FROM outermost",
                              "SELECT sum(1 / (id - 1)), random() FROM listed",
                              "SELECT team, (SELECT max(1 / (id - 1)) FROM listed) FROM teams"}) {
        const Report error = caller.error_of(kDiscover, {query});
        EXPECT_EQ(error.sqlstate, "22012");
        EXPECT_THAT(error.context + error.detail + error.internal_query,
                    Not(::testing::ContainsRegex("secret|staff")));
    }
}

TEST_F(Privileges, SecurityInvokerViewReadsAsTheCaller) {
    session.run(
        "INSERT INTO staff VALUES (4, 1, 0, 'secret', false);"
        "CREATE VIEW as_caller WITH (security_invoker) AS SELECT team, floor FROM staff;"
        "CREATE VIEW as_owner AS SELECT team, floor FROM staff;"
        "GRANT SELECT ON as_caller, as_owner TO PUBLIC");
    EXPECT_EQ(caller.error_of(kDiscover, {"as_caller"}).sqlstate, "42501");
    hide_rows_by_policy();
    EXPECT_THAT(triples("as_caller"),
                ElementsAre("{floor}|team|base|staff", "{team}|floor|base|staff"));
    EXPECT_THAT(triples("as_owner"), ElementsAre("{floor}|team|base|as_owner"));
}

TEST_F(Privileges, TypeInASchemaWithoutUsageIsNeverNamed) {
    session.run(
        "CREATE SCHEMA hidden; CREATE TYPE hidden.mood AS ENUM ('low', 'fair', 'high');"
        "CREATE DOMAIN hidden.score AS numeric; CREATE TYPE hidden.memo AS (body json);"
        "CREATE FUNCTION doubled(hidden.score) RETURNS numeric IMMUTABLE RETURN 2 * $1;"
        "CREATE TABLE days (n int, mood hidden.mood, score hidden.score, memo hidden.memo);"
        "INSERT INTO days VALUES (1, 'low', 1, '(1)'), (2, 'low', 2, '(2)'), (3, 'high', 2, '(2)'),"
        "                        (4, NULL, 3, NULL);"
        "GRANT SELECT ON days TO PUBLIC");
    const std::string kinds = "SELECT lhs, rhs, kind FROM infine_discover($1)";
    for (const char* query :
         {"SELECT n, mood FROM days WHERE mood = 'low'",
          "SELECT n, mood FROM days WHERE mood IN ('low', 'fair', NULL)",
          "SELECT n, mood FROM days WHERE mood = ANY ('{low}') AND doubled(n) > 0",
          "SELECT n, coalesce(mood, 'high'), CASE WHEN n > 2 THEN mood END AS late FROM days",
          "SELECT n, CASE mood WHEN 'low' THEN 1 END, ARRAY[mood, 'low'] FROM days",
          "SELECT a.n, mood, b.score FROM days a FULL JOIN days b USING (mood)",
          "SELECT n, score FROM days a FULL JOIN (SELECT 1 AS score, 2 AS m) b USING (score)",
          "SELECT n, m FROM days, (SELECT mood FROM days UNION SELECT 'fair') u (m) WHERE m = mood",
          "SELECT n, mood FROM days WHERE n IN (SELECT n FROM days WHERE mood < 'fair')"}) {
        EXPECT_EQ(caller.run(kinds, {query}), session.run(kinds, {query})) << query;
    }
    EXPECT_THAT(triples("SELECT n, mood FROM days WHERE mood = 'low'"),
                ElementsAre("{}|mood|upstaged selection|days WHERE days.mood = 'low'"));
    EXPECT_THAT(caller.run("SELECT rhs_value FROM infine_violations('days', '{mood}', 'memo')"),
                ElementsAre("\"(1)\"", "\"(2)\""));
}

TEST_F(Privileges, ViewItselfNeedsAGrant) {
    session.run("CREATE VIEW ungranted AS TABLE teams");
    EXPECT_EQ(caller.error_of(kDiscover, {"ungranted"}).sqlstate, "42501");
}

}  // namespace
}  // namespace infine::test
