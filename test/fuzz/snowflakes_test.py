"""Builds random snowflake schemas, flattens them, and expects infine_entities to give them back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, product
from random import Random

import pytest
from harness.sql import Connection, execute, literal, values

FACT_ROWS = 3000


@dataclass
class Dimension:
    key: list[str]
    # With the keys of the dimensions below it.
    columns: list[str] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)


class Snowflake:
    def __init__(self, random: Random) -> None:
        self._random, self._numbers = random, count(1)
        self.dimensions: list[Dimension] = []
        self.facts = self._dimension(FACT_ROWS, children=random.randint(1, 3), is_composite=False)

    def _dimension(self, size: int, children: int, is_composite: bool) -> Dimension:
        random = self._random
        made = Dimension([f"c{next(self._numbers)}" for _ in range(1 + is_composite)])
        keys = product(range(4), range(size // 4)) if is_composite else zip(range(size))
        made.rows = [dict(zip(made.key, map(str, key), strict=True)) for key in keys]
        for number in range(random.randint(1, 3)):
            name, spread = f"c{next(self._numbers)}", random.choice([3, size // 2])
            made.columns.append(name)
            for index, row in enumerate(made.rows):
                is_name = number == 0 and size < FACT_ROWS and not is_composite
                row[name] = f"name {index}" if is_name else f"{random.randrange(spread)}.5"
        for _ in range(children):
            size_below = max(8, size // random.randint(8, 14))
            is_pair = size == FACT_ROWS and random.random() < 0.25
            below = self._dimension(size_below, random.randint(0, 2) * (size_below > 100), is_pair)
            made.columns += below.key
            for row in made.rows:
                row |= random.choice(below.rows)
        self.dimensions.append(made)
        return made


def _entities(
    session: Connection, names: list[str], rows: list[list[str]], max_error: float = 0
) -> list[dict]:
    listed = ", ".join(f"({', '.join(map(literal, row))})" for row in rows)
    execute(session, f"CREATE TABLE flat ({', '.join(names)}) AS VALUES {listed}")
    call = f"infine_entities('flat', max_error => {max_error})"
    found = values(session, f"SELECT to_json(e) FROM {call} e")
    execute(session, "DROP TABLE flat")
    return found


def faults(session: Connection, random: Random) -> Iterator[str]:
    snowflake = Snowflake(random)
    names = random.sample(list(snowflake.facts.rows[0]), len(snowflake.facts.rows[0]))
    rows = [[row[name] for name in names] for row in snowflake.facts.rows]
    found = _entities(session, names, rows)
    shape = sorted((sorted(entity["key"]), sorted(entity["columns"])) for entity in found)
    expected = sorted((sorted(made.key), sorted(made.columns)) for made in snowflake.dimensions)
    if shape != expected or found[0]["key"] != snowflake.facts.key:
        yield f"found {shape}, expected {expected}"
    if _entities(session, names, random.sample(rows, len(rows))) != found:
        yield "the answer depends on the order of the rows"
    shuffled = zip(
        *(random.sample(column, len(rows)) for column in zip(*rows, strict=True)), strict=True
    )
    if len(left := _entities(session, names, list(map(list, shuffled)))) > 1:
        yield f"shuffled columns give {left}"


@pytest.mark.parametrize(("default_seed", "default_cases"), [(0, 15)], ids=["defaults"])
def test_snowflakes(session: Connection, first_seed: int, cases: int) -> None:
    seeds = range(first_seed, first_seed + cases)
    found = [f"Seed {seed}: {fault}" for seed in seeds for fault in faults(session, Random(seed))]
    assert not found, "\n".join(found)


def _untidy(random: Random, names: list[str], rows: list[list[str]]) -> list[list[str]]:
    """Adds wrong cells, placeholders, other spellings, blank rows and header rows."""
    spoilers = [str.upper, "{} ".format, "{}x".format, lambda _: "N/A", lambda _: "-999"]
    shares = [random.choice([0, 0, 0.002, 0.03]) for _ in names]
    spoilt = [
        [
            random.choice(spoilers)(cell) if random.random() < share else cell
            for cell, share in zip(row, shares, strict=True)
        ]
        for row in rows
    ]
    return spoilt + [[""] * len(names)] * random.randrange(3) + [names] * random.randrange(3)


def order_faults(session: Connection, random: Random) -> Iterator[str]:
    facts = Snowflake(random).facts.rows
    names = list(facts[0])
    rows = _untidy(random, names, [[row[name] for name in names] for row in facts])
    max_error = random.choice([0, 0.05])
    found = _entities(session, names, rows, max_error)
    if (other := _entities(session, names, random.sample(rows, len(rows)), max_error)) != found:
        yield f"one order of the rows gives {found}, and another {other}"


@pytest.mark.parametrize(("default_seed", "default_cases"), [(0, 10)], ids=["defaults"])
def test_order_of_untidy_rows(session: Connection, first_seed: int, cases: int) -> None:
    seeds = range(first_seed, first_seed + cases)
    found = [f"Seed {seed}: {f}" for seed in seeds for f in order_faults(session, Random(seed))]
    assert not found, "\n".join(found)
