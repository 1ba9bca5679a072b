"""Measures every contender on one case."""

from contextlib import ExitStack

import answers
import explain
import floor
import psycopg
import schedule
from bench_server import BenchServer, say
from harness.sql import Connection, value
from memory import run_watched
from peer import Peer, PeerFailed, PeerTimedOut
from peer_worker import BASELINE_SECONDS, Request
from results import BASELINES, REAL, TABLES, Result, Series
from suite import Case
from timing import timed


class Measurement:
    def __init__(self, server: BenchServer, database: str, case: Case, max_seconds: int) -> None:
        self._server, self._database, self._case = server, database, case
        self._max_seconds = max_seconds
        self._result = Result(case.name, case.group, case.generated)
        self._answers: dict[str, answers.Answer] = {}
        self._resources = ExitStack()

    def take(self, small_database: str | None, with_peer: bool) -> Result:
        query = self._case.query
        call = answers.discover_call(query)
        with self._resources:
            contenders = [self._statement("infine", self._connect(), call), self._floor()]
            if self._case.group == REAL:
                alone = self._connect()
                alone.execute("SET infine.max_threads = 1")
                contenders += [self._statement("one thread", alone, call), self._export()]
            if self._case.group != TABLES:
                flat = answers.discover_call(materialised(query))
                contenders.append(self._statement("materialised", self._connect(), flat))
            if small_database and self._case.generated:
                contenders.append(self._statement("small", self._connect(small_database), call))
            if with_peer:
                contenders += [self._hyfd(), *map(self._baseline, BASELINES)]
            schedule.interleave(contenders)
            # By themselves, since whichever follows the peer finds the processor's caches cold.
            earlier = self._resources.enter_context(self._server.connect_earlier(self._database))
            earlier.execute(f"SET statement_timeout = '{self._max_seconds}s'")
            pair = {"paired": self._connect(), "earlier": earlier}
            schedule.interleave([self._statement(*item, call) for item in pair.items()])
            try:
                self._compare(self._connect())
                self._describe(self._connect())
            except psycopg.Error as error:
                say(f"{self._case.name}: {error}")
        return self._result

    def _connect(self, database: str | None = None) -> Connection:
        return self._resources.enter_context(self._server.connect(database or self._database))

    def _series(self, name: str) -> Series:
        return self._result.series.setdefault(name, Series())

    def _statement(self, name: str, connection: Connection, sql: str) -> schedule.Contender:
        series = self._series(name)

        def run() -> float | None:
            try:
                if series.peak_bytes is not None:
                    seconds = timed(connection, sql)
                else:
                    seconds, series.peak_bytes = run_watched(connection, sql)
                    # That was the warm-up, unless it is too long to repeat.
                    if seconds <= schedule.ONCE_ABOVE:
                        seconds = timed(connection, sql)
            except psycopg.Error as error:
                say(f"{self._case.name}, {name}: {error}")
                series.is_cut_short = "statement timeout" in str(error)
                series.seconds = [self._max_seconds] if series.is_cut_short else []
                series.failure = "failed"
                return None
            series.seconds.append(seconds)
            return seconds

        return run

    def _floor(self) -> schedule.Contender:
        settings, sql = floor.statements(self._connect(), self._case.query)
        connection = self._connect()
        connection.execute(settings)
        return self._statement("floor", connection, sql)

    def _export(self) -> schedule.Contender:
        connection = self._connect()

        def run() -> float:
            seconds = self._server.export_query(connection, self._case.query)
            self._series("export").seconds.append(seconds)
            return seconds

        return run

    def _hyfd(self) -> schedule.Contender:
        connection, peer = self._connect(), self._resources.enter_context(Peer("HyFD"))
        file = str(self._server.export)
        warm = False

        def run() -> float | None:
            nonlocal warm
            export = self._server.export_query(connection, self._case.query)
            try:
                replies = peer.mine(Request(file, not warm, self._max_seconds))
            except PeerTimedOut:
                self._series("peer 1").seconds = [export + self._max_seconds]
                self._series("peer 1").is_cut_short = True
                return None
            except PeerFailed as failure:
                self._series("peer 1").failure = str(failure)
                return None
            reply, mining_times = replies[0], [each.mine_seconds for each in replies]
            seconds = export + reply.load_seconds + sum(mining_times)
            if reply.answer is not None:
                warm = True
                self._answers["HyFD"] = reply.answer
                self._series("peer 1").peak_bytes = reply.peak_bytes
                if seconds < schedule.REPEAT_FOR:
                    return run()
            self._series("export").seconds.append(export)
            self._series("load").seconds.append(reply.load_seconds)
            for threads, mining in enumerate(mining_times, 1):
                self._series(f"HyFD {threads}").seconds.append(mining)
                self._series(f"peer {threads}").seconds.append(export + reply.load_seconds + mining)
            if len(replies) == 1:
                self._series("HyFD 2").failure = "slower"
                return None
            return seconds

        return run

    def _baseline(self, name: str) -> schedule.Contender:
        series, peer = self._series(name), self._resources.enter_context(Peer(name))

        def run() -> float | None:
            export, load = self._result.seconds("export"), self._result.seconds("load")
            if export is None or load is None:
                return None
            if load > BASELINE_SECONDS:
                series.failure = f"> {BASELINE_SECONDS} s"
                return None
            first = not series.seconds
            try:
                reply = peer.mine(Request(str(self._server.export), wants_answer=first))[0]
            except PeerFailed as failure:
                series.failure = str(failure) if first else None
                return None
            if reply.answer is not None:
                self._answers[name], series.peak_bytes = reply.answer, reply.peak_bytes
            seconds = reply.load_seconds + reply.mine_seconds
            series.seconds.append(export + seconds)
            return seconds if seconds < schedule.REPEAT_FOR else None

        return run

    def _compare(self, connection: Connection) -> None:
        query, file = self._case.query, self._case.expected
        position = answers.positions(connection, query)
        ours, kinds = answers.discovered(connection, query)
        self._result.columns, self._result.kinds = len(position), dict(kinds)
        if self._result.seconds("materialised"):
            self._answers["materialised"], _ = answers.discovered(connection, materialised(query))
        if file and file.exists():
            self._answers["expected"] = answers.expected(file, position)
        for name, theirs in self._answers.items():
            self._result.differences[name] = [len(ours - theirs), len(theirs - ours)]

    def _describe(self, connection: Connection) -> None:
        query = self._case.query
        if self._case.group == TABLES:
            self._result.rows = int(value(connection, f"SELECT count(*) FROM ({query}) v"))
        else:
            self._result.rows, self._result.profile = explain.profile(connection, query)


def materialised(query: str) -> str:
    return f"SELECT * FROM ({query} OFFSET 0) v"
