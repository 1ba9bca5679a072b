"""Compares every function on Citus with brute force on local copies, under every strategy.

Each table is co-located, spread by itself, or a reference table. It runs under scripts/cluster.sh.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import count
from random import Random

import citus_cluster
import column_types
import questions
from coded_result import coded_result
from comparison import discover_call
from fuzz import FEW_ROWS, MOST_ROWS, QUERIES_PER_SEED
from random_queries import random_query
from random_tables import random_tables
from session import Session, SqlError, literal, scratch_database

PLACEMENTS = [
    *["create_distributed_table('{}', 'k')"] * 4,
    "create_distributed_table('{}', 'k', shard_count => 3)",
    *["create_reference_table('{}')"] * 2,
]
STRATEGIES = ["auto", "memory", "database"]


def outcome(session: Session, statement: str) -> list[str] | str:
    try:
        return session.run(statement)
    except SqlError as error:
        return str(error)


def sorted_rows(session: Session, query: str) -> list[str]:
    return sorted(map(str, coded_result(session, query).rows))


def faults(local: Session, citus: Session, view: questions.View, random: Random) -> Iterator[str]:
    discover = f"SELECT * FROM {discover_call(view.query, view.nulls, None)}"
    for call in discover, f"SELECT * FROM infine_base_dependencies({literal(view.query)})":
        found, expected = outcome(citus, call), outcome(local, call)
        if found != expected:
            yield f"{call} gives {found}, not {expected}"
    yield from questions.faults(view, random, runs_query=False)


def run_seed(local: Session, citus: Session, seed: int, tally: Counter[str]) -> None:
    random = Random(seed)
    tables, setup = random_tables(random, column_types.COMMON)
    # Citus takes no NULL in a distribution column.
    setup += [f"UPDATE {table.sql} SET k = 1 WHERE k IS NULL" for table in tables]
    placing = [f"SELECT {random.choice(PLACEMENTS).format(table.sql)}" for table in tables]
    for statement in setup:
        local.run(statement)
    for statement in setup + placing:
        citus.run(statement)
    for _ in range(QUERIES_PER_SEED):
        query, nulls = random_query(random, tables, 0.05).sql, random.choice(["equal", "distinct"])
        settings = [f"SET infine.strategy = {random.choice(STRATEGIES)}"]
        settings += [f"SET infine.provenance = '{random.choice(['joins', 'all'])}'"]
        case = Random(random.random())
        try:
            result = coded_result(local, f"SELECT * FROM ({query}) whole LIMIT {MOST_ROWS}")
        except SqlError:
            continue
        if not FEW_ROWS <= len(result.rows) < MOST_ROWS:
            continue
        for statement in settings:
            local.run(statement)
            citus.run(statement)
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
        session.run(f"DROP TABLE {', '.join(table.sql for table in tables)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1, help="the first; each gives a set of tables")
    options = parser.parse_args()
    if not citus_cluster.is_installed():
        print(citus_cluster.SKIPPED)
        return 0
    tally: Counter[str] = Counter()
    with scratch_database() as local, citus_cluster.running() as nodes, nodes[0].connect() as citus:
        for statement in column_types.DEFINITIONS:
            local.run(statement)
            citus.run(statement)
        citus.run("SET citus.shard_count = 2\\; SET citus.enable_repartition_joins = on")
        citus.run("SET infine.sample_rows = 4")
        seeds = count(options.seed)
        while tally["passed"] + tally["failed"] < options.cases:
            run_seed(local, citus, next(seeds), tally)
    print(f"Citus itself refused {tally['refused']} more, and InFine gave its error.")
    print(f"On {tally['wrong']} more, Citus's own result differs from that of the local copies.")
    print(f"{tally['passed']} passed, {tally['failed']} failed")
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
