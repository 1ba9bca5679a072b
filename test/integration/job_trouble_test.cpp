// Trouble in the job that verifies a watch is no verdict on the data.
#include <gmock/gmock.h>

#include <string>

#include "integration/support/foreign_database.h"
#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class JobTrouble : public RecordingTest {
  protected:
    JobTrouble() { alice.run(kWatchPairs); }

    void expect_no_verdict() { EXPECT_THAT(session.run("TABLE infine_verdicts"), IsEmpty()); }
};

TEST_F(JobTrouble, ALockTimeoutEndsTheCall) {
    session.run("BEGIN; LOCK pairs");
    alice.run("SET lock_timeout = '20ms'");
    EXPECT_EQ(alice.error_of(kVerify).sqlstate, "55P03");
    expect_no_verdict();
}

TEST_F(JobTrouble, ADeadlockOrALackOfResourcesEndsTheCall) {
    session.run("ALTER TABLE pairs RENAME TO kept");
    for (const std::string sqlstate : {"40P01", "53100", "53200", "53400", "55P03", "58030"}) {
        session.run(
            "CREATE OR REPLACE FUNCTION fail() RETURNS bool LANGUAGE plpgsql AS $$ BEGIN RAISE "
            "SQLSTATE '" +
            sqlstate +
            "'; END $$; CREATE OR REPLACE VIEW pairs AS SELECT * FROM kept WHERE fail();"
            "GRANT SELECT ON pairs TO PUBLIC");
        EXPECT_EQ(alice.error_of(kVerify).sqlstate, sqlstate);
    }
    expect_no_verdict();
}

TEST_F(JobTrouble, TooSmallABudgetEndsTheCall) {
    session.run(
        "INSERT INTO pairs SELECT i, i FROM generate_series(4, 100000) i;"
        "SET infine.max_memory = '64kB'; SET infine.strategy = memory; SET ROLE " +
        alice_role);
    EXPECT_EQ(session.error_of(kVerify).sqlstate, "53200");
    expect_no_verdict();
}

TEST_F(JobTrouble, ATableReloadedAfterTheSnapshotIsNotTakenForEmpty) {
    for (const std::string reload :
         {"TRUNCATE pairs; INSERT INTO pairs VALUES (1, 1), (2, 1)",
          "ALTER TABLE pairs ALTER b TYPE bigint",
          "CREATE TABLE new AS TABLE pairs; DROP TABLE pairs; ALTER TABLE new RENAME TO pairs;"
          "GRANT SELECT ON pairs TO PUBLIC"}) {
        alice.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT");
        session.run(reload);
        EXPECT_EQ(alice.error_of(kVerify).sqlstate, "40001") << reload;
        alice.run("ROLLBACK");
    }
    expect_no_verdict();

    alice.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT");
    session.run("GRANT UPDATE ON pairs TO PUBLIC");
    EXPECT_THAT(alice.run(kVerify), ElementsAre("p|t|"));
}

class ForeignTrouble : public RecordingTest {
  protected:
    ForeignTrouble() {
        link_as_remote(session, remote_database);
        remote.run("CREATE VIEW rows AS SELECT 1 AS id");
        session.run(
            "CREATE FOREIGN TABLE rows (id int) SERVER remote;"
            "SELECT infine_watch('local', 'VALUES (1), (1)', suggest => false);"
            "SELECT infine_watch('remote', 'rows', suggest => false);"
            "SELECT infine_add_rule('local', 'column1'), infine_add_rule('remote', 'id')");
    }

    ScratchDatabase remote_database;
    Connection remote{remote_database.settings()};
};

TEST_F(ForeignTrouble, TheMessageOfAnotherServerIsNotStored) {
    remote.run(
        "CREATE TABLE names AS SELECT 'secret' AS name;"
        "CREATE OR REPLACE VIEW rows AS SELECT name::regclass::int AS id FROM names");
    EXPECT_EQ(session.value("SELECT detail FROM infine_verify('remote')"),
              "the query raises error 42P01: a table does not exist");
}

// postgres_fdw may refuse to commit a transaction that has lost a connection.
TEST_F(ForeignTrouble, WithATransactionForEachProfileALostConnectionSparesTheOthers) {
    remote.run(
        "CREATE OR REPLACE VIEW rows AS SELECT 1 AS id WHERE "
        "pg_terminate_backend(pg_backend_pid())");
    for (const std::string& job :
         session.run("SELECT format('SELECT infine_verify(%L)', profile) FROM infine_watches "
                     "WHERE owner = current_user")) {
        session.send(job);
        session.receive();
    }
    EXPECT_THAT(session.run("SELECT profile FROM infine_alerts WHERE violating_rows > 0"),
                ElementsAre("local"));
    EXPECT_THAT(session.run("SELECT FROM infine_verdicts WHERE passed"), IsEmpty());
}

}  // namespace
}  // namespace infine::test
