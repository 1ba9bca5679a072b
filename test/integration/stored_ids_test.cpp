// Stored rows stay their owner's, whatever the sequences say and whatever has been granted.
#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class StoredIds : public RecordingTest {
  protected:
    StoredIds() {
        alice.run(kRecord);
        alice.run(kBreak);
        alice.run(kRecord);
        alice.run(std::string(kWatchPairs) + "; SELECT infine_verify()");
    }

    void restart_sequences() {
        session.run(
            "ALTER SEQUENCE infine_watch_id_seq RESTART;"
            "ALTER SEQUENCE infine_runs_run_id_seq RESTART");
    }
};

TEST_F(StoredIds, ASequenceThatIsBehindTakesNothingFromAnotherRole) {
    const auto runs = alice.run(kStoredRows);
    const auto watches = alice.run(kWatchRows);
    restart_sequences();
    bob.run(kWatchPairs);
    EXPECT_THAT(bob.run("TABLE infine_watch_verdicts"), IsEmpty());
    EXPECT_EQ(bob.value(kRecord), "3");
    EXPECT_EQ(session.value("SELECT count(DISTINCT rule_id) FROM infine_rules"), "2");
    bob.run("SELECT infine_forget('p')");
    EXPECT_EQ(alice.run(kStoredRows), runs);
    EXPECT_EQ(alice.run(kWatchRows), watches);
}

TEST_F(StoredIds, RowsWithoutTheirRunOrWatchAreNotAdopted) {
    session.run("TRUNCATE infine_runs, infine_watches");
    restart_sequences();
    bob.run("SELECT infine_watch('q', 'VALUES (1), (1)', suggest => false)");
    bob.run("SELECT infine_record('q', 'VALUES (1), (2)')");
    EXPECT_THAT(
        bob.run("SELECT FROM infine_watch_rules UNION ALL SELECT FROM infine_watch_verdicts "
                "UNION ALL SELECT FROM infine_results UNION ALL SELECT FROM infine_changes"),
        IsEmpty());
}

TEST_F(StoredIds, ANewRuleDoesNotInheritTheHistoryOfOneThatIsGone) {
    session.run(
        "SELECT setval('infine_watch_id_seq', min(rule_id), false) FROM infine_watch_rules;"
        "DELETE FROM infine_watch_rules");
    alice.run("SELECT infine_add_rule('p', 'b')");
    EXPECT_THAT(alice.run("TABLE infine_verdicts"), IsEmpty());
}

TEST_F(StoredIds, ALaterRunIsTheLatestAfterARestoreOfTheRowsAlone) {
    session.run("SELECT setval('infine_runs_run_id_seq', 1000000000000)");
    alice.run(kRecord);
    const ScratchDatabase copy;
    Connection restored(copy.settings());
    restored.run(std::string("CREATE EXTENSION infine;") + kCreatePairs);
    const std::string command = "pg_dump --data-only -T pairs -T '*_seq' " + database.name() +
                                " | psql -X -q -o /dev/null -v ON_ERROR_STOP=1 " + copy.name();
    ASSERT_EQ(std::system(command.c_str()), 0);  // NOLINT(cert-env33-c)
    restored.run("SET ROLE " + bob_role + ";" + kWatchPairs + "; SET ROLE " + alice_role);
    EXPECT_EQ(restored.run(kWatchRows), alice.run(kWatchRows));
    EXPECT_EQ(restored.value(kRecord), "1000000000002");
}

TEST_F(StoredIds, DefaultPrivilegesGiveNoRightToChangeAProfile) {
    session.run("DROP EXTENSION infine; ALTER ROLE " + bob_role +
                " BYPASSRLS; ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO " + bob_role +
                "; CREATE EXTENSION infine VERSION '0.1.0'; ALTER EXTENSION infine UPDATE");
    alice.run(std::string(kWatchPairs) + ";" + kRecord);
    const std::string replace_trigger =
        "CREATE OR REPLACE TRIGGER guard_statements BEFORE UPDATE ON infine_watches FOR EACH ROW "
        "EXECUTE FUNCTION suppress_redundant_updates_trigger();";
    for (const std::string& statement : std::vector<std::string>{
             "UPDATE infine_watches SET query = 'SELECT 1'",
             "UPDATE infine_watch_settings SET setting = 'x'", "DELETE FROM infine_watch_rules",
             "INSERT INTO infine_results TABLE infine_results", "TRUNCATE infine_runs",
             replace_trigger + "UPDATE infine_watches SET query = 'SELECT 1'"}) {
        EXPECT_EQ(bob.error_of(statement).sqlstate, "42501") << statement;
    }
    EXPECT_THAT(bob.run("SELECT query FROM infine_watches"), ElementsAre("TABLE public.pairs"));
}

}  // namespace
}  // namespace infine::test
