// Watched rules between roles and connections: rights, notifications, crashes and dumps.
#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

#include "integration/support/extra_server.h"
#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using Watching = RecordingTest;

TEST_F(Watching, OnlyTheOwnerRunsAQueryAndOnlyReadersSeeItsAlerts) {
    alice.run(kWatchPairs);
    alice.run(kBreak);
    alice.run(kVerify);
    EXPECT_THAT(session.run(kVerify), IsEmpty());
    EXPECT_EQ(session.error_of("SELECT infine_verify('p')").sqlstate, "42704");
    EXPECT_THAT(bob.run(kWatchRows), IsEmpty());
    EXPECT_THAT(bob.run("TABLE infine_alerts"), IsEmpty());
    EXPECT_EQ(bob.error_of("SELECT infine_forget('p', $1)", {alice_role}).sqlstate, "42501");
    session.run("GRANT USAGE ON TYPE infine_all_profiles TO " + bob_role);
    EXPECT_EQ(bob.value("SELECT owner, lhs, rhs, subquery FROM infine_alerts"),
              alice_role + "|{a}|b|pairs");
}

TEST_F(Watching, AStoredQueryCannotReturnToTheSessionsRole) {
    alice.run(kWatchPairs);
    session.run(
        "ALTER TABLE pairs RENAME TO kept;"
        "CREATE VIEW pairs AS SELECT a, set_config('role', 'none', false) AS b FROM kept;"
        "GRANT SELECT ON pairs TO PUBLIC; SET ROLE " +
        alice_role);
    EXPECT_THAT(session.value(kVerify), HasSubstr("p|f|a row raises error 42501"));
    EXPECT_EQ(session.value("SELECT current_user"), alice_role);
}

TEST_F(Watching, ARevokedGrantFailsOneProfileAndACancelFailsAll) {
    alice.run(kWatchPairs);
    alice.run(
        "SELECT infine_watch('q', 'SELECT 1 AS a', suggest => false); SELECT infine_add_rule('q', "
        "'a')");
    session.run("REVOKE SELECT ON pairs FROM PUBLIC");
    EXPECT_THAT(alice.run(kVerify), ElementsAre("p|f|permission denied for table pairs", "q|t|"));

    const auto before = session.run(kWatchRows);
    session.run("GRANT SELECT ON pairs TO PUBLIC; BEGIN; LOCK pairs");
    alice.run("SET statement_timeout = '100ms'");
    EXPECT_EQ(alice.error_of(kVerify).sqlstate, "57014");
    EXPECT_EQ(session.run(kWatchRows), before);
}

TEST_F(Watching, NotifiesOnlyWhenAVerdictTurns) {
    alice.run(kWatchPairs);
    const std::string id = alice.value("SELECT rule_id FROM infine_rules");
    alice.run("LISTEN infine");
    const auto notified_after = [&](const std::string& change) {
        session.run(change);
        alice.run(kVerify);
        return alice.take_notifications();
    };
    EXPECT_THAT(notified_after("SELECT"), IsEmpty());
    EXPECT_THAT(notified_after(kBreak), ElementsAre(id));
    EXPECT_THAT(notified_after(kBreak), IsEmpty());
    EXPECT_THAT(notified_after("DELETE FROM pairs WHERE a = 1"), ElementsAre(id));
}

TEST_F(Watching, ConcurrentVerificationsTakeTurns) {
    alice.run(kWatchPairs);
    Connection second(database.settings() + " user=" + alice_role);
    alice.run("BEGIN");
    alice.run(kVerify);
    second.run("BEGIN ISOLATION LEVEL REPEATABLE READ");
    second.send(kVerify);
    session.wait_until("SELECT EXISTS (SELECT FROM pg_locks WHERE pid = $1 AND NOT granted)",
                       {second.backend_pid()});
    alice.run("COMMIT");
    EXPECT_THAT(second.receive().rows(), ElementsAre("p|t|"));
    second.run("COMMIT");
    EXPECT_EQ(alice.value("SELECT count(*) FROM infine_verdicts"), "2");
}

TEST_F(Watching, ADumpIsWholeOrFails) {
    alice.run(kWatchPairs);
    alice.run(kVerify);
    const ScratchDatabase copy;
    const auto succeeds = [](const std::string& command) {
        return std::system(command.c_str()) == 0;  // NOLINT(cert-env33-c)
    };
    const std::string dump = "pg_dump " + database.name();
    EXPECT_FALSE(succeeds(dump + " --enable-row-security -U " + bob_role + " >/dev/null 2>&1"));
    ASSERT_TRUE(succeeds(dump + " | psql -X -q -o /dev/null -v ON_ERROR_STOP=1 " + copy.name()));
    Connection restored(copy.settings() + " user=" + alice_role);
    EXPECT_EQ(restored.run(kWatchRows), alice.run(kWatchRows));
    restored.run("SELECT infine_add_rule('p', 'a')");
    EXPECT_EQ(restored.value("SELECT count(DISTINCT rule_id) FROM infine_rules"), "2");
}

TEST(WatchingCrash, LeavesNoPartialVerdictsAndAStandbyCanAssert) {
    ExtraServer server({});
    Connection superuser(server.settings());
    superuser.run(std::string("CREATE EXTENSION infine;") + kCreatePairs + ";" + kWatchPairs + ";" +
                  kBreak);
    superuser.run(
        "CREATE FUNCTION gate(bool) RETURNS bool IMMUTABLE LANGUAGE plpgsql"
        "  AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END $$;"
        "CREATE INDEX ON infine_watch_verdicts (gate(passed)); SELECT pg_advisory_lock(1)");
    const auto before = superuser.run(kWatchRows);
    Connection verifier(server.settings());
    verifier.send(kVerify);
    superuser.wait_until("SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted)");
    // A commit flushes the log, so that recovery replays the half-written verdicts.
    superuser.run("CREATE TABLE flushed ()");
    server.kill();
    server.start();
    EXPECT_EQ(Connection(server.settings()).run(kWatchRows), before);

    const ExtraServer standby({.standby_of = server.socket_directory()});
    Connection reader(standby.settings());
    EXPECT_EQ(reader.error_of("SELECT infine_assert('pairs', 'a', 'b')").sqlstate, "23514");
    EXPECT_EQ(reader.error_of(kVerify).sqlstate, "25006");
}

}  // namespace
}  // namespace infine::test
