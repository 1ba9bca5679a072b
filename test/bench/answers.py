"""Sets of dependencies, in a form that can be compared between miners."""

import csv
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from harness.sql import Connection, columns_of, literal, text_rows

# A dependency is the bit mask of its left side, and the position of its right side.
Answer = set[tuple[int, int]]


def encode(lhs: Iterable[int], rhs: int) -> tuple[int, int]:
    return sum(1 << position for position in lhs), rhs


def discover_call(query: str) -> str:
    return f"SELECT * FROM infine_discover({literal(query)})"


def positions(connection: Connection, query: str) -> dict[str, int]:
    names = [column.name for column in columns_of(connection, query)]
    if len(set(names)) < len(names):
        # InFine renames columns that clash. It lists all of an empty result's, as constants.
        names = [row[1] for row in text_rows(connection, discover_call(f"({query}) LIMIT 0"))]
    return {name: position for position, name in enumerate(names)}


def discovered(connection: Connection, query: str) -> tuple[Answer, Counter[str]]:
    """InFine's dependencies, and the number of each kind."""
    position = positions(connection, query)
    rows = text_rows(connection, f"SELECT lhs, rhs, kind FROM infine_discover({literal(query)})")
    left_sides = csv.reader((row[0][1:-1] for row in rows), escapechar="\\", doublequote=False)
    answer = {
        encode(map(position.__getitem__, lhs), position[row[1]])
        for lhs, row in zip(left_sides, rows, strict=True)
    }
    return answer, Counter(row[2] for row in rows)


def expected(file: Path, position: dict[str, int]) -> Answer:
    lines = [line for line in file.read_text().splitlines() if line.startswith("{")]
    return {
        encode((position[name] for name in lhs.split(", ") if name), position[rhs])
        for lhs, rhs in (line[1:].split("} -> ") for line in lines)
    }
