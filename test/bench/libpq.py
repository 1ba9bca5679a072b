"""A client on libpq itself, so that a timing holds the fetch and no conversion to Python."""

import ctypes
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_void_p
from functools import cache
from pathlib import Path
from typing import Self

SIGNATURES: dict[str, tuple[type | None, list[type]]] = {
    "PQconnectdb": (c_void_p, [c_char_p]),
    "PQstatus": (c_int, [c_void_p]),
    "PQerrorMessage": (c_char_p, [c_void_p]),
    "PQbackendPID": (c_int, [c_void_p]),
    "PQfinish": (None, [c_void_p]),
    "PQexec": (c_void_p, [c_void_p, c_char_p]),
    "PQresultStatus": (c_int, [c_void_p]),
    "PQntuples": (c_int, [c_void_p]),
    "PQnfields": (c_int, [c_void_p]),
    "PQfname": (c_char_p, [c_void_p, c_int]),
    "PQgetvalue": (c_char_p, [c_void_p, c_int, c_int]),
    "PQclear": (None, [c_void_p]),
}
COMMAND_OK, TUPLES_OK = 1, 2


class SqlError(Exception):
    pass


@cache
def library() -> ctypes.CDLL:
    pq = ctypes.CDLL("libpq.so.5")
    for name, (result, arguments) in SIGNATURES.items():
        function = getattr(pq, name)
        function.restype, function.argtypes = result, arguments
    return pq


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


class Connection:
    def __init__(self, sockets: Path, database: str, port: int = 5432) -> None:
        self._pq = library()
        host = str(sockets).replace("\\", "\\\\").replace("'", "\\'")
        settings = f"host='{host}' port={port} user=postgres dbname={database}"
        self._handle = self._pq.PQconnectdb(settings.encode())
        if self._pq.PQstatus(self._handle):
            raise self._error()
        self.pid: int = self._pq.PQbackendPID(self._handle)
        self.run("SET client_min_messages = warning")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pq.PQfinish(self._handle)

    def run(self, sql: str) -> float:
        """The seconds until the last row is in the client's memory."""
        with self._execute(sql) as (_, seconds):
            return seconds

    def rows(self, sql: str) -> list[tuple[str, ...]]:
        """The rows as text, with NULL as the empty string."""
        with self._execute(sql) as (result, _):
            value, rows = self._pq.PQgetvalue, range(self._pq.PQntuples(result))
            fields = range(self._pq.PQnfields(result))
            columns = [[value(result, row, field).decode() for row in rows] for field in fields]
            return list(zip(*columns, strict=True))

    def value(self, sql: str) -> str:
        return self.rows(sql)[0][0]

    def names(self, sql: str) -> list[str]:
        with self._execute(sql) as (result, _):
            return [self._pq.PQfname(result, i).decode() for i in range(self._pq.PQnfields(result))]

    @contextmanager
    def _execute(self, sql: str) -> Iterator[tuple[int, float]]:
        start = time.perf_counter()
        result = self._pq.PQexec(self._handle, sql.encode())
        seconds = time.perf_counter() - start
        try:
            if self._pq.PQresultStatus(result) not in (COMMAND_OK, TUPLES_OK):
                raise self._error()
            yield result, seconds
        finally:
            self._pq.PQclear(result)

    def _error(self) -> SqlError:
        return SqlError(self._pq.PQerrorMessage(self._handle).decode().strip())
