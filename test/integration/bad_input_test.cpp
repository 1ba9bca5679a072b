// What pg_regress cannot see of an error: its fields, and the state in which it leaves the session.

#include <gmock/gmock.h>

#include <string>

#include "integration/support/extension_fixture.h"

namespace infine::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class BadInput : public ExtensionTest {
  protected:
    BadInput() {
        session.run(
            "CREATE TABLE t (a int, b int);"
            "INSERT INTO t VALUES (0, 1), (1, 1), (2, 2);"
            "CREATE SEQUENCE counter");
    }

    // Running the query directly is the reference.
    void expect_own_error_of(const std::string& query, const std::string& sqlstate) {
        SCOPED_TRACE(query);
        const Report direct = session.error_of(query);
        const Report error = session.error_of(kDiscover, {query});
        EXPECT_EQ(error.sqlstate, sqlstate);
        EXPECT_EQ(error.message, direct.message);
        EXPECT_EQ(error.hint, direct.hint);
        EXPECT_EQ(error.internal_position, direct.statement_position);
        EXPECT_EQ(error.statement_position, 0);
        if (direct.statement_position != 0) {
            EXPECT_EQ(error.internal_query, query);
        }
        expect_session_is_usable();
    }
};

TEST_F(BadInput, SyntaxErrorPointsIntoTheQuery) {
    expect_own_error_of("SELECT a FROM t WHERE WHERE b", "42601");
    expect_own_error_of("SELECT a FROM t WHERE", "42601");
}

TEST_F(BadInput, UnknownNamePointsIntoTheQuery) {
    expect_own_error_of("SELECT * FROM t JOIN missing USING (a)", "42P01");
    expect_own_error_of("SELECT a,\n       bb FROM t", "42703");
    expect_own_error_of("SELECT missing(a) FROM t", "42883");
}

TEST_F(BadInput, PositionCountsCharactersAndNotBytes) {
    expect_own_error_of("/* größe */ SELECT missing FROM t", "42703");
}

TEST_F(BadInput, MissingPrivilegeIsPostgresqlsOwnError) {
    session.run("SET ROLE " + database.create_role());
    expect_own_error_of("SELECT * FROM t", "42501");
}

TEST_F(BadInput, ErrorOnARowOfTheResultIsPostgresqlsOwn) {
    expect_own_error_of("SELECT a, 1 / a AS inverse FROM t", "22012");
}

TEST_F(BadInput, ErrorRaisedByAFunctionKeepsEveryField) {
    session.run(
        "CREATE FUNCTION refuse(int) RETURNS int STABLE LANGUAGE plpgsql AS $$ BEGIN"
        "  RAISE 'refused' USING ERRCODE = 'P0042', DETAIL = 'the detail', HINT = 'the hint';"
        "END $$");
    const Report error = session.error_of(kDiscover, {"SELECT a, refuse(b) FROM t"});
    EXPECT_EQ(error.sqlstate, "P0042");
    EXPECT_EQ(error.message, "refused");
    EXPECT_EQ(error.detail, "the detail");
    EXPECT_EQ(error.hint, "the hint");
    EXPECT_THAT(error.context, HasSubstr("refuse(integer)"));
}

TEST_F(BadInput, FunctionThatWritesFailsAsInAReadOnlyTransaction) {
    session.run(
        "CREATE FUNCTION add_row() RETURNS int LANGUAGE sql"
        "  AS 'INSERT INTO t VALUES (9, 9) RETURNING a'");
    EXPECT_EQ(session.error_of(kDiscover, {"SELECT a, add_row() FROM t"}).sqlstate, "25006");
    EXPECT_EQ(session.error_of(kDiscover, {"SELECT a, nextval('counter') FROM t"}).sqlstate,
              "25006");
    EXPECT_EQ(session.value("SELECT count(*) FROM t"), "3");
    EXPECT_EQ(session.value("SELECT is_called FROM counter"), "f");
}

TEST_F(BadInput, TransactionCanStillWriteAfterACall) {
    session.run("BEGIN");
    EXPECT_THAT(discover("t"), ElementsAre("{a} -> b: base"));
    session.run("SAVEPOINT before_error");
    EXPECT_EQ(session.error_of(kDiscover, {"SELECT a, 1 / a FROM t"}).sqlstate, "22012");
    session.run("ROLLBACK TO before_error; INSERT INTO t VALUES (0, 3); COMMIT");
    EXPECT_EQ(session.value("SELECT count(*) FROM t"), "4");
    EXPECT_THAT(session.take_notices(), ::testing::IsEmpty());
}

}  // namespace
}  // namespace infine::test
