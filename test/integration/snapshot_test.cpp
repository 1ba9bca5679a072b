// A call sees one instant, and disturbs nobody.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "integration/support/extension_fixture.h"
#include "integration/support/extra_server.h"

namespace infine::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;

constexpr const char* kJoin = "SELECT a, b FROM l JOIN r USING (k)";

// The join has three rows as long as both tables are read at the same instant.
class Snapshot : public ExtensionTest {
  protected:
    Snapshot() {
        session.run(
            "CREATE TABLE l (k int PRIMARY KEY, a int); CREATE TABLE r (k int PRIMARY KEY, b int);"
            "INSERT INTO l VALUES (1, 1), (2, 2), (3, 3);"
            "INSERT INTO r VALUES (1, 1), (2, 1), (3, 2)");
        answer = session.run(kDiscover, {kJoin});
        EXPECT_THAT(answer, ElementsAre(::testing::StartsWith("{a}|b|")));
    }

    void wait_until_blocked() {
        writer.wait_until("SELECT cardinality(pg_blocking_pids($1)) > 0", {session.backend_pid()});
    }

    std::vector<std::string> answer;
    Connection writer{database.settings()};
};

TEST_F(Snapshot, WriterCommittingAllTheWhileChangesNoAnswer) {
    writer.send(
        "DO $$ BEGIN LOOP"
        "  UPDATE l SET k = k + 3; UPDATE r SET k = k + 3; COMMIT; PERFORM pg_sleep(0.0001);"
        "END LOOP; END $$");
    while (session.value("SELECT min(k) > 900 FROM l") == "f") {
        ASSERT_EQ(session.run(kDiscover, {kJoin}), answer);
    }
    writer.cancel();
    EXPECT_EQ(writer.receive().error().value_or(Report{}).sqlstate, "57014");
}

TEST_F(Snapshot, CommitBetweenTwoReadsIsNotSeen) {
    session.run(
        "CREATE FUNCTION pause(int) RETURNS bool STABLE LANGUAGE plpgsql"
        "  AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END $$");
    const std::string paused = std::string(kJoin) + " WHERE pause(a) AND pause(b)";
    const std::vector<std::string> before = session.run(kDiscover, {paused});
    writer.run("SELECT pg_advisory_lock(1)");
    session.send(kDiscover, {paused});
    wait_until_blocked();
    writer.run("UPDATE l SET k = k + 3; UPDATE r SET k = k + 3, b = 0");
    writer.run("SELECT pg_advisory_unlock(1)");
    EXPECT_EQ(session.receive().rows(), before);
    EXPECT_NE(session.run(kDiscover, {paused}), before);
}

// To a snapshot from before it, a table that was emptied and filled again has no rows at all.
TEST_F(Snapshot, TableReloadedWhileTheCallWaitsIsNotSeenEmpty) {
    writer.run("BEGIN; TRUNCATE r; INSERT INTO r VALUES (4, 1), (5, 1), (6, 2)");
    session.send(kDiscover, {kJoin});
    wait_until_blocked();
    writer.run("UPDATE l SET k = k + 3; COMMIT");
    EXPECT_EQ(session.receive().rows(), answer);
    EXPECT_THAT(session.take_notices(), ::testing::IsEmpty());
}

// The grouping fails on a row that the query drops, so its rows cannot be kept for a second read.
TEST_F(Snapshot, OpaqueStepThatRunsAgainScansFromTheStart) {
    session.run(
        "CREATE FUNCTION inverse(int) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN"
        "  RAISE NOTICE '%', current_setting('synchronize_seqscans'); RETURN 2 / ($1 - 1); END $$");
    session.run("BEGIN");
    EXPECT_THAT(discover("SELECT a, i FROM l JOIN (SELECT k, inverse(k) AS i FROM r GROUP BY k) g"
                         " USING (k) WHERE g.k > 1"),
                ::testing::SizeIs(2));
    EXPECT_THAT(session.take_notices(), Contains(::testing::Field(&Report::message, "off")));
    EXPECT_EQ(session.value("SHOW synchronize_seqscans"), "on");
}

TEST_F(Snapshot, SeesItsOwnUncommittedRowsAndNobodyElses) {
    writer.run("BEGIN; INSERT INTO l VALUES (9, 1)");
    session.run("BEGIN");
    EXPECT_THAT(discover("l"), Contains("{a} -> k: base"));
    session.run("SAVEPOINT s; INSERT INTO l VALUES (4, 1)");
    EXPECT_THAT(discover("l"), ElementsAre("{k} -> a: base"));
    session.run("ROLLBACK TO s");
    EXPECT_THAT(discover("l"), Contains("{a} -> k: base"));
}

TEST_F(Snapshot, RunsInAReadOnlyTransactionAndWritesNothing) {
    for (const std::string level : {"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"}) {
        session.run("BEGIN READ ONLY, ISOLATION LEVEL " + level);
        EXPECT_EQ(session.run(kDiscover, {kJoin}), answer);
        EXPECT_EQ(session.value("SELECT pg_current_xact_id_if_assigned() IS NULL"), "t");
        EXPECT_EQ(session.value("SHOW transaction_read_only"), "on");
        session.run("COMMIT");
    }
}

TEST_F(Snapshot, TakesNoLockAboveAccessShare) {
    session.run("CREATE VIEW v AS " + std::string(kJoin) + " WHERE a IN (SELECT max(k) FROM r)");
    // This mode conflicts with all others, so even a brief stronger lock would time out.
    writer.run("BEGIN; LOCK l, r, v IN EXCLUSIVE MODE");
    session.run("SET lock_timeout = '1s'; BEGIN");
    discover("v");
    EXPECT_THAT(writer.run("SELECT DISTINCT mode FROM pg_locks"
                           " WHERE pid = $1 AND locktype <> 'virtualxid'",
                           {session.backend_pid()}),
                ElementsAre("AccessShareLock"));
}

TEST_F(Snapshot, PolicyThatLocksRowsIsRefused) {
    session.run(
        "ALTER TABLE l ENABLE ROW LEVEL SECURITY; GRANT ALL ON l, r TO PUBLIC;"
        "CREATE POLICY locking ON l USING (k IN (SELECT k FROM r FOR UPDATE))");
    session.run("SET ROLE " + database.create_role());
    EXPECT_EQ(session.error_of(kDiscover, {"l"}).sqlstate, "0A000");
}

TEST_F(Snapshot, RunsOnAHotStandby) {
    ExtraServer standby({.standby_of = main_socket_directory()});
    const auto expect_same_answers = [&] {
        Connection reader(standby.settings(database.name()));
        EXPECT_EQ(reader.value("SELECT pg_is_in_recovery()"), "t");
        EXPECT_EQ(reader.run(kDiscover, {kJoin}), answer);
        // The spool of the WITH query goes to a temporary file.
        const std::string spooled =
            "WITH w AS (SELECT n % 3 + 1 AS k, n FROM generate_series(1, 20000) n LIMIT 20000)"
            "SELECT n, a FROM w JOIN l USING (k) WHERE n > 1";
        reader.run("SET work_mem = '64kB'");
        EXPECT_EQ(reader.run(kDiscover, {spooled}), session.run(kDiscover, {spooled}));
    };
    expect_same_answers();
    standby.kill();
    standby.start();
    expect_same_answers();
    standby.stop();
    EXPECT_THROW(Connection(standby.settings()), std::runtime_error);
}

}  // namespace
}  // namespace infine::test
