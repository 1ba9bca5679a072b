// Who may see and change a profile, and which calls are refused.

#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

constexpr const char* kDenied = "42501";
constexpr const char* kForget = "SELECT infine_forget('p', $1)";

class RecordingAccess : public RecordingTest {
  protected:
    RecordingAccess() {
        alice.run(kRecord);
        alice.run(kBreak);
        alice.run(kRecord);
    }
};

TEST_F(RecordingAccess, ARoleHasItsOwnProfilesAndThoseOfItsGroups) {
    EXPECT_THAT(bob.run(kStoredRows), IsEmpty());
    EXPECT_THAT(bob.run("TABLE infine_changes"), IsEmpty());
    EXPECT_EQ(bob.error_of(kForget, {alice_role}).sqlstate, kDenied);
    bob.run("SELECT infine_record('p', 'SELECT 1', keep => 1)");
    EXPECT_THAT(bob.run("SELECT owner FROM infine_latest"), ElementsAre(bob_role));
    EXPECT_EQ(bob.value("SELECT infine_forget('p')"), "1");

    session.run("GRANT " + alice_role + " TO " + bob_role);
    EXPECT_EQ(bob.run(kStoredRows), session.run(kStoredRows));
    EXPECT_EQ(bob.value(kForget, {alice_role}), "2");
}

TEST_F(RecordingAccess, AMemberThatMustSetTheRoleHasItsProfilesToo) {
    session.run("ALTER ROLE " + bob_role + " NOINHERIT; GRANT " + alice_role + " TO " + bob_role);
    EXPECT_EQ(bob.run(kStoredRows), session.run(kStoredRows));
    EXPECT_EQ(bob.value(kForget, {alice_role}), "2");
}

TEST_F(RecordingAccess, ADashboardRoleReadsAllAndChangesNothing) {
    session.run("GRANT USAGE ON TYPE infine_all_profiles TO " + bob_role);
    EXPECT_EQ(bob.run(kStoredRows), session.run(kStoredRows));
    EXPECT_EQ(bob.value("SELECT change FROM infine_changes"), "broken");
    EXPECT_EQ(bob.error_of(kForget, {alice_role}).sqlstate, kDenied);
}

TEST_F(RecordingAccess, OnlyTheFunctionsWrite) {
    for (const char* statement :
         {"INSERT INTO infine_results TABLE infine_results", "UPDATE infine_runs SET owner = 'x'",
          "DELETE FROM infine_run_changes", "LOCK infine_runs IN SHARE MODE; SELECT",
          "SELECT FROM infine_runs FOR SHARE", "SELECT setval('infine_runs_run_id_seq', 1)"}) {
        EXPECT_EQ(alice.error_of(statement).sqlstate, kDenied) << statement;
    }
}

TEST_F(RecordingAccess, TheQueryHasOnlyTheCallersPrivileges) {
    session.run("CREATE TABLE secret (a int)");
    EXPECT_EQ(bob.error_of("SELECT infine_record('p', 'secret')").sqlstate, kDenied);
    bob.run("SELECT infine_record('p', 'SELECT * FROM pairs WHERE current_user = session_user')");
    EXPECT_EQ(bob.value("SELECT row_count FROM infine_runs"), "4");
}

TEST_F(RecordingAccess, StoringRunsNoneOfTheCallersCode) {
    session.run("GRANT ALL ON ALL TABLES IN SCHEMA public TO " + bob_role);
    bob.run(
        "CREATE FUNCTION pg_temp.fail() RETURNS trigger LANGUAGE plpgsql"
        "  AS $$ BEGIN RAISE 'ran'; END $$;"
        "CREATE TRIGGER fail BEFORE INSERT OR DELETE ON infine_runs"
        "  FOR EACH ROW EXECUTE FUNCTION pg_temp.fail();"
        "CREATE TEMP TABLE infine_runs (LIKE infine_runs)");
    bob.run(kRecord);
    EXPECT_THAT(bob.run("TABLE pg_temp.infine_runs"), IsEmpty());
    EXPECT_EQ(bob.value("SELECT owner FROM public.infine_runs"), bob_role);
    EXPECT_EQ(bob.value("SELECT infine_forget('p')"), "1");
}

TEST_F(RecordingAccess, ADroppedOrRenamedOwnerBreaksNoReader) {
    bob.run(kRecord);
    session.run("BEGIN; ALTER ROLE " + alice_role + " RENAME TO " + alice_role + "_renamed");
    session.run("SET LOCAL ROLE " + bob_role);
    EXPECT_EQ(session.value("SELECT owner FROM infine_runs"), bob_role);
    session.run("ROLLBACK");

    session.run("DROP ROLE " + alice_role);
    EXPECT_EQ(bob.value("SELECT owner FROM infine_runs"), bob_role);
    EXPECT_EQ(bob.error_of(kForget, {alice_role}).sqlstate, kDenied);
    EXPECT_EQ(session.value(kForget, {alice_role}), "2");
}

TEST_F(RecordingAccess, BadArgumentsGetACodeAndAHint) {
    for (const auto& [call, sqlstate] : {std::pair{"infine_record(NULL, 'pairs')", "22004"},
                                         {"infine_record('', 'pairs')", "22023"},
                                         {"infine_record(repeat('p', 1001), 'pairs')", "42622"},
                                         {"infine_record('p', NULL)", "22004"},
                                         {"infine_record('p', 'pairs', 'some')", "22023"},
                                         {"infine_record('p', 'pairs', max_lhs => -1)", "22023"},
                                         {"infine_record('p', 'pairs', keep => 0)", "22023"},
                                         {"infine_forget(NULL)", "22004"},
                                         {"infine_forget('p', NULL)", "22004"},
                                         {"infine_forget('unknown')", "42704"}}) {
        const Report error = alice.error_of(std::string("SELECT ") + call);
        EXPECT_EQ(error.sqlstate, sqlstate) << call;
        EXPECT_NE(error.hint, "") << call;
    }
}

TEST_F(RecordingAccess, AReadOnlyTransactionIsRefusedBeforeTheQueryIsRead) {
    // A recorded query is read-only too.
    EXPECT_EQ(alice.error_of("SELECT infine_record('q', $1)", {kRecord}).sqlstate, "25006");
    alice.run("SET default_transaction_read_only = on");
    EXPECT_EQ(alice.error_of("SELECT infine_record('p', 'missing')").sqlstate, "25006");
    EXPECT_EQ(alice.error_of("SELECT infine_forget('p')").sqlstate, "25006");
}

TEST_F(RecordingAccess, AnAlteredTableIsRefusedUntilTheHintIsFollowed) {
    struct Alteration {
        const char* change;
        const char* hint;
        const char* undo;
    };
    int runs = 2;
    for (const auto& [change, hint, undo] : std::initializer_list<Alteration>{
             {"TABLE infine_results ADD note text DEFAULT 'n'", "added column \"note\"",
              "TABLE infine_results DROP note"},
             {"TABLE infine_runs ADD note int NOT NULL DEFAULT 1", "added column \"note\"",
              "TABLE infine_runs DROP note"},
             {"TABLE infine_runs ALTER row_count TYPE int", "\"row_count\" back to bigint",
              "TABLE infine_runs ALTER row_count TYPE bigint"},
             {"TABLE infine_results RENAME TO old", "its name",
              "TABLE old RENAME TO infine_results"},
             {"INDEX infine_runs_by_profile RENAME TO old", "its name",
              "INDEX old RENAME TO infine_runs_by_profile"}}) {
        session.run(std::string("ALTER ") + change);
        const Report error = alice.error_of(kRecord);
        EXPECT_EQ(error.sqlstate, "55000") << change;
        EXPECT_THAT(error.hint, ::testing::HasSubstr(hint));
        session.run(std::string("ALTER ") + undo);
        alice.run(kRecord);
        EXPECT_EQ(alice.value("SELECT count(*) FROM infine_runs"), std::to_string(++runs));
    }
    EXPECT_EQ(alice.value("SELECT change FROM infine_changes"), "broken");
    EXPECT_EQ(alice.value("SELECT infine_forget('p')"), std::to_string(runs));

    session.run("ALTER TABLE infine_runs DROP duration");
    EXPECT_THAT(alice.error_of(kRecord).hint, ::testing::HasSubstr("column number 8"));
}

}  // namespace
}  // namespace infine::test
