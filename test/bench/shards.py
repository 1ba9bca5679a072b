"""The bytes that cross from shards to their coordinator. docs/large-data.md gives the method."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import report
import shard_servers
from answers import discover_call
from libpq import Connection, literal
from server import GENERATED, Server, say

SCALE = 0.1
TARGET_SHARE = 0.1
JOIN = f"FROM {GENERATED}.orders JOIN {GENERATED}.lineitem ON l_orderkey = o_orderkey"
DISCOVERED = (
    "o_orderkey, o_custkey, o_orderstatus, o_orderdate, o_orderpriority, "
    "l_linenumber, l_partkey, l_returnflag, l_linestatus, l_shipdate"
)
NEITHER = "neither"
# What the left side has, the left side, and the right side.
RULES = [
    ("shard key", "l_orderkey", "o_orderdate"),
    ("shard key", "o_orderkey, l_linenumber", "l_partkey"),
    ("shard key", "o_orderkey", "l_linestatus"),
    ("shard key", "o_orderkey", "l_partkey"),
    ("few values", "l_shipdate", "l_linestatus"),
    ("few values", "o_orderstatus", "l_linestatus"),
    ("few values", "l_shipmode", "o_totalprice"),
    (NEITHER, "o_custkey, l_partkey", "o_orderdate"),
]


@dataclass
class Traffic:
    call: str
    left_side: str
    answer: str
    queries: int
    crossed_bytes: int
    # As CSV: the result of the call's query, and only the columns that the call is about.
    export_bytes: int
    own_columns_bytes: int

    def verdict(self) -> str:
        if self.left_side in (NEITHER, report.NOTHING):
            return report.NOTHING
        return "met" if self.crossed_bytes < TARGET_SHARE * self.export_bytes else "missed"


def export_bytes(server: Server, source: Connection, columns: str) -> int:
    source.run(f"COPY (SELECT {columns} {JOIN}) TO {literal(str(server.export))} (FORMAT csv)")
    return server.export.stat().st_size


def measure(server: Server, database: str) -> list[Traffic]:
    say("Loading the shards...")
    with (
        server.connect(database) as source,
        shard_servers.running(server, source) as (coordinator, relays),
    ):

        def ask(sql: str) -> tuple[list[tuple[str, ...]], int, int]:
            for relay in relays:
                relay.queries = relay.bytes_from_shard = 0
            rows = coordinator.rows(sql)
            if rows != source.rows(sql):
                raise SystemExit(f"The shards and one server differ on: {sql}")
            queries = sum(relay.queries for relay in relays)
            crossed = sum(relay.bytes_from_shard for relay in relays)
            say(f"{crossed:,} bytes in {queries} queries: {sql}")
            return rows, queries, crossed

        found = []
        whole, query = export_bytes(server, source, "*"), literal(f"SELECT * {JOIN}")
        for left_side, lhs, rhs in RULES:
            rows, queries, crossed = ask(
                f"SELECT * FROM infine_check({query}, '{{{lhs}}}', '{rhs}')"
            )
            answer = "holds" if rows[0][0] == "t" else f"fails in {int(rows[0][1]):,}"
            own = export_bytes(server, source, f"{lhs}, {rhs}")
            found.append(
                Traffic(f"`{lhs}` → `{rhs}`", left_side, answer, queries, crossed, whole, own)
            )
        own = export_bytes(server, source, DISCOVERED)
        for strategy in "auto", "memory":
            coordinator.run(f"SET infine.strategy = {strategy}")
            rows, queries, crossed = ask(discover_call(f"SELECT {DISCOVERED} {JOIN}"))
            call, answer = f"`infine_discover`, `{strategy}`", f"{len(rows)} found"
            found.append(Traffic(call, report.NOTHING, answer, queries, crossed, own, own))
        return found


def table(found: list[Traffic]) -> str:
    header = ["Call", "Left side", "Answer", "Queries", "Bytes crossed", "Export", "% of export"]
    header += ["Under 10%", "% of own columns"]
    rows = [
        [
            row.call,
            row.left_side,
            row.answer,
            *map(report.count, (row.queries, row.crossed_bytes, row.export_bytes)),
            report.number(100 * row.crossed_bytes / row.export_bytes),
            row.verdict(),
            report.number(100 * row.crossed_bytes / row.own_columns_bytes),
        ]
        for row in found
    ]
    return report.table(header, rows)


def save(found: list[Traffic], path: Path) -> None:
    path.write_text(json.dumps([asdict(row) for row in found], indent=1))


def load(path: Path) -> list[Traffic]:
    return [Traffic(**row) for row in json.loads(path.read_text())]
