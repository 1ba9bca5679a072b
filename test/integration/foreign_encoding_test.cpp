// A server in another encoding hashes other bytes for the same text.

#include <gmock/gmock.h>

#include <string>

#include "integration/support/extension_fixture.h"
#include "integration/support/foreign_database.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;

// Its parameter is the relation to ask about. Every column of it but `a` is a key.
class ForeignEncoding : public ExtensionTest, public ::testing::WithParamInterface<const char*> {
  protected:
    ForeignEncoding() {
        const std::string table = "TABLE words (a text, b text, c text, d text, e text)";
        Connection(remote.settings()).run("CREATE " + table);
        link_as_remote(session, remote);
        session.run("SET client_encoding = 'UTF8'; CREATE FOREIGN " + table + " SERVER remote");
        session.run(
            "INSERT INTO words SELECT 'é' || n, 'ü' || n, 'ö' || n, 'ä' || n, 'ß' || n"
            "  FROM generate_series(1, 3000) n;"
            "INSERT INTO words VALUES ('é2999', 'ü0', 'ö0', 'ä0', 'ß0');"
            "CREATE VIEW closed AS TABLE words; ANALYZE words;"
            "SET infine.strategy = database; SET infine.sample_rows = 200");
        // A view stays closed to a role that may not read its table.
        session.run("GRANT SELECT ON " + std::string(GetParam()) + " TO PUBLIC");
        session.run("SET ROLE " + database.create_role());
    }

    ScratchDatabase remote{"ENCODING 'LATIN1' LOCALE 'C'"};
};

TEST_P(ForeignEncoding, DiscoverFindsTheOneDuplicate) {
    EXPECT_THAT(session.run("SELECT lhs, count(*) FROM infine_discover($1) GROUP BY 1 ORDER BY 1",
                            {GetParam()}),
                ElementsAre("{b}|4", "{c}|4", "{d}|4", "{e}|4"));
}

TEST_P(ForeignEncoding, KeysFindsTheOneDuplicate) {
    EXPECT_THAT(session.run("SELECT columns FROM infine_keys($1)", {GetParam()}),
                ElementsAre("{b}", "{c}", "{d}", "{e}"));
}

TEST_P(ForeignEncoding, CheckFindsTheOneDuplicate) {
    EXPECT_EQ(session.value("SELECT holds, violating_groups, violating_rows"
                            " FROM infine_check($1, ARRAY['a'], 'b')",
                            {GetParam()}),
              "f|1|2");
}

INSTANTIATE_TEST_SUITE_P(TableOrView, ForeignEncoding, ::testing::Values("words", "closed"));

}  // namespace
}  // namespace infine::test
