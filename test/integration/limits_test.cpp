#include <gmock/gmock.h>

#include <string>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::SizeIs;

using Limits = ExtensionTest;

TEST_F(Limits, MemoryBudgetIsOneGigabyteByDefault) {
    expect_session_is_usable();
    EXPECT_EQ(session.value("SHOW infine.max_memory"), "1GB");
}

TEST_F(Limits, CallOverTheMemoryBudgetIsRefusedAndFreesItsMemory) {
    session.run(
        "CREATE TABLE big AS"
        "  SELECT md5(n::text) AS hash, n % 1000 AS bucket FROM generate_series(1, 500000) AS n;"
        "SET infine.max_memory = '2MB'");
    const Report error = session.error_of(kDiscover, {"big"});
    EXPECT_EQ(error.sqlstate, "53200");
    EXPECT_THAT(error.hint, HasSubstr("infine.max_memory"));
    expect_session_is_usable();

    session.run("RESET infine.max_memory");
    EXPECT_THAT(discover("big"), ElementsAre("{hash} -> bucket: base"));
}

TEST_F(Limits, ManyToManyJoinFitsInFarLessMemoryThanItsRows) {
    // The join has 200 million rows: 800 MB for a single column of codes.
    session.run(
        "CREATE TABLE l AS SELECT n AS a, n % 2 AS k FROM generate_series(1, 20000) AS n;"
        "CREATE TABLE r AS SELECT n AS b, n % 2 AS k FROM generate_series(1, 20000) AS n;"
        "SET infine.max_memory = '32MB'");
    EXPECT_THAT(discover("SELECT * FROM l JOIN r USING (k)"),
                ElementsAre("{a} -> k: base", "{b} -> k: base"));
}

TEST_F(Limits, AnswerOverTheDependencyLimitIsRefused) {
    // Each of four keys determines the three others.
    session.run(
        "CREATE TABLE keys AS SELECT n AS a, n AS b, n AS c, n AS d FROM generate_series(1, 3) n;"
        "SET infine.max_dependencies = 11");
    const Report error = session.error_of(kDiscover, {"keys"});
    EXPECT_EQ(error.sqlstate, "54000");
    EXPECT_THAT(error.hint, HasSubstr("max_lhs"));

    session.run("SET infine.max_dependencies = 12");
    EXPECT_THAT(discover("keys"), SizeIs(12));
}

TEST_F(Limits, OrdinaryRoleCannotRaiseTheMemoryBudget) {
    session.run("SET ROLE " + database.create_role());
    expect_session_is_usable();
    EXPECT_EQ(session.error_of("SET infine.max_memory = '2GB'").sqlstate, "42501");
}

}  // namespace
}  // namespace infine::test
