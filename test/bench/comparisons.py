"""Single calls on the real data, each against what it should be judged by."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from statistics import median

import schedule
from answers import discover_call
from bench_server import BenchServer, say
from harness.sql import Connection, literal, value
from peer import Peer, PeerTimedOut
from peer_worker import Request
from results import Comparison
from timing import timed

Timed = Callable[[], float]
# What is timed, against what, and how to take both times.
Case = tuple[str, str, Callable[[], list[float]]]

FLIGHTS = "SELECT * FROM nyc.flights"
RANK = "SELECT * FROM infine_rank('nyc.flights', max_error => 0.01)"
WIDE = "SELECT * FROM infine_discover('made.wide', max_lhs => 2)"
EXPORT_RIVALS = [("entities", "nyc_flights"), ("entities", "nyc_star"), ("suspects", "nyc_routes")]
LINE_KEY = ", '{l_orderkey, l_linenumber}'"
LINE_RULE = ", 'l_orderkey', 'l_linenumber'"


def make_tables(connection: Connection) -> None:
    columns = ", ".join(f"floor(random() * {2 + n % 40})::int AS c{n}" for n in range(299))
    connection.execute(f"""
        DROP SCHEMA IF EXISTS made CASCADE; CREATE SCHEMA made; SELECT setseed(0);
        CREATE TABLE made.wide AS SELECT *, (c20 + c30) % 7 AS planted
            FROM (SELECT {columns} FROM generate_series(1, 1000)) random;
        CREATE TABLE made.tenth AS {FLIGHTS} WHERE random() < 0.1""")
    connection.execute("VACUUM ANALYZE made.wide, made.tenth")


def medians(*contenders: Timed) -> list[float]:
    times: list[list[float]] = [[] for _ in contenders]

    def recorded(call: Timed, seconds: list[float]) -> Timed:
        def run() -> float:
            seconds.append(call())
            return seconds[-1]

        return run

    schedule.interleave(list(map(recorded, contenders, times)))
    return [median(seconds) for seconds in times]


class Comparer:
    def __init__(
        self, server: BenchServer, database: str, max_seconds: int, stack: ExitStack
    ) -> None:
        self._server, self._max_seconds = server, max_seconds
        self._current = stack.enter_context(server.connect(database))
        self._earlier = stack.enter_context(server.connect_earlier(database))
        make_tables(self._current)

    def cases(self, with_peer: bool) -> Iterator[Case]:
        rank = "`infine_rank` of `nyc.flights` at 1%"
        yield rank, "the earlier version", lambda: self._against_earlier(RANK)
        if with_peer:
            yield rank, "export, load and Pyro", self._against_pyro
        yield (
            "300 random columns, `max_lhs => 2`",
            "the earlier version",
            lambda: self._against_earlier(WIDE),
        )
        yield (
            "1,000 dependencies of `nyc_flights`",
            "those of a tenth of its rows",
            lambda: medians(self._per_thousand(FLIGHTS), self._per_thousand("made.tenth")),
        )

    def on_views(self, queries: dict[str, str]) -> Iterator[Case]:
        def against(first: Timed, second: Timed) -> Callable[[], list[float]]:
            return lambda: medians(first, second)

        def export(name: str) -> Timed:
            return lambda: self._server.export_query(self._current, queries[name])

        def ask(function: str, query: str, rest: str = "") -> Timed:
            return self._call(f"SELECT * FROM infine_{function}({literal(query)}{rest})")

        def beyond_memory(call: Timed) -> Timed:
            def run() -> float:
                self._current.execute("SET infine.max_memory = '32MB'")
                seconds = call()
                self._current.execute("RESET infine.max_memory")
                return seconds

            return run

        for function, name in EXPORT_RIVALS:
            if name in queries:
                call = ask(function, queries[name])
                yield f"`infine_{function}` of `{name}`", "export", against(call, export(name))
        yield (
            "`infine_suspects` of `nyc_flights`",
            "a tenth of its rows",
            against(ask("suspects", FLIGHTS), ask("suspects", "made.tenth")),
        )
        if query := queries.get("nyc_star"):
            self._current.execute(f"SELECT * FROM infine_watch('star', {literal(query)})")
            verify = ask("verify", "star")
            yield "`infine_verify` of `nyc_star`", "export", against(verify, export("nyc_star"))
        if query := queries.get("star_lineitem"):
            discover = ask("discover", query)
            for name, call in {
                "`infine_discover` of `star_lineitem` in 32 MB": beyond_memory(discover),
                "`infine_trace` of a key of `star_lineitem`": ask("trace", query, LINE_KEY),
                "`infine_violations` of `star_lineitem`": ask("violations", query, LINE_RULE),
            }.items():
                yield name, "`infine_discover`", against(call, discover)

    def _call(self, sql: str) -> Timed:
        return lambda: timed(self._current, sql)

    def _per_thousand(self, query: str) -> Timed:
        found = int(value(self._current, f"SELECT count(*) FROM infine_discover({literal(query)})"))
        return lambda: timed(self._current, discover_call(query)) * 1000 / found

    def _against_earlier(self, sql: str) -> list[float]:
        return medians(self._call(sql), lambda: timed(self._earlier, sql))

    def _against_pyro(self) -> list[float]:
        def pyro() -> float:
            export = self._server.export_query(self._current, FLIGHTS)
            with Peer("Pyro") as peer:
                try:
                    reply = peer.mine(Request(str(self._server.export), False, self._max_seconds))
                except PeerTimedOut:
                    return self._max_seconds
            return export + reply[0].load_seconds + reply[0].mine_seconds

        return medians(self._call(RANK), pyro)


def measure(
    server: BenchServer,
    database: str,
    queries: dict[str, str],
    pattern: str,
    with_peer: bool,
    max_seconds: int,
) -> list[Comparison]:
    found = []
    with ExitStack() as stack:
        comparer = Comparer(server, database, max_seconds, stack)
        for name, against, take in [*comparer.cases(with_peer), *comparer.on_views(queries)]:
            if re.search(pattern, name):
                ours, other = take()
                found.append(Comparison(name, against, ours, other, other == max_seconds))
                say(f"{name}: {ours:.3f} s; {against}: {other:.3f} s")
    return found
