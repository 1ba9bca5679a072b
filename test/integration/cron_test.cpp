// The real pg_cron, in both of its ways to run a job, for a role that is not a superuser.

#include <gmock/gmock.h>

#include "integration/support/connection.h"
#include "integration/support/extra_server.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class Cron : public ::testing::TestWithParam<const char*> {};

TEST_P(Cron, RecordsARunRaisesAnAlertAndShowsAFailure) {
    if (Connection().run("SELECT 1 FROM pg_available_extensions WHERE name = 'pg_cron'").empty()) {
        GTEST_SKIP() << "this PostgreSQL has no pg_cron";
    }
    ExtraServer server(
        {.configuration = {"shared_preload_libraries = 'pg_cron'",
                           std::string("cron.use_background_workers = ") + GetParam()}});
    const auto restart = [&] {
        server.stop();
        server.start();
    };
    {
        Connection admin(server.settings());
        admin.run(admin.value("SELECT format('ALTER SYSTEM SET cron.host = %L', $1::text)",
                              {server.socket_directory()}));
    }
    restart();
    // A job keeps the host of when it was scheduled, and must reach no server but this one.
    ASSERT_EQ(Connection(server.settings()).value("SHOW cron.host"), server.socket_directory());
    Connection(server.settings())
        .run(
            "CREATE EXTENSION infine; CREATE EXTENSION pg_cron; CREATE ROLE steward LOGIN;"
            "GRANT USAGE ON SCHEMA cron TO steward;"
            "CREATE TABLE stays (patient, town) AS VALUES (1, 'Lyon'), (2, 'Lyon'), (3, 'Metz');"
            "GRANT SELECT ON stays TO steward");
    // A job at start-up spares the wait for the next full minute.
    const std::string as_steward = server.settings() + " user=steward";
    Connection(as_steward)
        .run(
            "SELECT infine_watch('stays', 'stays'); SELECT infine_add_rule('stays', 'town');"
            "SELECT cron.schedule('v', '@reboot', 'SELECT infine_verify()');"
            "SELECT cron.schedule('a', '@reboot', $$SELECT infine_record('stays', 'stays')$$),"
            "       cron.schedule('b', '@reboot', $$SELECT infine_record('typo', 'stay')$$)");
    restart();

    Connection steward(as_steward);
    steward.wait_until(
        "SELECT count(*) = 3 FROM cron.job_run_details WHERE status IN ('succeeded', 'failed')");
    EXPECT_THAT(steward.run("SELECT owner, profile, lhs, rhs, kind, subquery FROM infine_latest"),
                ElementsAre("steward|stays|{patient}|town|base|public.stays"));
    EXPECT_THAT(steward.run("SELECT owner, lhs, violating_rows, subquery FROM infine_alerts"),
                ElementsAre("steward|{town}|2|stays"));
    EXPECT_THAT(steward.run("SELECT return_message FROM cron.job_run_details "
                            "WHERE status = 'failed'"),
                ElementsAre(HasSubstr("relation \"stay\" does not exist")));
}

INSTANTIATE_TEST_SUITE_P(BackgroundWorkers, Cron, ::testing::Values("on", "off"));

}  // namespace
}  // namespace infine::test
