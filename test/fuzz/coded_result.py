"""A query's result with a number for each value. PostgreSQL decides which values are equal."""

import json
from dataclasses import dataclass
from functools import cache

from session import Session, SqlError

Row = tuple[int | None, ...]


@dataclass(frozen=True)
class CodedResult:
    names: list[str]
    # With their duplicates. None stands for NULL.
    rows: list[Row]


def coded_result(session: Session, query: str) -> CodedResult:
    columns = session.describe(query)
    aliases, ranks = [], []
    for position, (_, type_name) in enumerate(columns):
        alias = f"c{position}"
        key = alias if _has_order(session, type_name) else f"{alias}::text"
        aliases.append(alias)
        # IS NULL would also be true of a composite whose fields are all NULL.
        is_present = f"num_nulls({alias}) OPERATOR(pg_catalog.=) 0"
        ranks.append(f"CASE WHEN {is_present} THEN dense_rank() OVER (ORDER BY {key}) END")
    lines = session.run(
        f"WITH result ({', '.join(aliases)}) AS MATERIALIZED ({query}\n)"
        f" SELECT to_json(ARRAY[{', '.join(ranks)}]) FROM result"
    )
    return CodedResult([name for name, _ in columns], [tuple(json.loads(row)) for row in lines])


def plain_result(session: Session, query: str) -> CodedResult:
    """For a query whose columns are all integers, which are their own numbers."""
    names = [name for name, _ in session.describe(query)]
    listed = f"SELECT array_to_json(array_agg(ARRAY[{', '.join(names)}])) FROM ({query}) result"
    return CodedResult(names, list(map(tuple, json.loads(session.run(listed)[0]))))


@cache
def _has_order(session: Session, type_name: str) -> bool:
    try:
        session.run(f"SELECT NULL::{type_name} ORDER BY 1")
    except SqlError:
        return False
    return True
