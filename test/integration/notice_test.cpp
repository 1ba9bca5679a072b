#include <gmock/gmock.h>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::SizeIs;

using Notice = ExtensionTest;

TEST_F(Notice, ComesOnlyWhenTheResultHasFewerThanTwoRows) {
    session.run("CREATE TABLE t (a int)");
    for (const unsigned notices : {1U, 1U, 0U}) {
        EXPECT_THAT(discover("t"), ElementsAre("{} -> a: base"));
        EXPECT_THAT(session.take_notices(), SizeIs(notices));
        session.run("INSERT INTO t VALUES (1)");
    }
}

TEST_F(Notice, CountsTheRowsThatDistinctLeaves) {
    session.run("CREATE TABLE t AS SELECT 1 AS a FROM generate_series(1, 5)");
    discover("SELECT a FROM t");
    EXPECT_THAT(session.take_notices(), IsEmpty());
    discover("SELECT DISTINCT a FROM t");
    EXPECT_THAT(session.take_notices(), SizeIs(1));
}

}  // namespace
}  // namespace infine::test
