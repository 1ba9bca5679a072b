// infine_violations, where its SQL could be misled.
#include <gmock/gmock.h>

#include "integration/support/extension_fixture.h"
#include "integration/support/shard_server.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;

using ListedViolations = ExtensionTest;

TEST_F(ListedViolations, IncludeAPrimaryKeyThatAnOldSnapshotSeesTwice) {
    session.run(
        "CREATE DOMAIN amount AS int;"
        "CREATE TABLE t (u int, id int PRIMARY KEY, v amount);"
        "INSERT INTO t VALUES (0, 1, 1), (0, 2, 2)");
    session.run("BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE t");
    Connection(database.settings()).run("DELETE FROM t WHERE id = 1");
    session.run("INSERT INTO t VALUES (0, 1, 9)");
    for (const std::string lhs : {"{id}", "{u,id}"}) {
        EXPECT_THAT(session.run("SELECT rhs_value FROM infine_violations('t', $1, 'v')", {lhs}),
                    ElementsAre("1", "9"));
    }
}

TEST_F(ListedViolations, HaveTheirExamplesFromAShardInAnotherEncoding) {
    ShardServer shard;
    Connection(shard.server().settings())
        .run("CREATE DATABASE latin TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'");
    Connection(shard.server().settings("latin")).run("CREATE TABLE w (a text, b int)");
    session.run("CREATE EXTENSION postgres_fdw;" + shard.definition("shard"));
    session.run(
        "ALTER SERVER shard OPTIONS (SET dbname 'latin');"
        "CREATE FOREIGN TABLE w (a text, b int) SERVER shard;"
        "INSERT INTO w VALUES ('e', 1), ('e', 2), ('é', 3), ('é', 4), ('ü', 5)");
    EXPECT_THAT(session.run("SELECT examples FROM infine_violations('w', '{a}', 'b')"),
                ElementsAre(R"([{"a": "e", "b": 1}])", R"([{"a": "e", "b": 2}])",
                            R"([{"a": "é", "b": 3}])", R"([{"a": "é", "b": 4}])"));
}

}  // namespace
}  // namespace infine::test
