// pg_dump and pg_restore keep the runs, in whatever schema the extension is.

#include <gmock/gmock.h>

#include <cstdio>
#include <cstdlib>
#include <string>

#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

using ::testing::IsEmpty;

constexpr const char* kSchema = R"("Odd ""one's"" $$ \ schema")";

class RecordingDump : public RecordingTest {
  protected:
    RecordingDump() {
        session.run("DROP EXTENSION infine; CREATE SCHEMA " + schema +
                    "; CREATE EXTENSION infine SCHEMA " + schema + "; GRANT USAGE ON SCHEMA " +
                    schema + " TO PUBLIC; SET search_path = " + schema);
        const std::string record = "SELECT " + schema + ".infine_record('p', 'public.pairs')";
        alice.run("SET search_path = ''");
        alice.run(record);
        alice.run(kBreak);
        alice.run(record);
        session.run("ALTER DATABASE " + database.name() + " OWNER TO " + bob_role);
    }

    void TearDown() override { std::remove(archive.c_str()); }

    static bool succeeds(const std::string& command) {
        return std::system(command.c_str()) == 0;  // NOLINT(cert-env33-c)
    }

    bool dump(const std::string& options) {
        return succeeds("pg_dump -Fc -f '" + archive + "' " + database.name() + " " + options);
    }

    void restore() {
        ASSERT_TRUE(
            succeeds("pg_restore --exit-on-error -j 2 -d " + copy.name() + " '" + archive + "'"));
        restored.run("SET search_path = public, " + schema);
    }

    void let_bob_read_all() {
        session.run("GRANT USAGE ON TYPE infine_all_profiles TO " + bob_role);
    }

    void expect_a_whole_copy() {
        restore();
        restored.run("SET ROLE " + bob_role);
        EXPECT_EQ(restored.run(kStoredRows), session.run(kStoredRows));
        restored.run("SET ROLE " + alice_role);
        EXPECT_EQ(restored.value(kRecord), "3");
        EXPECT_EQ(restored.value("SELECT run_id, is_latest, change FROM infine_changes"),
                  "2|f|broken");
    }

    std::string schema = kSchema;
    std::string archive = ::testing::TempDir() + database.name() + ".dump";
    ScratchDatabase copy;
    Connection restored{copy.settings()};
};

TEST_F(RecordingDump, KeepsRunsOwnersTheSequenceAndADashboardsGrant) {
    let_bob_read_all();
    ASSERT_TRUE(dump(""));
    expect_a_whole_copy();
}

TEST_F(RecordingDump, ByTheDatabasesOwnerIsWholeOrFails) {
    const std::string options = "--enable-row-security -U " + bob_role;
    EXPECT_FALSE(dump(options + " 2>/dev/null"));
    let_bob_read_all();
    ASSERT_TRUE(dump(options));
    expect_a_whole_copy();
}

TEST_F(RecordingDump, IsWholeOrFailsAfterTheSchemaIsRenamed) {
    const std::string renamed = R"("%s 'other'")";
    session.run("ALTER SCHEMA " + schema + " RENAME TO " + renamed +
                "; SET search_path = " + renamed);
    schema = renamed;
    const std::string options = "--enable-row-security -U " + bob_role;
    EXPECT_FALSE(dump(options + " 2>/dev/null"));
    EXPECT_FALSE(dump(options + " --inserts 2>/dev/null"));
    let_bob_read_all();
    ASSERT_TRUE(dump(options + " --inserts"));
    ASSERT_TRUE(dump(""));
    expect_a_whole_copy();
}

TEST_F(RecordingDump, NeedsNoGrantForARoleThatSeesEveryRun) {
    session.run("GRANT " + alice_role + " TO " + bob_role);
    ASSERT_TRUE(dump("--enable-row-security -U " + bob_role));
    expect_a_whole_copy();
}

TEST_F(RecordingDump, ByTheDatabasesOwnerCanLeaveOutTheRuns) {
    ASSERT_TRUE(dump("--exclude-table-data='*.infine_*' -U " + bob_role));
    restore();
    EXPECT_THAT(restored.run(kStoredRows), IsEmpty());
    EXPECT_EQ(restored.value("SELECT count(*) FROM pairs"), "4");
}

}  // namespace
}  // namespace infine::test
