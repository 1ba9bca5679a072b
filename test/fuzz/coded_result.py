"""A query's result with a number for each value. PostgreSQL decides which values are equal."""

from dataclasses import dataclass
from functools import cache

import psycopg
from harness.sql import Connection, columns_of, execute, text_rows, value, values

Row = tuple[int | None, ...]


@dataclass(frozen=True)
class CodedResult:
    names: list[str]
    # With their duplicates. None stands for NULL.
    rows: list[Row]


def coded_result(session: Connection, query: str) -> CodedResult:
    columns = columns_of(session, query)
    calls = (f"pg_catalog.format_type({column.type_code}, -1)" for column in columns)
    [type_names] = text_rows(session, f"SELECT {', '.join(calls)}")
    aliases, ranks = [], []
    for position, type_name in enumerate(type_names):
        alias = f"c{position}"
        key = alias if _has_order(session, type_name) else f"{alias}::text"
        aliases.append(alias)
        # IS NULL would also be true of a composite whose fields are all NULL.
        is_present = f"num_nulls({alias}) OPERATOR(pg_catalog.=) 0"
        ranks.append(f"CASE WHEN {is_present} THEN dense_rank() OVER (ORDER BY {key}) END")
    rows = values(
        session,
        f"WITH result ({', '.join(aliases)}) AS MATERIALIZED ({query}\n)"
        f" SELECT to_json(ARRAY[{', '.join(ranks)}]) FROM result",
    )
    return CodedResult([column.name for column in columns], list(map(tuple, rows)))


def plain_result(session: Connection, query: str) -> CodedResult:
    """For a query whose columns are all integers, which are their own numbers."""
    names = [column.name for column in columns_of(session, query)]
    listed = f"SELECT array_to_json(array_agg(ARRAY[{', '.join(names)}])) FROM ({query}) result"
    return CodedResult(names, list(map(tuple, value(session, listed))))


@cache
def _has_order(session: Connection, type_name: str) -> bool:
    try:
        execute(session, f"SELECT NULL::{type_name} ORDER BY 1")
    except psycopg.Error:
        return False
    return True
