// An old snapshot can see two rows with one primary key.

#include <gmock/gmock.h>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;

using OldSnapshot = ExtensionTest;

TEST_F(OldSnapshot, SeesADeletedKeyBesideItsOwnNewOne) {
    // The filter leaves so few rows that provenance would take the key as proof if it could.
    const std::string filtered = "SELECT * FROM t WHERE id BETWEEN 5 AND 9";
    session.run(
        "CREATE TABLE t (id int PRIMARY KEY, v int);"
        "INSERT INTO t SELECT n, n FROM generate_series(1, 50000) n;"
        "ANALYZE t");
    session.run("BEGIN ISOLATION LEVEL REPEATABLE READ");
    EXPECT_THAT(discover(filtered), Contains("{id} -> v: base"));

    Connection(database.settings()).run("DELETE FROM t WHERE id = 1");
    session.run("INSERT INTO t VALUES (1, 0)");
    ASSERT_EQ(session.value("SELECT count(*) FROM t WHERE id = 1"), "2");
    EXPECT_THAT(discover("t"), ElementsAre("{v} -> id: base"));
    EXPECT_THAT(discover(filtered), Contains("{id} -> v: upstaged selection"));
}

}  // namespace
}  // namespace infine::test
