// Every call here would run for hours, so its ending at all shows that it was interrupted.

#include <gtest/gtest.h>

#include <string>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

constexpr const char* kQueryCanceled = "57014";

class Cancellation : public ExtensionTest {
  protected:
    void start_and_wait_for(const std::string& query, const std::string& activity) {
        session.send(kDiscover, {query});
        observer.wait_until(
            "SELECT EXISTS (SELECT FROM pg_stat_activity WHERE pid = $1 AND state = 'active' AND " +
                activity + ")",
            {session.backend_pid()});
    }

    void start_reading() {
        start_and_wait_for("SELECT n, pg_sleep(3600)::text FROM generate_series(1, 9) AS n",
                           "wait_event = 'PgSleep'");
    }

    // The table takes no time to read, and has more dependencies than could ever be listed.
    void create_endless_table() {
        create_random_table("endless", 120, 300, 2);
        session.run("SET infine.max_dependencies = 2000000000; SET infine.max_memory = '4GB'");
    }

    void start_mining() {
        create_endless_table();
        start_and_wait_for("endless",
                           "query LIKE '%infine_discover%' AND "
                           "clock_timestamp() > query_start + interval '200 ms'");
    }

    std::string final_sqlstate() { return session.receive().error().value_or(Report{}).sqlstate; }

    Connection observer{database.settings()};
};

TEST_F(Cancellation, CancelRequestStopsReading) {
    start_reading();
    session.cancel();
    EXPECT_EQ(final_sqlstate(), kQueryCanceled);
    expect_session_is_usable();
}

TEST_F(Cancellation, CancelRequestStopsMining) {
    start_mining();
    session.cancel();
    EXPECT_EQ(final_sqlstate(), kQueryCanceled);
    expect_session_is_usable();
}

TEST_F(Cancellation, CancelRequestStopsWaitingForALock) {
    create_random_table("locked", 2, 10, 5);
    Connection holder(database.settings());
    holder.run("BEGIN; LOCK locked");
    start_and_wait_for("locked", "wait_event_type = 'Lock'");
    session.cancel();
    EXPECT_EQ(final_sqlstate(), kQueryCanceled);
    expect_session_is_usable();
}

TEST_F(Cancellation, StatementTimeoutStopsMining) {
    create_endless_table();
    session.run("BEGIN; SET LOCAL statement_timeout = '300ms'");
    const Report error = session.error_of(kDiscover, {"endless"});
    EXPECT_EQ(error.sqlstate, kQueryCanceled);
    EXPECT_EQ(error.message, "canceling statement due to statement timeout");
    session.run("ROLLBACK");
    expect_session_is_usable();
}

TEST_F(Cancellation, StatementTimeoutStopsBatches) {
    create_random_table("tall", 60, 5000, 4);
    session.run("SET infine.max_dependencies = 2000000000; SET statement_timeout = '1s'");
    EXPECT_EQ(session.error_of(kDiscover, {"tall"}).sqlstate, kQueryCanceled);
    expect_session_is_usable();
}

TEST_F(Cancellation, TerminationEndsOnlyThatBackend) {
    start_mining();
    observer.run("SELECT pg_terminate_backend($1)", {session.backend_pid()});
    EXPECT_EQ(final_sqlstate(), "57P01");
    // Had the backend crashed on its way out, the server would close this connection too.
    observer.wait_until("SELECT NOT EXISTS (SELECT FROM pg_stat_activity WHERE pid = $1)",
                        {session.backend_pid()});
    EXPECT_EQ(observer.value("SELECT 1 FROM pg_sleep(0.1)"), "1");
}

}  // namespace
}  // namespace infine::test
