"""Minimal dependencies, straight from the definition."""

from collections.abc import Collection
from itertools import combinations
from operator import itemgetter

from coded_result import CodedResult, Row

Dependency = tuple[list[str], str]


def holds(rows: Collection[Row], lhs: tuple[int, ...], rhs: int, nulls: str) -> bool:
    seen: dict[Row, int | None] = {}
    # With fewer than two items, itemgetter would give no tuple.
    key_of = itemgetter(*lhs, lhs[0]) if lhs else lambda _: ()
    for row in rows:
        key = key_of(row)
        if seen.setdefault(key, row[rhs]) != row[rhs] and (nulls == "equal" or None not in key):
            return False
    return True


def minimal_dependencies(result: CodedResult, nulls: str, max_lhs: int | None) -> list[Dependency]:
    """In the order of infine_discover."""
    rows = set(result.rows)
    columns = range(len(result.names))
    found: list[list[set[int]]] = [[] for _ in columns]
    dependencies = []
    for size in range(len(columns) if max_lhs is None else max_lhs + 1):
        for rhs in columns:
            for lhs in combinations([column for column in columns if column != rhs], size):
                is_minimal = not any(smaller.issubset(lhs) for smaller in found[rhs])
                if is_minimal and holds(rows, lhs, rhs, nulls):
                    found[rhs].append(set(lhs))
                    dependencies.append(([result.names[c] for c in lhs], result.names[rhs]))
    return dependencies
