#include "integration/support/extension_fixture.h"

#include <gmock/gmock.h>

namespace infine::test {

ExtensionTest::ExtensionTest() {
    session.run("CREATE EXTENSION infine");
}

std::vector<std::string> ExtensionTest::discover(const std::string& query) {
    return session.run("SELECT format('%s -> %s: %s', lhs, rhs, kind) FROM infine_discover($1)",
                       {query});
}

void ExtensionTest::create_random_table(const std::string& name, int columns, int rows,
                                        int values) {
    std::string list;
    for (int column = 1; column <= columns; ++column) {
        list += column == 1 ? "" : ", ";
        list += "floor(random() * " + std::to_string(values) + ")::int AS c";
        list += std::to_string(column);
    }
    session.run("SELECT setseed(0.5); CREATE TABLE " + session.quote_identifier(name) +
                " AS SELECT " + list + " FROM generate_series(1, " + std::to_string(rows) + ")");
}

void ExtensionTest::expect_session_is_usable() {
    EXPECT_THAT(discover("SELECT * FROM (VALUES (1, 'x'), (2, 'x'), (3, 'y')) AS v (a, b)"),
                ::testing::ElementsAre("{a} -> b: computed"));
}

}  // namespace infine::test
