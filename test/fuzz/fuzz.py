"""Compares infine_discover, or the other functions, with brute force on random queries.

It makes a database of its own on the server that the PG* variables name, and honours PGOPTIONS.
A failure prints a script that reproduces it in an empty database.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice
from random import Random

import column_types
import questions
from coded_result import CodedResult, coded_result, plain_result
from comparison import discover_call, faults
from large_tables import large_query, large_tables
from random_queries import random_query
from random_tables import Table, numbered_rows, random_tables
from session import ConnectionLost, Session, SqlError, scratch_database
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


def random_cases(session: Session, first_seed: int = 1) -> Iterator[Case]:
    """Endless. A case's tables exist until the next case is drawn."""
    for statement in column_types.DEFINITIONS:
        session.run(statement)
    for seed in count(first_seed):
        yield from _cases_of_seed(session, seed)


def large_cases(session: Session, first_seed: int = 1) -> Iterator[Case]:
    for seed in count(first_seed):
        random = Random(seed)
        setup = large_tables(random)
        for statement in setup:
            session.run(statement)
        for _ in range(QUERIES_PER_SEED):
            query, nulls = large_query(random), random.choice(["equal", "distinct"])
            max_lhs = random.choice([None, None, None, 4])
            yield Case(seed, setup, query, plain_result(session, query), nulls, max_lhs)
        session.run("DROP TABLE facts, dimension")


def _cases_of_seed(session: Session, seed: int) -> Iterator[Case]:
    random = Random(seed)
    stores_views = seed % STORED_VIEW_PERIOD == 0
    common = column_types.COMMON + column_types.EASILY_CAPTURED * (2 if stores_views else 0)
    tables, setup = random_tables(random, common)
    function, definition = numbered_rows(random.choice(tables))
    setup.append(definition)
    for statement in setup:
        session.run(statement)

    items = [*tables, function] if stores_views else list(tables)
    fragility = 0.5 if stores_views else 0.05
    view = random_query(random, items, fragility)
    if _result_if_any(session, view.sql):
        setup.append(f"CREATE VIEW v AS {view.sql}")
        session.run(setup[-1])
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
    session.run("DROP VIEW IF EXISTS v")
    session.run(f"DROP TABLE {', '.join(table.sql for table in tables)} CASCADE")


def _as_stored_view(session: Session, case: Case, changes: list[str]) -> Iterator[Case]:
    """The case's query as a view, once the changes are made around it."""
    statements = [f"CREATE VIEW stored AS {case.query}", *changes]
    query = "SELECT * FROM stored"
    session.run("BEGIN")
    for statement in statements:
        session.run(statement)
    if result := _result_if_any(session, query):
        yield replace(case, setup=case.setup + statements, query=query, result=result)
    session.run("ROLLBACK")


def _result_if_any(session: Session, query: str) -> CodedResult | None:
    try:
        result = coded_result(session, f"SELECT * FROM ({query}) whole LIMIT {MOST_ROWS}")
    except SqlError:
        return None
    return result if len(result.rows) < MOST_ROWS else None


def _passes(session: Session, case: Case, asks_questions: bool) -> bool:
    try:
        if asks_questions:
            view = questions.View(session, case.query, case.result, case.nulls)
            found = list(questions.faults(view, Random(case.script())))
        else:
            found = list(faults(session, case.query, case.result, case.nulls, case.max_lhs))
    except ConnectionLost:
        print(f"-- Seed {case.seed} ends the connection.\n{case.script()}", flush=True)
        raise
    for fault in found:
        print(f"-- Seed {case.seed}: " + fault.replace("\n", "\n-- "))
    if found:
        print(case.script(), flush=True)
    return not found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1, help="the first; each gives a set of tables")
    parser.add_argument("--questions", action="store_true", help="test the other functions")
    parser.add_argument("--large", action="store_true", help="tables that are proved in batches")
    options = parser.parse_args()
    with scratch_database() as session:
        draw = large_cases if options.large else random_cases
        cases = islice(draw(session, options.seed), options.cases)
        failed = sum(not _passes(session, case, options.questions) for case in cases)
    print(f"{options.cases - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
