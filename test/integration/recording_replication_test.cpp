// A logical subscriber ends up with the publisher's runs, and no others.

#include <gmock/gmock.h>

#include "integration/support/extra_server.h"
#include "integration/support/recording_fixture.h"

namespace infine::test {
namespace {

TEST(RecordingReplication, ASubscriberLosesTheRunsThatAreDroppedOrForgotten) {
    ExtraServer server({.configuration = {"wal_level = logical"}});
    Connection publisher(server.settings());
    publisher.run("CREATE DATABASE subscriber");
    Connection subscriber(server.settings("subscriber"));
    publisher.run(kCreatePairs);
    publisher.run(
        "CREATE EXTENSION infine;"
        "CREATE PUBLICATION runs FOR TABLE infine_runs, infine_results, infine_run_changes");
    // Within one server, CREATE SUBSCRIPTION would wait for itself to make the slot.
    publisher.run("SELECT pg_create_logical_replication_slot('runs', 'pgoutput')");
    subscriber.run("CREATE EXTENSION infine");
    subscriber.run(
        subscriber.value("SELECT format('CREATE SUBSCRIPTION runs CONNECTION %L PUBLICATION runs "
                         "WITH (create_slot = false, copy_data = false)', $1::text)",
                         {server.settings() + " user=postgres"}));

    // A long sub-query is stored out of line, and must identify its rows all the same.
    const std::string long_query = publisher.value(
        "SELECT format('SELECT * FROM pairs WHERE a::text <> %L AND a = 3', "
        "string_agg(md5(n::text), '')) FROM generate_series(1, 400) n");
    publisher.run("SELECT infine_record('long', $1)", {long_query});
    publisher.run(kRecord);
    publisher.run(kBreak);
    publisher.run(kRecord);
    ASSERT_EQ(publisher.value("SELECT count(*) FROM infine_run_changes"), "1");
    publisher.run("SELECT infine_forget('long')");
    const std::string last =
        publisher.value("SELECT infine_record('p', 'VALUES (1, 1), (2, 1)', keep => 1)");

    subscriber.wait_until("SELECT EXISTS (SELECT FROM infine_runs WHERE run_id = $1)", {last});
    EXPECT_EQ(subscriber.run(kStoredRows), publisher.run(kStoredRows));
}

}  // namespace
}  // namespace infine::test
