"""Compares infine_discover, or the other functions, with brute force on random queries.

A failure prints a script that reproduces it in an empty database.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from random import Random

import column_types
import psycopg
import pytest
import questions
from coded_result import CodedResult, coded_result, plain_result
from comparison import discover_call, faults
from harness.sql import Connection, execute
from large_tables import large_query, large_tables
from random_queries import random_query
from random_tables import Table, numbered_rows, random_tables
from surroundings import random_changes

QUERIES_PER_SEED = 40
# Under every so many seeds, each query is stored as a view, whose surroundings then change.
STORED_VIEW_PERIOD = 3
# Queries with fewer rows than this say little, so most of them are passed over.
FEW_ROWS = 2
# A few joins give more rows than brute force has time for.
MOST_ROWS = 10_000


@dataclass(frozen=True)
class Case:
    seed: int
    setup: list[str]
    query: str
    result: CodedResult
    nulls: str
    max_lhs: int | None

    def script(self) -> str:
        call = f"SELECT * FROM {discover_call(self.query, self.nulls, self.max_lhs)}"
        statements = ["CREATE EXTENSION infine", *column_types.DEFINITIONS, *self.setup, call]
        return "".join(f"{statement};\n" for statement in statements)


def random_cases(session: Connection, first_seed: int = 1) -> Iterator[Case]:
    """Endless. A case's tables exist until the next case is drawn."""
    for statement in column_types.DEFINITIONS:
        execute(session, statement)
    for seed in count(first_seed):
        yield from _cases_of_seed(session, seed)


def large_cases(session: Connection, first_seed: int = 1) -> Iterator[Case]:
    for seed in count(first_seed):
        random = Random(seed)
        setup = large_tables(random)
        for statement in setup:
            execute(session, statement)
        for _ in range(QUERIES_PER_SEED):
            query, nulls = large_query(random), random.choice(["equal", "distinct"])
            max_lhs = random.choice([None, None, None, 4])
            yield Case(seed, setup, query, plain_result(session, query), nulls, max_lhs)
        execute(session, "DROP TABLE facts, dimension")


def _cases_of_seed(session: Connection, seed: int) -> Iterator[Case]:
    random = Random(seed)
    stores_views = seed % STORED_VIEW_PERIOD == 0
    common = column_types.COMMON + column_types.EASILY_CAPTURED * (2 if stores_views else 0)
    tables, setup = random_tables(random, common)
    function, definition = numbered_rows(random.choice(tables))
    setup.append(definition)
    for statement in setup:
        execute(session, statement)

    items = [*tables, function] if stores_views else list(tables)
    fragility = 0.5 if stores_views else 0.05
    view = random_query(random, items, fragility)
    if _result_if_any(session, view.sql):
        setup.append(f"CREATE VIEW v AS {view.sql}")
        execute(session, setup[-1])
        items.append(Table("v", view.columns, view.joins))

    for _ in range(QUERIES_PER_SEED):
        query = random_query(random, items, fragility).sql
        nulls = random.choice(["equal", "distinct"])
        max_lhs = random.choice([None] * 7 + [0, 1, 2])
        keeps_few_rows = random.random() < 0.2
        result = _result_if_any(session, query)
        if not result or (len(result.rows) < FEW_ROWS and not keeps_few_rows):
            continue
        case = Case(seed, setup, query, result, nulls, max_lhs)
        if stores_views:
            yield from _as_stored_view(session, case, random_changes(random, tables))
        else:
            yield case
    execute(session, "DROP VIEW IF EXISTS v")
    execute(session, f"DROP TABLE {', '.join(table.sql for table in tables)} CASCADE")


def _as_stored_view(session: Connection, case: Case, changes: list[str]) -> Iterator[Case]:
    """The case's query as a view, once the changes are made around it."""
    statements = [f"CREATE VIEW stored AS {case.query}", *changes]
    query = "SELECT * FROM stored"
    session.execute("BEGIN")
    for statement in statements:
        execute(session, statement)
    if result := _result_if_any(session, query):
        yield replace(case, setup=case.setup + statements, query=query, result=result)
    session.execute("ROLLBACK")


def _result_if_any(session: Connection, query: str) -> CodedResult | None:
    try:
        result = coded_result(session, f"SELECT * FROM ({query}) whole LIMIT {MOST_ROWS}")
    except psycopg.Error:
        return None
    return result if len(result.rows) < MOST_ROWS else None


def _passes(session: Connection, case: Case, asks_questions: bool) -> bool:
    try:
        if asks_questions:
            view = questions.View(session, case.query, case.result, case.nulls)
            found = list(questions.faults(view, Random(case.script())))
        else:
            found = list(faults(session, case.query, case.result, case.nulls, case.max_lhs))
    except ConnectionError:
        print(f"-- Seed {case.seed} ends the connection.\n{case.script()}", flush=True)
        raise
    for fault in found:
        print(f"-- Seed {case.seed}: " + fault.replace("\n", "\n-- "))
    if found:
        print(case.script(), flush=True)
    return not found


# So small a sample leaves nearly everything to be proved in SQL.
IN_DATABASE = "SET infine.strategy = database; SET infine.sample_rows = 4"


def _failed_seeds(
    session: Connection, drawn: Iterator[Case], cases: int, asks_questions: bool = False
) -> list[int]:
    return [
        case.seed for case in islice(drawn, cases) if not _passes(session, case, asks_questions)
    ]


@pytest.mark.parametrize(
    ("settings", "default_cases"),
    [("", 500), ("SET infine.provenance = 'all'", 400), (IN_DATABASE, 300)],
    ids=["defaults", "provenance", "database"],
)
def test_discover(session: Connection, settings: str, first_seed: int, cases: int) -> None:
    session.execute(settings)
    assert _failed_seeds(session, random_cases(session, first_seed), cases) == []


@pytest.mark.parametrize(
    ("settings", "default_cases"), [("", 300), (IN_DATABASE, 150)], ids=["defaults", "database"]
)
def test_questions(session: Connection, settings: str, first_seed: int, cases: int) -> None:
    session.execute(settings)
    drawn = random_cases(session, first_seed)
    assert _failed_seeds(session, drawn, cases, asks_questions=True) == []


@pytest.mark.parametrize("default_cases", [80], ids=["defaults"])
def test_large_tables(session: Connection, first_seed: int, cases: int) -> None:
    assert _failed_seeds(session, large_cases(session, first_seed), cases) == []
