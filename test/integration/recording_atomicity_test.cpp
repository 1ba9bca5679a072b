// A run is stored whole or not at all, and concurrent runs take turns.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "integration/support/extra_server.h"
#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr const char* kIsWaiting =
    "SELECT EXISTS (SELECT FROM pg_locks WHERE pid = $1 AND NOT granted)";

// It waits while the session that runs this holds its advisory lock.
constexpr const char* kCreateGate =
    "CREATE FUNCTION gate(text) RETURNS bool IMMUTABLE LANGUAGE plpgsql"
    "  AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END $$;"
    "SELECT pg_advisory_lock(1)";

// Leaves `recorder` waiting with a second run half written, and returns the rows before that.
std::vector<std::string> stop_halfway(Connection& superuser, Connection& recorder) {
    recorder.run(kRecord);
    recorder.run(kBreak);
    superuser.run(kCreateGate);
    superuser.run("CREATE INDEX ON infine_run_changes (gate(rhs))");
    std::vector<std::string> before = superuser.run(kStoredRows);
    recorder.send("SELECT infine_record('p', 'pairs', keep => 1)");
    superuser.wait_until(kIsWaiting, {recorder.backend_pid()});
    return before;
}

using RecordingAtomicity = RecordingTest;

TEST_F(RecordingAtomicity, ACancelOrAnErrorLeavesEarlierRuns) {
    const auto before = stop_halfway(session, alice);
    alice.cancel();
    EXPECT_EQ(alice.receive().error().value_or(Report{}).sqlstate, "57014");
    EXPECT_EQ(session.run(kStoredRows), before);

    session.run("SELECT pg_advisory_unlock(1)");
    EXPECT_EQ(alice.error_of("SELECT infine_record('p', 'pairs', keep => 1) / 0").sqlstate,
              "22012");
    EXPECT_EQ(session.run(kStoredRows), before);

    alice.run(kRecord);
    EXPECT_EQ(alice.value("SELECT change FROM infine_changes"), "broken");
}

TEST(RecordingCrash, LeavesEarlierRunsAndAStandbyShowsThem) {
    ExtraServer server({});
    Connection superuser(server.settings());
    superuser.run("CREATE EXTENSION infine");
    superuser.run(kCreatePairs);
    Connection recorder(server.settings());
    const auto before = stop_halfway(superuser, recorder);
    // A commit flushes the log, so that recovery replays the half-written run.
    superuser.run("CREATE TABLE flushed ()");
    server.kill();
    server.start();

    Connection after(server.settings());
    EXPECT_EQ(after.run(kStoredRows), before);
    after.run(kRecord);
    EXPECT_EQ(after.value("SELECT change FROM infine_changes"), "broken");

    const ExtraServer standby({.standby_of = server.socket_directory()});
    Connection reader(standby.settings());
    EXPECT_EQ(reader.run(kStoredRows), after.run(kStoredRows));
    const Report error = reader.error_of("SELECT infine_record('p', 'missing')");
    EXPECT_EQ(error.sqlstate, "25006");
    EXPECT_THAT(error.hint, HasSubstr("primary"));
}

TEST_F(RecordingAtomicity, ARunIsComparedWithOneThatItsSnapshotCannotSee) {
    Connection second(database.settings() + " user=" + alice_role);
    for (const std::string level : {"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"}) {
        SCOPED_TRACE(level);
        alice.run("BEGIN ISOLATION LEVEL " + level);
        const std::string first_id = alice.value(kRecord);
        second.run("BEGIN ISOLATION LEVEL " + level);
        second.send("SELECT infine_record('p', 'TABLE pairs UNION VALUES (1, 2)', keep => 2)");
        session.wait_until(kIsWaiting, {second.backend_pid()});
        alice.run("COMMIT");
        const std::string second_id = second.receive().rows().at(0);
        second.run("COMMIT");

        EXPECT_THAT(alice.run("SELECT run_id FROM infine_runs ORDER BY 1"),
                    ElementsAre(first_id, second_id));
        EXPECT_EQ(alice.value("SELECT run_id, change FROM infine_changes WHERE is_latest"),
                  second_id + "|broken");
    }
}

TEST_F(RecordingAtomicity, NeitherADiscoveryNorAnotherRoleBlocksAProfile) {
    session.run(kCreateGate);
    Connection slow(database.settings() + " user=" + alice_role);
    slow.send("SELECT infine_record('p', 'SELECT * FROM pairs WHERE gate(a::text)')");
    session.wait_until(kIsWaiting, {slow.backend_pid()});
    bob.run("BEGIN");
    bob.run(kRecord);

    EXPECT_EQ(alice.value(kRecord), "2");
    session.run("SELECT pg_advisory_unlock(1)");
    EXPECT_THAT(slow.receive().rows(), ElementsAre("3"));
}

}  // namespace
}  // namespace infine::test
