"""What crosses from shards to their coordinator, and how long they take together.

docs/large-data.md gives the method.
"""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

import report
import shard_servers
from answers import discover_call
from bench_server import GENERATED, BenchServer, say
from harness.sql import Connection, literal, text_rows
from timing import timed

SCALE = 0.1
JOIN = f"FROM {GENERATED}.orders JOIN {GENERATED}.lineitem ON l_orderkey = o_orderkey"
COLUMNS = (
    "o_orderkey, o_custkey, o_orderstatus, o_orderdate, o_orderpriority, "
    "l_linenumber, l_partkey, l_returnflag, l_linestatus, l_shipdate"
)
VIEW = f"SELECT {COLUMNS} {JOIN}"
WATCH = f"""
    SELECT infine_watch('lines', {literal(VIEW)}, suggest => false);
    SELECT infine_add_rule('lines', 'o_orderkey, l_linenumber');
    SELECT infine_add_rule('lines', 'o_orderkey', rhs)
    FROM unnest('{{o_custkey, o_orderstatus, o_orderdate, o_orderpriority}}'::text[]) rhs"""
DELAY = 0.2
DELAYED_ORDERS = 800


@dataclass(frozen=True)
class Call:
    name: str
    sql: str
    # Those that it is about.
    columns: str = COLUMNS
    memory: str = "1GB"


def check(lhs: str, rhs: str, remark: str) -> Call:
    sql = f"SELECT * FROM infine_check({literal(VIEW)}, '{lhs}', '{rhs}')"
    return Call(f"`infine_check`: {remark}", sql, f"{lhs}, {rhs}")


CALLS = [
    Call("`infine_discover`", discover_call(VIEW)),
    Call("`infine_discover` in 8 MB", discover_call(VIEW), memory="8MB"),
    Call(
        "`infine_verify`: five rules with the shard key, which hold",
        "SELECT * FROM infine_verify()",
    ),
    check("o_orderkey", "l_partkey", "with the shard key, and most groups fail"),
    check("l_shipdate", "l_linestatus", "few values"),
    check("o_custkey, l_partkey", "o_orderdate", "nearly a key, without the shard key"),
]


def traffic(server: BenchServer, source: Connection, engine: str) -> list[str]:
    """For each call, the bytes as a share of those of exporting its columns."""
    cells = []
    with shard_servers.running(server, source, engine, 2) as cluster:
        coordinator = cluster.coordinator

        def crossed_by(sql: str) -> tuple[list[tuple[str, ...]], int]:
            before = sum(relay.bytes_from_shard for relay in cluster.relays)
            rows = text_rows(coordinator, sql)
            return rows, sum(relay.bytes_from_shard for relay in cluster.relays) - before

        coordinator.execute(WATCH)
        for call in CALLS:
            coordinator.execute(f"SET infine.max_memory = '{call.memory}'")
            rows, crossed = crossed_by(call.sql)
            if rows != text_rows(source, call.sql):
                raise SystemExit(f"The shards and one server differ on: {call.sql}")
            export = f"SELECT {call.columns} {JOIN}"
            _, on_wire = crossed_by(
                f"COPY ({export}) TO {literal(str(server.export))} (FORMAT csv)"
            )
            say(f"{engine}, {call.name}: {crossed:,} bytes")
            shares = (100 * crossed / total for total in (server.export.stat().st_size, on_wire))
            cells.append(
                ", ".join([f"{crossed / 1e6:.2f} MB", *(f"{share:.1f}%" for share in shares)])
            )
    return cells


def delayed_seconds(
    server: BenchServer, source: Connection, engine: str, count: int
) -> list[float]:
    with shard_servers.running(server, source, engine, count, DELAYED_ORDERS) as cluster:
        cluster.coordinator.execute(WATCH)
        for relay in cluster.relays:
            relay.delay = DELAY
        return [median(timed(cluster.coordinator, call.sql) for _ in range(3)) for call in DELAYED]


DELAYED = [call for call in CALLS if call.memory == "1GB"]


def measure(server: BenchServer, database: str) -> dict[str, str]:
    """The tables, by the names of their markers in the page."""
    sent: defaultdict[str, list[str]] = defaultdict(list)
    waited: defaultdict[str, list[str]] = defaultdict(list)
    with server.connect(database) as source:
        source.execute(WATCH)
        engines = shard_servers.engines(source)
        for engine in engines:
            for call, cell in zip(CALLS, traffic(server, source, engine), strict=True):
                sent[call.name].append(cell)
            one, four = (delayed_seconds(server, source, engine, count) for count in (1, 4))
            for call, alone, together in zip(DELAYED, one, four, strict=True):
                waited[call.name].append(f"{together / alone:.2f}")
    return {
        marker: report.table(["Call", *engines], [[name, *cells] for name, cells in rows.items()])
        for marker, rows in {"shards": sent, "delay": waited}.items()
    }
