"""Compares infine_discover with brute force on the 22 queries of TPC-H, under both NULL rules."""

from collections.abc import Iterator
from pathlib import Path

import pytest
from coded_result import coded_result
from comparison import faults
from harness.sql import Connection, connect, for_tests, scratch_database

SQL_DIRECTORY = Path(__file__).parent / "tpch"
# These give one row by design. Any other query needs several rows for the comparison to say much.
ONE_ROW_QUERIES = {6, 14, 15, 17, 19}


def statements_in(name: str) -> list[str]:
    return (SQL_DIRECTORY / name).read_text().split(";\n")[:-1]


VIEW, *QUERIES = statements_in("queries.sql")


@pytest.fixture(scope="module")
def tpch(pytestconfig: pytest.Config) -> Iterator[Connection]:
    database = pytestconfig.getoption("tpch_database")
    with for_tests(connect(database)) if database else scratch_database() as session:
        setup = [] if database else ["CREATE EXTENSION infine", *statements_in("tables.sql")]
        for statement in [*setup, VIEW]:
            session.execute(statement)
        yield session


@pytest.mark.parametrize("number", range(1, len(QUERIES) + 1))
def test_query(tpch: Connection, number: int, pytestconfig: pytest.Config) -> None:
    query = QUERIES[number - 1]
    result = coded_result(tpch, query)
    for nulls in "equal", "distinct":
        assert list(faults(tpch, query, result, nulls)) == []
    if not pytestconfig.getoption("tpch_database") and number not in ONE_ROW_QUERIES:
        assert len(result.rows) >= 2
