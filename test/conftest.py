"""The options and fixtures of the Python tests."""

from collections.abc import Iterator
from pathlib import Path

import pytest
from harness.sql import Connection, scratch_database

pytest.register_assert_rewrite("releases")


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("InFine").addoption
    add("--cases", type=int, help="how many cases each fuzzer runs")
    add("--seed", type=int, help="the first seed of each fuzzer")
    add("--tpch-database", help="one with TPC-H's tables, instead of tiny made-up ones")
    add("--real", type=Path, help="a folder with public data, in data and views")
    add("--screenshots", type=Path, help="a folder to keep the reports and their pictures in")
    add("--write-docs", action="store_true", help="rewrite the manual's outputs and its picture")


@pytest.fixture
def session() -> Iterator[Connection]:
    """A connection to a new database that has the extension."""
    with scratch_database() as connection:
        connection.execute("CREATE EXTENSION infine")
        yield connection
