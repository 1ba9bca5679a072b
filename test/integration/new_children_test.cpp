// A table can gain a partition or a child while a call holds its lock. The call then starts over.

#include <gmock/gmock.h>

#include <string>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;

// Its parameter is the strategy.
class NewChildren : public ExtensionTest, public ::testing::WithParamInterface<const char*> {
  protected:
    NewChildren() {
        session.run(
            "CREATE TABLE newcomer (m, a, b) AS VALUES (2, 1, 99);"
            "CREATE FUNCTION pause(int) RETURNS bool STABLE LANGUAGE plpgsql"
            "  AS $$ BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END $$;"
            "SET infine.sample_rows = 4; SET infine.strategy = " +
            std::string(GetParam()));
    }

    // The newcomer breaks a -> b, on both sides of the product or on neither.
    void expect_answer_after(const std::string& change) {
        const std::string call =
            "SELECT lhs, rhs FROM infine_discover("
            "'SELECT l.a la, l.b lb, r.a ra, r.b rb FROM parent l, parent r WHERE pause(l.a)')";
        session.run(
            "INSERT INTO parent SELECT 1, n % 10, n % 5 FROM generate_series(1, 20) n;"
            "ANALYZE parent");
        ASSERT_THAT(session.run(call), ElementsAre("{la}|lb", "{ra}|rb"));

        Connection writer(database.settings());
        writer.run("SELECT pg_advisory_lock(1)");
        session.send(call);
        writer.wait_until("SELECT cardinality(pg_blocking_pids($1)) > 0", {session.backend_pid()});
        writer.run(change);
        writer.run("SELECT pg_advisory_unlock(1)");
        const Result result = session.receive();
        ASSERT_FALSE(result.error()) << result.error().value_or(Report{});
        EXPECT_THAT(result.rows(), ::testing::IsEmpty());
    }
};

TEST_P(NewChildren, Partition) {
    session.run(
        "CREATE TABLE parent (LIKE newcomer) PARTITION BY LIST (m);"
        "CREATE TABLE leaf PARTITION OF parent FOR VALUES IN (1)");
    expect_answer_after("ALTER TABLE parent ATTACH PARTITION newcomer FOR VALUES IN (2)");
}

TEST_P(NewChildren, PartitionOfAPartition) {
    session.run(
        "CREATE TABLE parent (LIKE newcomer) PARTITION BY LIST (m);"
        "CREATE TABLE middle PARTITION OF parent FOR VALUES IN (1, 2) PARTITION BY LIST (m);"
        "CREATE TABLE leaf PARTITION OF middle FOR VALUES IN (1)");
    expect_answer_after("ALTER TABLE middle ATTACH PARTITION newcomer FOR VALUES IN (2)");
}

TEST_P(NewChildren, FirstChild) {
    session.run("CREATE TABLE parent (LIKE newcomer)");
    expect_answer_after("ALTER TABLE newcomer INHERIT parent");
}

TEST_P(NewChildren, ChildOfAChild) {
    session.run("CREATE TABLE parent (LIKE newcomer); CREATE TABLE middle () INHERITS (parent)");
    expect_answer_after("ALTER TABLE newcomer INHERIT middle");
}

INSTANTIATE_TEST_SUITE_P(Strategies, NewChildren, ::testing::Values("memory", "database"));

}  // namespace
}  // namespace infine::test
