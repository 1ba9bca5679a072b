"""Compares infine_trace, and the kinds under infine.provenance = 'all', with their definitions."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, count, islice
from random import Random

import psycopg
import pytest
from coded_result import CodedResult
from comparison import faults as dependency_faults
from fuzz_test import IN_DATABASE
from harness.sql import Connection, execute, value, values
from questions import View
from random_steps import Generator, Query, Step, step_tables

QUERIES_PER_SEED = 40
MOST_ROWS = 300
KINDS = {
    "table": "base",
    "selection": "upstaged selection",
    "semi-join": "upstaged left",
    "anti-join": "upstaged left",
    "computation": "computed",
    "grouping": "grouping",
    "union": "union",
}

# A rule's columns on one step. The right side comes last, and is None for a key.
Rule = tuple[list[str], str | None]


def _passed(rule: Rule, names: dict[str, str]) -> Rule | None:
    lhs, rhs = rule
    if all(column in names for column in lhs) and (rhs is None or rhs in names):
        return [names[column] for column in lhs], rhs and names[rhs]
    return None


class Definition:
    def __init__(self, session: Connection, query: Query, nulls: str) -> None:
        self._session, self._query, self._nulls = session, query, nulls
        self._rows: dict[Step, list[dict[str, int | None]]] = {}

    def rows(self, step: Step) -> list[dict[str, int | None]]:
        if step not in self._rows:
            self._rows[step] = values(self._session, f"SELECT to_json(r) FROM ({step.sql}) r")
        return self._rows[step]

    def violating_rows(self, step: Step, rule: Rule) -> int:
        lhs, rhs = rule
        groups = defaultdict(list)
        for number, row in enumerate(self.rows(step)):
            key = tuple(row[column] for column in lhs)
            if self._nulls == "equal" or None not in key:
                groups[key].append(row[rhs] if rhs else number)
        return sum(len(group) for group in groups.values() if len(set(group)) > 1)

    def story(self, step: Step, rule: Rule, is_followed: bool = True) -> list[tuple]:
        """Operator, rows, violating rows and verdict of each step that carries the rule."""
        failing = self.violating_rows(step, rule)
        below, goes_on = [], False
        for lower, names in step.inputs:
            if lower_rule := _passed(rule, names):
                fails_there = self.violating_rows(lower, lower_rule) > 0
                may_start_below = not (fails_there or goes_on or step.operator == "union")
                follows = is_followed and (fails_there if failing else may_start_below)
                goes_on |= follows
                below += [
                    (f"  {op}", *rest) for op, *rest in self.story(lower, lower_rule, follows)
                ]
        verdict = ("breaks" if failing else "starts") if is_followed and not goes_on else None
        return [(step.operator, len(self.rows(step)), failing, verdict), *below]

    def kind(self, step: Step, rule: Rule, outputs: list[str]) -> str:
        carried = [(lower, _passed(rule, names), names) for lower, names in step.inputs]
        for lower, lower_rule, names in carried if step.operator != "union" else []:
            if lower_rule and not self.violating_rows(lower, lower_rule):
                return self.kind(lower, lower_rule, [names[c] for c in outputs if c in names])
        if step.operator in KINDS:
            return KINDS[step.operator]
        if carried[0][1]:
            return "upstaged left"
        if not any(column in carried[0][2] for column in [*rule[0], rule[1]]):
            return "upstaged right"
        return (
            "inferred"
            if step.join_columns and self._is_inferred(step, rule, outputs)
            else "join FD"
        )

    def _is_inferred(self, join: Step, rule: Rule, outputs: list[str]) -> bool:
        def holds(lhs: list[str], rhs: str | None) -> bool:
            return not self.violating_rows(join, (lhs, rhs))

        assert join.join_columns
        (lhs, rhs), keys = rule, join.join_columns
        sides = [names for _, names in join.inputs]
        reached = [[column for column in lhs if column in side] for side in sides]
        for near in (0, 1, 0, 1):
            if holds(reached[near], keys[near]):
                reached[near].append(keys[near])
                reached[1 - near] += [keys[1 - near]] * holds([keys[near]], keys[1 - near])
        far = 0 if rhs in sides[0] else 1
        if holds(reached[far], rhs):
            return True
        near = 1 - far
        if not (set(lhs) <= set(sides[near]) and holds([keys[far]], rhs)):
            return False
        rest = {keys[near], *(column for column in outputs if column in sides[near])} - set(lhs)
        larger = ([*lhs, *more] for n in range(len(rest)) for more in combinations(rest, n + 1))
        return any(
            holds(columns, keys[near])
            and not any(
                holds(list(less), keys[near]) for less in combinations(columns, len(columns) - 1)
            )
            for columns in larger
        )


def faults(session: Connection, query: Query, random: Random) -> Iterator[str]:
    nulls = random.choice(["equal", "distinct"])
    definition = Definition(session, query, nulls)
    rows = [tuple(row[column] for column in query.columns) for row in definition.rows(query.top)]
    view = View(session, query.sql, CodedResult(query.columns, rows), nulls)
    yield from dependency_faults(session, query.sql, view.result, nulls)
    for found in view.call("infine_discover"):
        expected = definition.kind(query.top, (found["lhs"], found["rhs"]), query.columns)
        if found["kind"] != expected:
            yield f"{found} under {nulls} should be {expected}"

    for is_key in (False, True):
        lhs = random.sample(query.columns, min(len(query.columns), random.choice([0, 1, 1, 1, 2])))
        rhs = None if is_key else random.choice(query.columns)
        arguments = view.rule(view.positions(lhs), rhs and query.columns.index(rhs))
        story = [
            (
                row["operator"],
                value(session, f"SELECT count(*) FROM (SELECT * FROM {row['subquery']}) r"),
                row["violating_rows"] if row["holds"] == (row["violating_rows"] == 0) else None,
                row["verdict"] if bool(row["verdict"]) == bool(row["detail"]) else "no detail",
            )
            for row in view.call("infine_trace", *arguments)
        ]
        if story != (expected_story := definition.story(query.top, (lhs, rhs))):
            yield f"infine_trace{arguments} under {nulls} is {story}, not {expected_story}"


def outcomes(session: Connection, first_seed: int) -> Iterator[bool]:
    for seed in count(first_seed):
        random = Random(seed)
        tables = step_tables(random)
        execute(session, "; ".join(tables))
        for _ in range(QUERIES_PER_SEED):
            generator = Generator(random)
            query = generator.query(random.choice([1, 2, 2, 3]))
            session.execute("; ".join(["BEGIN", *generator.views]))
            size = value(session, f"SELECT count(*) FROM ({query.sql}) r")
            if size <= MOST_ROWS and (size > 1 or random.random() < 0.1):
                try:
                    found = list(faults(session, query, random))
                except psycopg.Error as error:
                    found = [f"a statement fails: {error}"]
                if found:
                    print(f"-- Seed {seed}: " + "\n".join(found).replace("\n", "\n-- "))
                    print(";\n".join([*tables, *generator.views, query.sql]), flush=True)
                yield not found
            session.execute("ROLLBACK")
        execute(session, "DROP TABLE t1, t2, t3")


@pytest.mark.parametrize(
    ("settings", "default_cases"), [("", 400), (IN_DATABASE, 100)], ids=["defaults", "database"]
)
def test_steps(session: Connection, settings: str, first_seed: int, cases: int) -> None:
    session.execute(f"SET infine.provenance = 'all'; {settings}")
    passed = sum(islice(outcomes(session, first_seed), cases))
    assert passed == cases
