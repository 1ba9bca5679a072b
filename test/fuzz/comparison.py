"""Compares infine_discover with brute force."""

from collections.abc import Iterator

import psycopg
from brute_force import minimal_dependencies
from coded_result import CodedResult
from harness.sql import Connection, execute, literal, values

DIVISION_BY_ZERO = "22012"


def discover_call(query: str, nulls: str, max_lhs: int | None) -> str:
    bound = "NULL" if max_lhs is None else max_lhs
    return f"infine_discover({literal(query)}, {literal(nulls)}, {bound})"


def faults(
    session: Connection, query: str, result: CodedResult, nulls: str, max_lhs: int | None = None
) -> Iterator[str]:
    try:
        answer = values(session, f"SELECT to_json(d) FROM {discover_call(query, nulls, max_lhs)} d")
    except psycopg.Error as error:
        yield f"the call fails: {error}"
        return
    found = [(row["lhs"], row["rhs"]) for row in answer]
    expected = minimal_dependencies(result, nulls, max_lhs)
    if found != expected:
        missing = [dependency for dependency in expected if dependency not in found]
        extra = [dependency for dependency in found if dependency not in expected]
        yield f"the answer or its order differs: missing {missing}, extra {extra}"
    for subquery in sorted({row["subquery"] for row in answer}):
        try:
            execute(session, f"SELECT * FROM {subquery}")
        except psycopg.Error as error:
            # It has all of the step's columns, and the query may evaluate fewer.
            if error.sqlstate != DIVISION_BY_ZERO:
                yield f"the sub-query fails: {subquery}\n{error}"
