// Calls from other places than the top of a statement.

#include <gmock/gmock.h>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class Callers : public ExtensionTest {
  protected:
    Callers() {
        session.run(
            "CREATE TABLE t (a, b, c) AS VALUES (0, 1, 7), (1, 1, 7), (2, 2, 7);"
            "CREATE VIEW ab AS SELECT a, b FROM t; CREATE VIEW bc AS SELECT b, c FROM t");
    }

    // PostgreSQL warns of a snapshot, a file or an SPI connection that was left open.
    void TearDown() override {
        expect_session_is_usable();
        EXPECT_THAT(session.take_notices(), IsEmpty());
    }
};

TEST_F(Callers, CallsNest) {
    EXPECT_THAT(discover("SELECT rhs, kind FROM infine_discover('t')"),
                ElementsAre("{} -> kind: computed"));
    EXPECT_THAT(discover("SELECT a, (SELECT count(*) FROM infine_discover(format("
                         "  'SELECT rhs, kind, %s FROM infine_discover(''t'')', a))) AS n FROM t"),
                ElementsAre("{} -> n: computed"));
    EXPECT_EQ(
        session.error_of(kDiscover, {"SELECT infine_discover('SELECT 1 / a FROM t')"}).sqlstate,
        "22012");
}

TEST_F(Callers, EndlessNestingIsRefused) {
    session.run("CREATE VIEW endless AS SELECT * FROM infine_discover('endless')");
    EXPECT_EQ(session.error_of(kDiscover, {"endless"}).sqlstate, "54001");
}

TEST_F(Callers, CursorMayBeClosedEarly) {
    session.run(
        "BEGIN; DECLARE one CURSOR FOR SELECT rhs FROM infine_discover('t');"
        "DECLARE two CURSOR FOR SELECT (infine_discover('t')).rhs;"
        "DECLARE held CURSOR WITH HOLD FOR SELECT rhs FROM infine_discover('t')");
    EXPECT_EQ(session.value("FETCH one"), "c");
    EXPECT_EQ(session.value("FETCH two"), "c");
    session.run("CLOSE one");
    EXPECT_EQ(session.value("FETCH held"), "c");
    session.run("COMMIT");
    EXPECT_EQ(session.value("FETCH held"), "b");
}

TEST_F(Callers, ExceptionHandlerMayCallAgainAndWrite) {
    session.run(
        "DO $$ BEGIN PERFORM infine_discover('SELECT b, 1 / a FROM t');"
        "EXCEPTION WHEN division_by_zero THEN"
        "  CREATE TABLE found AS SELECT lhs, rhs FROM infine_discover('ab');"
        "END $$");
    EXPECT_THAT(session.run("TABLE found"), ElementsAre("{a}|b"));
}

TEST_F(Callers, ProcedureMayCommitBetweenRows) {
    session.run("CREATE TABLE found (rhs text)");
    session.run(
        "DO $$ DECLARE name text; BEGIN FOR name IN SELECT rhs FROM infine_discover('t') LOOP"
        "  INSERT INTO found VALUES (name); COMMIT;"
        "END LOOP; END $$");
    EXPECT_THAT(session.run("TABLE found"), ElementsAre("c", "b"));
}

TEST_F(Callers, LateralRunsOverAListOfViews) {
    EXPECT_THAT(session.run("SELECT viewname, lhs, rhs FROM pg_views,"
                            "  LATERAL infine_discover(format('%I.%I', schemaname, viewname))"
                            " WHERE schemaname = 'public' AND viewname !~ '^infine_' ORDER BY 1"),
                ElementsAre("ab|{a}|b", "bc|{}|c"));
}

}  // namespace
}  // namespace infine::test
