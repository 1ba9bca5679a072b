"""What the fuzzer cannot show on Citus: writers, failures, privileges and traffic."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
import pytest
from harness.servers import Server
from harness.sql import Connection, execute, for_tests, text_rows, values

TABLES = [
    "CREATE TABLE a AS SELECT k, 0 AS v, k % 10 AS w FROM generate_series(1, 2000) k",
    "CREATE TABLE b AS SELECT k AS j, 0 AS u FROM generate_series(1, 1990) k",
    "SELECT create_distributed_table('a', 'k', shard_count => 4)",
    "SELECT create_distributed_table('b', 'j', colocate_with => 'a')",
    "CREATE ROLE reader LOGIN",
    "GRANT SELECT ON a, b TO reader",
]
ALWAYS_TRUE = "SELECT holds FROM infine_check('SELECT v, u FROM a JOIN b ON k = j', 'v', 'u')"


@pytest.fixture(scope="module")
def nodes(citus_nodes: list[Server]) -> list[Server]:
    with citus_nodes[0].connect() as connection:
        for statement in TABLES:
            connection.execute(statement)
    return citus_nodes


@pytest.fixture
def session(nodes: list[Server]) -> Iterator[Connection]:
    with for_tests(nodes[0].connect()) as connection:
        yield connection


def outcome(session: Connection, statement: str) -> str:
    try:
        return "\n".join(row[0] for row in text_rows(session, statement))
    except psycopg.Error as error:
        return str(error.sqlstate)


@contextmanager
def busy_writer(coordinator: Server) -> Iterator[None]:
    """It keeps v and u equal, in the rows of one key."""
    done = threading.Event()

    def write() -> None:
        with for_tests(coordinator.connect()) as writer:
            while not done.is_set():
                execute(
                    writer, "UPDATE a SET v = 1 - v WHERE k = 7; UPDATE b SET u = 1 - u WHERE j = 7"
                )

    thread = threading.Thread(target=write)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def test_padded_keys_make_one_group(session: Connection) -> None:
    grouped = "SELECT j, count(*) FROM a LEFT JOIN b ON k = j GROUP BY j"
    for strategy in "memory", "database":
        execute(session, f"SET infine.strategy = {strategy}; SET infine.sample_rows = 20")
        assert values(session, f"SELECT * FROM infine_keys('{grouped}')") == [["j"]]
        check = "infine_check('SELECT * FROM a LEFT JOIN b ON k = j', 'j', 'k')"
        assert execute(
            session, f"SELECT violating_groups, violating_rows FROM {check}"
        ).fetchall() == [(1, 10)]


def test_a_writer_breaks_no_rule(session: Connection, nodes: list[Server]) -> None:
    execute(session, "SET infine.strategy = memory")
    with busy_writer(nodes[0]):
        assert {outcome(session, ALWAYS_TRUE) for _ in range(100)} == {"t"}
        for level, allowed in ("READ COMMITTED", {"t", "40001"}), ("REPEATABLE READ", {"t"}):
            for _ in range(10):
                session.execute(f"BEGIN ISOLATION LEVEL {level}")
                assert outcome(session, ALWAYS_TRUE) in allowed
                session.execute("ROLLBACK")


def test_a_transaction_keeps_its_level(session: Connection, nodes: list[Server]) -> None:
    execute(session, "SET ROLE reader")
    session.execute("BEGIN")
    assert values(session, ALWAYS_TRUE) == [True]
    with for_tests(nodes[0].connect()) as writer:
        execute(writer, "UPDATE a SET w = 99 WHERE k = 10")
        assert values(session, "SELECT max(w) FROM a") == [99]
        execute(writer, "UPDATE a SET w = 0 WHERE k = 10")


def test_copies_show_no_hidden_row(session: Connection) -> None:
    execute(session, "ALTER TABLE a ENABLE ROW LEVEL SECURITY")
    execute(session, "CREATE POLICY small ON a USING (k <= 10)")
    execute(session, "SET ROLE reader; SET infine.strategy = database; SET infine.sample_rows = 2")
    query = "SELECT a.k, w FROM a JOIN (SELECT j FROM b ORDER BY j LIMIT 99) s ON k <> j AND j = 99"
    found = values(session, f"SELECT * FROM infine_keys('{query}')")
    execute(session, "RESET ROLE")
    execute(session, "ALTER TABLE a DISABLE ROW LEVEL SECURITY")
    assert found == [["k"], ["w"]]


def test_a_rule_with_the_shard_key_fetches_few_rows(session: Connection) -> None:
    execute(session, "SET infine.sample_rows = 10")
    execute(session, "SET infine.strategy = database")
    [fetched] = values(
        session, "SELECT sum(rows_fetched) FROM infine_explain('SELECT k, w FROM a')"
    )
    assert int(fetched) < 100


def test_a_stopped_worker_stores_nothing(session: Connection, nodes: list[Server]) -> None:
    execute(session, "CREATE FUNCTION pause() RETURNS bool STABLE RETURN pg_sleep(50) IS NOT NULL")

    def stop_worker() -> None:
        with for_tests(nodes[2].connect()) as worker:
            while not values(worker, "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"):
                pass
        nodes[2].control("stop")

    thread = threading.Thread(target=stop_worker)
    thread.start()
    sqlstate = outcome(
        session, "SELECT infine_record('p', 'SELECT * FROM a WHERE k > 9 OR pause()')"
    )
    thread.join()
    assert sqlstate in ("57P01", "08006"), sqlstate
    assert values(session, "SELECT count(*) FROM infine_runs") == [0]
