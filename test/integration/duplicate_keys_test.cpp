// The planner trusts a primary key even where an old snapshot sees two rows with one key.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "integration/support/extension_fixture.h"
#include "integration/support/foreign_database.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

constexpr const char* kKeyedTable =
    "CREATE TABLE keyed (id int PRIMARY KEY, v int);"
    "INSERT INTO keyed VALUES (1, 1), (2, 2), (3, 3); ANALYZE keyed";

// Its parameter is the strategy.
class DuplicateKeys : public ExtensionTest, public ::testing::WithParamInterface<const char*> {
  protected:
    DuplicateKeys() {
        session.run(
            "CREATE TABLE refs AS SELECT n, n % 3 + 1 AS id FROM generate_series(1, 30) n;"
            "ANALYZE refs; SET infine.sample_rows = 2; SET infine.strategy = " +
            std::string(GetParam()));
    }

    // Leaves the session in a transaction that sees both (1, 1) and (1, 9).
    void duplicate_the_key(const ScratchDatabase& home, const std::string& isolation) {
        session.run("BEGIN ISOLATION LEVEL " + isolation + "; TABLE keyed");
        Connection(home.settings()).run("DELETE FROM keyed WHERE id = 1");
        session.run("INSERT INTO keyed VALUES (1, 9)");
        ASSERT_THAT(session.run("SELECT v FROM keyed WHERE id + 0 = 1"), ElementsAre("1", "9"));
    }

    void duplicate_a_local_key() {
        session.run(kKeyedTable);
        duplicate_the_key(database, "REPEATABLE READ");
    }

    std::vector<std::string> keys(const std::string& query) {
        return session.run("SELECT columns FROM infine_keys($1)", {query});
    }

    std::string check(const std::string& query, const std::string& lhs, const std::string& rhs) {
        return session.value(
            "SELECT holds, violating_groups, violating_rows FROM infine_check($1, ARRAY[$2], $3)",
            {query, lhs, rhs});
    }

    void expect_both_rows_count() {
        EXPECT_THAT(discover("keyed"), ElementsAre("{v} -> id: base"));
        EXPECT_THAT(keys("keyed"), ElementsAre("{v}"));
        EXPECT_EQ(check("keyed", "id", "v"), "f|1|2");
    }
};

TEST_P(DuplicateKeys, BothRowsCountInATable) {
    duplicate_a_local_key();
    expect_both_rows_count();
}

TEST_P(DuplicateKeys, BothRowsArePartnersInAJoin) {
    duplicate_a_local_key();
    const std::string join = "SELECT n, id, v FROM refs JOIN keyed USING (id)";
    EXPECT_THAT(discover(join), ElementsAre("{n} -> id: base", "{v} -> id: base"));
    EXPECT_THAT(keys(join), ElementsAre("{n,v}"));
    EXPECT_EQ(check(join, "n", "v"), "f|10|20");
}

TEST_P(DuplicateKeys, LeftJoinThatGivesNoColumnStillRepeatsRows) {
    duplicate_a_local_key();
    const std::string join = "SELECT n, id FROM refs LEFT JOIN keyed USING (id)";
    EXPECT_THAT(keys(join), IsEmpty());
    EXPECT_EQ(check(join, "id", "n"), "f|3|40");
}

// postgres_fdw reads under REPEATABLE READ, whatever the local level is.
TEST_P(DuplicateKeys, BothRowsCountInAForeignTable) {
    const ScratchDatabase remote;
    Connection(remote.settings()).run(kKeyedTable);
    link_as_remote(session, remote);
    // Without statistics, grouping seems to save rows, so the remote server does it.
    session.run("CREATE FOREIGN TABLE keyed (id int, v int) SERVER remote");
    duplicate_the_key(remote, "READ COMMITTED");
    expect_both_rows_count();
    session.run("ROLLBACK");
}

INSTANTIATE_TEST_SUITE_P(Strategies, DuplicateKeys, ::testing::Values("memory", "database"));

}  // namespace
}  // namespace infine::test
