"""One long-lived psql, on the server that the PG* variables name."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager

END_MARK = "end of output:"
# With this variable, an error leaves a transaction usable.
PSQL = ["psql", "-X", "-q", "-A", "-t", "-v", "ON_ERROR_ROLLBACK=on"]


class SqlError(Exception):
    def __init__(self, sqlstate: str, message: str) -> None:
        super().__init__(f"{sqlstate}: {message}")
        self.sqlstate = sqlstate


class ConnectionLost(Exception):
    pass


def literal(text: str | None) -> str:
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


class Session:
    def __init__(self, database: str | None = None) -> None:
        """`database` may be a connection string."""
        self._psql = subprocess.Popen(
            [*PSQL, *([database] if database else [])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env={**os.environ, "PGCLIENTENCODING": "UTF8"},
        )
        self.run(
            "SET client_min_messages = error\\; SET statement_timeout = '60s'\\; SET jit = off"
        )

    def run(self, statement: str, terminator: str = ";") -> list[str]:
        """The lines that one statement prints."""
        assert self._psql.stdin and self._psql.stdout
        self._psql.stdin.write(f"{statement}\n{terminator}\n\\echo {END_MARK}:SQLSTATE\n")
        self._psql.stdin.flush()
        lines: list[str] = []
        for line in self._psql.stdout:
            if line.startswith(END_MARK):
                sqlstate = line.removeprefix(END_MARK).strip()
                if sqlstate != "00000":
                    raise SqlError(sqlstate, "\n".join(lines))
                return lines
            lines.append(line.removesuffix("\n"))
        raise ConnectionLost("\n".join(lines))

    def describe(self, query: str) -> list[tuple[str, str]]:
        """The name and type of each output column."""
        parts = (line.rpartition("|") for line in self.run(query, "\\gdesc"))
        return [(name, type_name) for name, _, type_name in parts]

    def close(self) -> None:
        self._psql.communicate()


@contextmanager
def scratch_database() -> Iterator[Session]:
    """A session in a new database that has the extension."""
    name = f"infine_fuzz_{os.getpid()}"
    with closing(Session()) as owner:
        owner.run(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'")
    try:
        with closing(Session(name)) as session:
            session.run("CREATE EXTENSION infine")
            yield session
    finally:
        with closing(Session()) as owner:
            owner.run(f"DROP DATABASE {name}")
