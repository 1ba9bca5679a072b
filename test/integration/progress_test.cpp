#include <gmock/gmock.h>

#include <set>
#include <string>
#include <vector>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::Contains;
using ::testing::IsEmpty;
using ::testing::MatchesRegex;

class Progress : public ExtensionTest {
  protected:
    Progress() { create_random_table("t", 19, 60, 3); }

    std::vector<std::string> notices_of(const std::string& query) {
        session.run("SELECT count(*) FROM infine_discover($1)", {query});
        std::vector<std::string> messages;
        for (const Report& notice : session.take_notices()) {
            messages.push_back(notice.message);
        }
        return messages;
    }
};

TEST_F(Progress, NamesTheStepAndCountsRowsAndDependencies) {
    session.run("SET infine.progress_interval = '1ms'");
    EXPECT_THAT(notices_of("t"),
                Contains(MatchesRegex(
                    "working on t: 60 rows read and [1-9][0-9]* dependencies found so far")));
}

TEST_F(Progress, MovesWhileNothingIsFound) {
    create_random_table("wide", 200, 1000, 6);
    session.run("SET infine.progress_interval = '1ms'");
    EXPECT_EQ(session.value("SELECT count(*) FROM infine_discover('wide', max_lhs => 2)"), "0");
    std::set<std::string> details;
    for (const Report& notice : session.take_notices()) {
        details.insert(notice.detail);
    }
    EXPECT_THAT(
        details,
        Contains(MatchesRegex("[0-9]+ left sides have been tried.")).Times(::testing::Gt(1)));
}

TEST_F(Progress, CountsOnlyRowsThatTheCallerMaySee) {
    session.run(
        "INSERT INTO t (c1) SELECT -1 FROM generate_series(1, 5000);"
        "ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON t USING (c1 >= 0);"
        "GRANT SELECT ON t TO PUBLIC");
    session.run("SET ROLE " + database.create_role() + "; SET infine.progress_interval = '1ms'");
    const std::vector<std::string> notices = notices_of("t");
    EXPECT_THAT(notices, Contains(MatchesRegex(".*: 60 rows read.*")));
    EXPECT_THAT(notices, ::testing::Each(MatchesRegex(".*: (0|60) rows read.*")));
}

TEST_F(Progress, ComesEveryTenSecondsUnlessTurnedOff) {
    expect_session_is_usable();
    EXPECT_EQ(session.value("SHOW infine.progress_interval"), "10s");
    session.run("SET infine.progress_interval = 0");
    EXPECT_THAT(notices_of("t"), IsEmpty());
}

}  // namespace
}  // namespace infine::test
