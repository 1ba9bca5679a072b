"""What the fuzzer cannot show on Citus: writers, failures, privileges and traffic."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import citus_cluster
from citus_cluster import Node
from session import Session, SqlError

TABLES = [
    "CREATE TABLE a AS SELECT k, 0 AS v, k % 10 AS w FROM generate_series(1, 2000) k",
    "CREATE TABLE b AS SELECT k AS j, 0 AS u FROM generate_series(1, 1990) k",
    "SELECT create_distributed_table('a', 'k', shard_count => 4)",
    "SELECT create_distributed_table('b', 'j', colocate_with => 'a')",
    "CREATE ROLE reader LOGIN",
    "GRANT SELECT ON a, b TO reader",
]
ALWAYS_TRUE = "SELECT holds FROM infine_check('SELECT v, u FROM a JOIN b ON k = j', 'v', 'u')"


def outcome(session: Session, statement: str) -> str:
    try:
        return "\n".join(session.run(statement))
    except SqlError as error:
        return error.sqlstate


@contextmanager
def busy_writer(coordinator: Node) -> Iterator[None]:
    """It keeps v and u equal, in the rows of one key."""
    done = threading.Event()

    def write() -> None:
        with coordinator.connect() as writer:
            while not done.is_set():
                writer.run(
                    "UPDATE a SET v = 1 - v WHERE k = 7\\; UPDATE b SET u = 1 - u WHERE j = 7"
                )

    thread = threading.Thread(target=write)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def padded_keys_make_one_group(session: Session, _: list[Node]) -> None:
    grouped = "SELECT j, count(*) FROM a LEFT JOIN b ON k = j GROUP BY j"
    for strategy in "memory", "database":
        session.run(f"SET infine.strategy = {strategy}\\; SET infine.sample_rows = 20")
        assert session.run(f"SELECT * FROM infine_keys('{grouped}')") == ["{j}"]
        check = "infine_check('SELECT * FROM a LEFT JOIN b ON k = j', 'j', 'k')"
        assert session.run(f"SELECT violating_groups, violating_rows FROM {check}") == ["1|10"]


def a_writer_breaks_no_rule(session: Session, nodes: list[Node]) -> None:
    session.run("SET infine.strategy = memory")
    with busy_writer(nodes[0]):
        assert {outcome(session, ALWAYS_TRUE) for _ in range(100)} == {"t"}
        for level, allowed in ("READ COMMITTED", {"t", "40001"}), ("REPEATABLE READ", {"t"}):
            for _ in range(10):
                session.run(f"BEGIN ISOLATION LEVEL {level}")
                assert outcome(session, ALWAYS_TRUE) in allowed
                session.run("ROLLBACK")


def a_transaction_keeps_its_level(session: Session, nodes: list[Node]) -> None:
    session.run("SET ROLE reader")
    session.run("BEGIN")
    assert session.run(ALWAYS_TRUE) == ["t"]
    with nodes[0].connect() as writer:
        writer.run("UPDATE a SET w = 99 WHERE k = 10")
        assert session.run("SELECT max(w) FROM a") == ["99"]
        writer.run("UPDATE a SET w = 0 WHERE k = 10")


def copies_show_no_hidden_row(session: Session, _: list[Node]) -> None:
    session.run("ALTER TABLE a ENABLE ROW LEVEL SECURITY")
    session.run("CREATE POLICY small ON a USING (k <= 10)")
    session.run("SET ROLE reader\\; SET infine.strategy = database\\; SET infine.sample_rows = 2")
    query = "SELECT a.k, w FROM a JOIN (SELECT j FROM b ORDER BY j LIMIT 99) s ON k <> j AND j = 99"
    found = session.run(f"SELECT * FROM infine_keys('{query}')")
    session.run("RESET ROLE")
    session.run("ALTER TABLE a DISABLE ROW LEVEL SECURITY")
    assert found == ["{k}", "{w}"]


def a_rule_with_the_shard_key_fetches_few_rows(session: Session, _: list[Node]) -> None:
    session.run("SET infine.sample_rows = 10")
    session.run("SET infine.strategy = database")
    [fetched] = session.run("SELECT sum(rows_fetched) FROM infine_explain('SELECT k, w FROM a')")
    assert int(fetched) < 100


def a_stopped_worker_stores_nothing(session: Session, nodes: list[Node]) -> None:
    session.run("CREATE FUNCTION pause() RETURNS bool STABLE RETURN pg_sleep(50) IS NOT NULL")

    def stop_worker() -> None:
        with nodes[2].connect() as worker:
            while not worker.run("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"):
                pass
        nodes[2].control("stop")

    thread = threading.Thread(target=stop_worker)
    thread.start()
    sqlstate = outcome(
        session, "SELECT infine_record('p', 'SELECT * FROM a WHERE k > 9 OR pause()')"
    )
    thread.join()
    assert sqlstate in ("57P01", "08006"), sqlstate
    assert session.run("SELECT count(*) FROM infine_runs") == ["0"]


CHECKS: list[Callable[[Session, list[Node]], None]] = [
    padded_keys_make_one_group,
    a_writer_breaks_no_rule,
    a_transaction_keeps_its_level,
    copies_show_no_hidden_row,
    a_rule_with_the_shard_key_fetches_few_rows,
    a_stopped_worker_stores_nothing,
]


def main() -> int:
    if not citus_cluster.is_installed():
        print(citus_cluster.SKIPPED)
        return 0
    with citus_cluster.running() as nodes:
        with nodes[0].connect() as session:
            for statement in TABLES:
                session.run(statement)
        for check in CHECKS:
            with nodes[0].connect() as session:
                check(session, nodes)
    print(f"{len(CHECKS)} passed, 0 failed")
    return 0


if __name__ == "__main__":
    sys.exit(main())
