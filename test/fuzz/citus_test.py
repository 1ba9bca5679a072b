"""Compares every function on Citus with brute force on local copies, under every strategy.

Each table is co-located, spread by itself, or a reference table.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from random import Random

import column_types
import psycopg
import pytest
import questions
from coded_result import coded_result
from comparison import discover_call
from fuzz_test import FEW_ROWS, MOST_ROWS, QUERIES_PER_SEED
from harness.servers import Server
from harness.sql import Connection, execute, for_tests, literal, text_rows
from random_queries import random_query
from random_tables import random_tables

PLACEMENTS = [
    *["create_distributed_table('{}', 'k')"] * 4,
    "create_distributed_table('{}', 'k', shard_count => 3)",
    *["create_reference_table('{}')"] * 2,
]
STRATEGIES = ["auto", "memory", "database"]


def outcome(session: Connection, statement: str) -> list[tuple[str, ...]] | str:
    try:
        return text_rows(session, statement)
    except psycopg.Error as error:
        return f"{error.sqlstate}: {error}"


def sorted_rows(session: Connection, query: str) -> list[str]:
    return sorted(map(str, coded_result(session, query).rows))


def faults(
    local: Connection, citus: Connection, view: questions.View, random: Random
) -> Iterator[str]:
    discover = f"SELECT * FROM {discover_call(view.query, view.nulls, None)}"
    for call in discover, f"SELECT * FROM infine_base_dependencies({literal(view.query)})":
        found, expected = outcome(citus, call), outcome(local, call)
        if found != expected:
            yield f"{call} gives {found}, not {expected}"
    yield from questions.faults(view, random, runs_query=False)


def run_seed(local: Connection, citus: Connection, seed: int, tally: Counter[str]) -> None:
    random = Random(seed)
    tables, setup = random_tables(random, column_types.COMMON)
    # Citus takes no NULL in a distribution column.
    setup += [f"UPDATE {table.sql} SET k = 1 WHERE k IS NULL" for table in tables]
    placing = [f"SELECT {random.choice(PLACEMENTS).format(table.sql)}" for table in tables]
    for statement in setup:
        execute(local, statement)
    for statement in setup + placing:
        execute(citus, statement)
    for _ in range(QUERIES_PER_SEED):
        query, nulls = random_query(random, tables, 0.05).sql, random.choice(["equal", "distinct"])
        settings = [f"SET infine.strategy = {random.choice(STRATEGIES)}"]
        settings += [f"SET infine.provenance = '{random.choice(['joins', 'all'])}'"]
        case = Random(random.random())
        try:
            result = coded_result(local, f"SELECT * FROM ({query}) whole LIMIT {MOST_ROWS}")
        except psycopg.Error:
            continue
        if not FEW_ROWS <= len(result.rows) < MOST_ROWS:
            continue
        for statement in settings:
            execute(local, statement)
            execute(citus, statement)
        refusal = outcome(citus, f"EXPLAIN {query}")
        if isinstance(refusal, str):
            tally["refused"] += 1
            discover = f"SELECT * FROM {discover_call(query, nulls, None)}"
            ours = outcome(citus, discover)
            is_as_refused = ours[:5] == refusal[:5]
            # A worker rejects what Citus has written for it. InFine's reads may fare otherwise.
            if "while executing command on" in refusal:
                is_as_refused = isinstance(ours, str) or ours == outcome(local, discover)
            found = [] if is_as_refused else [f"{ours}, not {refusal}"]
        elif isinstance(outcome(citus, query), str):
            continue
        else:
            found = list(faults(local, citus, questions.View(citus, query, result, nulls), case))
            if found and sorted_rows(citus, query) != sorted_rows(local, query):
                tally["wrong"] += 1
                continue
            tally["failed" if found else "passed"] += 1
        tally["failed"] += bool(found and isinstance(refusal, str))
        if found:
            script = [*setup, *placing, *settings, query]
            print(f"-- Seed {seed}: " + "\n".join(found).replace("\n", "\n-- "))
            print("".join(f"{statement};\n" for statement in script), flush=True)
    for session in local, citus:
        execute(session, f"DROP TABLE {', '.join(table.sql for table in tables)}")


@pytest.mark.parametrize("default_cases", [100], ids=["defaults"])
def test_citus(citus_nodes: list[Server], session: Connection, first_seed: int, cases: int) -> None:
    tally: Counter[str] = Counter()
    with for_tests(citus_nodes[0].connect()) as citus:
        for statement in column_types.DEFINITIONS:
            session.execute(statement)
            citus.execute(statement)
        citus.execute("SET citus.shard_count = 2; SET citus.enable_repartition_joins = on")
        citus.execute("SET infine.sample_rows = 4")
        seeds = count(first_seed)
        while tally["passed"] + tally["failed"] < cases:
            run_seed(session, citus, next(seeds), tally)
    print(f"Citus itself refused {tally['refused']} more, and InFine gave its error.")
    print(f"On {tally['wrong']} more, Citus's own result differs from that of the local copies.")
    assert tally["failed"] == 0
