// The queries of the Grafana file, on a profile whose rule broke.

#include <gmock/gmock.h>

#include "integration/support/checkout.h"
#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;

using Dashboard = ExtensionTest;

TEST_F(Dashboard, EveryQueryRunsAndIsOnTheSchedulingPage) {
    session.run("CREATE TABLE t (a, b) AS VALUES (1, 1), (2, 2)");
    session.run("SELECT infine_record('rules', 't')");
    session.run("SELECT infine_watch('rules', 't', suggest => false), infine_watch('idle', 't')");
    session.run("UPDATE infine_watches SET watched_at = now() - interval '2 days'");
    session.run("SELECT infine_add_rule('rules', 'a', 'b'); SELECT infine_verify('rules')");
    session.run("INSERT INTO t VALUES (1, 3); SELECT infine_verify('rules')");
    session.run("SELECT infine_record('rules', 't')");

    const std::string page = read_project_file("docs/scheduling.md");
    std::vector<std::vector<std::string>> panels;
    for (const std::string& query :
         session.run("SELECT jsonb_path_query($1, 'strict $.**.rawSql') #>> '{}'",
                     {read_project_file("docs/grafana-dashboard.json")})) {
        EXPECT_THAT(page, HasSubstr(query));
        panels.push_back(session.run(query));
    }
    EXPECT_THAT(
        panels,
        ElementsAre(ElementsAre(HasSubstr("|rules|a|b|2|t|t has several values of b")),
                    ElementsAre(EndsWith("|idle|")),
                    ElementsAre(EndsWith("rules: {a} -> b|0"), HasSubstr("rules: {a} -> b|0.33")),
                    ElementsAre(EndsWith("/rules|2"), EndsWith("/rules|1"))));
}

}  // namespace
}  // namespace infine::test
