"""Queries through psycopg, and scripts through psql. The PG* variables name the default server."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import count
from pathlib import Path
from typing import Any

import psycopg
from psycopg.pq import TransactionStatus
from psycopg.rows import TupleRow

Connection = psycopg.Connection[TupleRow]

_database_numbers = count(1)


def literal(text: str | None) -> str:
    """Unlike psycopg's quoting, this never writes E'...'. Some seeds are the text of a script."""
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def connect(database: str, **parameters: Any) -> Connection:
    """Nothing is prepared, so that each statement is parsed under the settings of its moment."""
    return psycopg.connect(
        dbname=database,
        client_encoding="UTF8",
        autocommit=True,
        prepare_threshold=None,
        **parameters,
    )


def for_tests(connection: Connection) -> Connection:
    """Makes a statement that hangs fail, and saves the time that the JIT takes."""
    connection.execute("SET statement_timeout = '60s'; SET jit = off")
    return connection


def execute(connection: Connection, statement: str) -> psycopg.Cursor[TupleRow]:
    """An error leaves an open transaction usable.

    Only the server's errors are a psycopg.Error, so that a test which allows one hides no crash.
    """
    in_transaction = connection.info.transaction_status == TransactionStatus.INTRANS
    try:
        with connection.transaction() if in_transaction else nullcontext():
            return connection.execute(statement)
    except psycopg.Error as error:
        if connection.broken or error.sqlstate is None:
            raise ConnectionError(str(error)) from error
        raise


def values(connection: Connection, statement: str) -> list[Any]:
    """The first column of the result, if there is one. psycopg decodes JSON and arrays."""
    cursor = execute(connection, statement)
    return [row[0] for row in cursor.fetchall()] if cursor.description else []


def value(connection: Connection, query: str) -> Any:
    [only] = values(connection, query)
    return only


def text_rows(connection: Connection, query: str) -> list[tuple[str, ...]]:
    """The rows as the server prints them, with NULL as the empty string."""
    result = execute(connection, query).pgresult
    assert result is not None
    return [
        tuple((result.get_value(row, field) or b"").decode() for field in range(result.nfields))
        for row in range(result.ntuples)
    ]


def columns_of(connection: Connection, query: str) -> list[psycopg.Column]:
    return execute(connection, f"SELECT * FROM ({query}\n) described LIMIT 0").description or []


def psql(database: str, *options: str, script: str = "", directory: Path | None = None) -> str:
    """Runs what only psql can: a dump, a data set's load script, or a user's session."""
    command = ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-d", database, *options]
    done = subprocess.run(command, input=script, cwd=directory, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"psql failed: {done.stderr}")
    return done.stdout


def load(database: str, script: Path) -> None:
    psql(database, "-f", script.name, directory=script.parent)


def dump(database: str) -> str:
    return subprocess.check_output(["pg_dump", database], text=True)


@contextmanager
def scratch_database(options: str = "ENCODING 'UTF8' LOCALE 'C'") -> Iterator[Connection]:
    """A connection to a new and empty database, which is dropped afterwards."""
    name = f"infine_test_{os.getpid()}_{next(_database_numbers)}"
    with connect("postgres") as owner:
        owner.execute(f"CREATE DATABASE {name} TEMPLATE template0 {options}")
    try:
        with connect(name) as connection:
            yield for_tests(connection)
    finally:
        with connect("postgres") as owner:
            owner.execute(f"DROP DATABASE {name}")
