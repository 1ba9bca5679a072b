"""Single calls on the real data, each against what it should be judged by."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from statistics import median

import schedule
from answers import discover_call
from libpq import Connection, literal
from peer import Peer, PeerTimedOut
from peer_worker import Request
from results import Comparison
from server import Server, say

Timed = Callable[[], float]

FLIGHTS = "SELECT * FROM nyc.flights"
RANK = "SELECT * FROM infine_rank('nyc.flights', max_error => 0.01)"
WIDE = "SELECT * FROM infine_discover('made.wide', max_lhs => 2)"


def make_tables(connection: Connection) -> None:
    columns = ", ".join(f"floor(random() * {2 + n % 40})::int AS c{n}" for n in range(299))
    connection.run(f"""
        DROP SCHEMA IF EXISTS made CASCADE; CREATE SCHEMA made; SELECT setseed(0);
        CREATE TABLE made.wide AS SELECT *, (c20 + c30) % 7 AS planted
            FROM (SELECT {columns} FROM generate_series(1, 1000)) random;
        CREATE TABLE made.tenth AS {FLIGHTS} WHERE random() < 0.1""")
    connection.run("VACUUM ANALYZE made.wide, made.tenth")


def medians(*contenders: Timed) -> list[float]:
    times: list[list[float]] = [[] for _ in contenders]

    def recorded(timed: Timed, seconds: list[float]) -> Timed:
        def run() -> float:
            seconds.append(timed())
            return seconds[-1]

        return run

    schedule.interleave(list(map(recorded, contenders, times)))
    return [median(seconds) for seconds in times]


class Comparer:
    def __init__(self, server: Server, database: str, max_seconds: int, stack: ExitStack) -> None:
        self._server, self._max_seconds = server, max_seconds
        self._current = stack.enter_context(server.connect(database))
        self._released = stack.enter_context(server.connect_released(database))
        make_tables(self._current)

    def cases(self, with_peer: bool) -> Iterator[tuple[str, str, Callable[[], list[float]]]]:
        rank = "`infine_rank` of `nyc.flights` at 1%"
        yield rank, "0.1.0", lambda: self._against_released(RANK)
        if with_peer:
            yield rank, "export, load and Pyro", self._against_pyro
        yield "300 random columns, `max_lhs => 2`", "0.1.0", lambda: self._against_released(WIDE)
        yield (
            "1,000 dependencies of `nyc_flights`",
            "those of a tenth of its rows",
            lambda: medians(self._per_thousand(FLIGHTS), self._per_thousand("made.tenth")),
        )

    def _call(self, sql: str) -> Timed:
        return lambda: self._current.run(sql)

    def _per_thousand(self, query: str) -> Timed:
        found = int(self._current.value(f"SELECT count(*) FROM infine_discover({literal(query)})"))
        return lambda: self._current.run(discover_call(query)) * 1000 / found

    def _against_released(self, sql: str) -> list[float]:
        return medians(self._call(sql), lambda: self._released.run(sql))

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
    server: Server, database: str, pattern: str, with_peer: bool, max_seconds: int
) -> list[Comparison]:
    found = []
    with ExitStack() as stack:
        for name, against, take in Comparer(server, database, max_seconds, stack).cases(with_peer):
            if re.search(pattern, name):
                ours, other = take()
                found.append(Comparison(name, against, ours, other, other == max_seconds))
                say(f"{name}: {ours:.3f} s; {against}: {other:.3f} s")
    return found
