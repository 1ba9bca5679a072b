"""Normalizes random results whose values are equal without being identical, or NULL.

The view of the new tables must give the same rows as text, also after a dump and a restore.
"""

from collections.abc import Iterator
from itertools import count
from random import Random

import psycopg
import pytest
from harness.sql import Connection, dump, execute, literal, psql, scratch_database, value, values

ROWS = 240
DEFINITIONS = [
    "CREATE EXTENSION citext",
    "CREATE DOMAIN required AS numeric NOT NULL",
    "CREATE DOMAIN nested AS required",
    "CREATE DOMAIN checked AS citext CHECK (VALUE IS NOT NULL)",
    "CREATE TYPE pair AS (amount numeric, term interval)",
    "CREATE TYPE strict_pair AS (number int, amount required)",
]
FOLDED = "CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = off)"
# In each expression, {n} chooses the value, and {v}, which is 0 or 1, the way that it is written.
NUMERIC = "round({n}, {v})"
WORD = "(CASE {v} WHEN 0 THEN 'w' ELSE 'W' END || {n})"
INTERVAL = "({n} * CASE {v} WHEN 0 THEN interval '1 month' ELSE interval '30 days' END)"
EXPRESSIONS = [
    "{n}",
    "{n}",
    "('t' || {n})",
    NUMERIC,
    INTERVAL,
    f"{WORD}::citext",
    "CASE {n} WHEN 0 THEN ({v} - 0.5)::float8 * 0 ELSE {n} END",
    "CASE {n} WHEN 0 THEN (({v} - 0.5)::float8 * 0)::real ELSE {n} END",
    "({n} || repeat(' ', {v}))::bpchar",
    "{n}::char(2500)",
    f"jsonb_build_object('a', {NUMERIC})",
    "json_build_object('a', {n})",
    f"ARRAY[{NUMERIC}]",
    f"numrange({NUMERIC}, NULL)",
    f"nummultirange(numrange({NUMERIC}, NULL))",
    f"ROW({NUMERIC}, {INTERVAL})::pair",
    f"ROW(nullif({NUMERIC}, 0), NULL)::pair",
    f"ROW({NUMERIC}, 1)",
    f"{NUMERIC}::nested",
    f"{WORD}::checked",
    # A sub-select without a row gives a NULL of the domain, as an outer join does.
    f"ARRAY[(SELECT {NUMERIC}::required WHERE {{n}} <> 1)]",
    f"ROW({{n}}, (SELECT {NUMERIC}::required WHERE {{n}} <> 1))::strict_pair",
]
COLLATED = [f"({WORD} COLLATE folded)", f"({WORD}::name COLLATE folded)"]


class RandomResult:
    """A tree of entities. Each one's number in a row follows from that of the finer one."""

    def __init__(self, random: Random, expressions: list[str]) -> None:
        self._random, self._expressions, self._salts = random, expressions, count(1)
        self._columns = ["i"] if random.random() < 0.9 else []
        for _ in range(random.randint(1, 2)):
            self._add_entity(["i"], random.choice([20, 40]), "true")
        if random.random() < 0.3:
            self._add_column("0", ["i"], "true")

    def query(self) -> str:
        named = (f"{column} AS c{number}" for number, column in enumerate(self._columns))
        return f"SELECT {', '.join(named)} FROM generate_series(1, {ROWS}) i"

    def _pick(self, number: str, size: int) -> str:
        return f"(abs(hashint4({number} + {1000 * next(self._salts)})) % {size})"

    def _add_column(self, value: str, finer: list[str], is_set: str) -> None:
        random = self._random
        variant = self._pick(random.choice(finer), 2) if random.random() < 0.4 else "0"
        expression = random.choice(self._expressions).format(n=value, v=variant)
        self._columns.append(f"(SELECT {expression} WHERE {is_set})")

    def _add_entity(self, finer: list[str], size: int, is_finer_set: str) -> None:
        random = self._random
        number = self._pick(finer[-1], size)
        is_set = random.choice([is_finer_set, is_finer_set, "true"])
        if random.random() < 0.5:
            is_set += f" AND {number} > {random.choice([0, 0, 2])}"
        if random.random() < 0.25:
            self._add_column(f"({number} / 4)", finer, random.choice([is_set, "true"]))
            self._add_column(f"({number} % 4)", finer, is_set)
        else:
            self._add_column(number, finer, is_set)
        for _ in range(random.randint(1, 3)):
            is_column_set = random.choice([is_set, is_set, "true"])
            self._add_column(self._pick(number, 5), [*finer, number], is_column_set)
        if size > 10 and random.random() < 0.7:
            self._add_entity([*finer, number], size // 4, is_set)


def _rows(session: Connection, query: str) -> list[str]:
    return sorted(values(session, f"SELECT listed::text FROM ({query}) listed"))


def _normalize(session: Connection, query: str, schema: str, nulls: str) -> None:
    """The script runs under another search_path than it was written under."""
    execute(
        session,
        f"""DO $run$ DECLARE
            script text := infine_normalize({literal(query)}, '{schema}', '{nulls}');
        BEGIN SET LOCAL search_path = ''; EXECUTE script; END $run$""",
    )


def _restored_faults(session: Connection, expected: dict[str, list[str]]) -> Iterator[str]:
    with scratch_database() as restored:
        psql(
            restored.info.dbname,
            "--single-transaction",
            "-f",
            "-",
            script=dump(session.info.dbname),
        )
        for schema, rows in expected.items():
            if _rows(restored, f"TABLE {schema}.result") != rows:
                yield f"{schema}: the restored rows differ"


def faults(session: Connection, seeds: range) -> Iterator[str]:
    for definition in DEFINITIONS:
        execute(session, definition)
    expressions = EXPRESSIONS
    # A server built without ICU has no nondeterministic collation.
    if values(
        session, "SELECT 1 FROM pg_collation WHERE collprovider = 'i' AND collname = 'und-x-icu'"
    ):
        execute(session, FOLDED)
        expressions = EXPRESSIONS + COLLATED
    expected: dict[str, list[str]] = {}
    for seed in seeds:
        random, schema = Random(seed), f"seed_{seed}"
        query = RandomResult(random, expressions).query()
        nulls = random.choice(["equal", "distinct"])
        try:
            _normalize(session, query, schema, nulls)
        except psycopg.Error as error:
            yield f"{schema}: {error}, with nulls {nulls} on {query}"
            continue
        rows = _rows(session, query)
        if _rows(session, f"TABLE {schema}.result") == rows:
            expected[schema] = rows
        else:
            yield f"{schema}: the rows differ, with nulls {nulls} on {query}"
    yield from _restored_faults(session, expected)
    # A script that moved no column would pass all of the above.
    references = value(session, "SELECT count(*) FROM pg_constraint WHERE contype = 'f'")
    if references < len(seeds) // 2:
        yield f"{len(seeds)} scripts made only {references} foreign keys"


@pytest.mark.parametrize(("default_seed", "default_cases"), [(0, 60)], ids=["defaults"])
def test_round_trips(session: Connection, first_seed: int, cases: int) -> None:
    found = list(faults(session, range(first_seed, first_seed + cases)))
    assert not found, "\n".join(found)
