"""Compares the functions other than infine_discover with brute force."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import isclose
from random import Random
from typing import Any

import psycopg
from brute_force import holds
from coded_result import CodedResult, coded_result
from harness.sql import Connection, execute, literal, value, values

Columns = tuple[int, ...]
# For one value of a left side, the count of each right side.
Group = Counter[int | None]

RANKED_LHS = 2


@dataclass(frozen=True)
class View:
    session: Connection
    query: str
    result: CodedResult
    nulls: str

    def call(self, function: str, *arguments: str) -> list[dict[str, Any]]:
        listed = ", ".join([literal(self.query), *arguments, f"nulls => {literal(self.nulls)}"])
        return values(
            self.session, f"SELECT to_json(r) FROM (SELECT * FROM {function}({listed})) r"
        )

    def names(self, columns: Columns) -> list[str]:
        return [self.result.names[column] for column in columns]

    def positions(self, names: list[str]) -> Columns:
        return tuple(self.result.names.index(name) for name in names)

    def rule(self, lhs: Columns, rhs: int | None) -> tuple[str, str]:
        left = ", ".join(literal(name) for name in self.names(lhs))
        return f"ARRAY[{left}]::text[]", literal(None if rhs is None else self.result.names[rhs])

    def groups(self, lhs: Columns, rhs: int) -> list[Group]:
        groups: defaultdict[object, Group] = defaultdict(Counter)
        for number, row in enumerate(self.result.rows):
            key = tuple(row[column] for column in lhs)
            groups[number if self.nulls == "distinct" and None in key else key][row[rhs]] += 1
        return list(groups.values())

    def share(self, rows: float) -> float:
        return rows / max(1, len(self.result.rows))

    def error(self, lhs: Columns, rhs: int) -> float:
        return self.share(sum(g.total() - max(g.values()) for g in self.groups(lhs, rhs)))


def _differences(what: str, found: object, expected: object) -> Iterator[str]:
    if found != expected:
        yield f"{what}: found {found}, expected {expected}"


def _check(view: View, lhs: Columns, rhs: int) -> Iterator[str]:
    [row] = view.call("infine_check", *view.rule(lhs, rhs))
    bad = [group for group in view.groups(lhs, rhs) if len(group) > 1]
    yield from _differences(
        f"infine_check{view.rule(lhs, rhs)}",
        (row["holds"], row["violating_groups"], row["violating_rows"], row["error"]),
        (not bad, len(bad), sum(group.total() for group in bad), view.error(lhs, rhs)),
    )
    if (row["kind"] in (None, "broken")) == row["holds"]:
        yield f"infine_check{view.rule(lhs, rhs)} gives the kind {row['kind']}"


def _provenance(view: View, random: Random) -> Iterator[str]:
    for found in random.choices(view.call("infine_discover") or [None]):
        if found:
            rule = view.rule(view.positions(found["lhs"]), *view.positions([found["rhs"]]))
            [row] = view.call("infine_check", *rule)
            yield from _differences(
                f"infine_check{rule}",
                (row["kind"], row["subquery"]),
                (found["kind"], found["subquery"]),
            )


def _violations(view: View, lhs: Columns, rhs: int) -> Iterator[str]:
    limits = ("max_groups => NULL", "max_examples => 2")
    listed: defaultdict[int, list[tuple[int, bool, int]]] = defaultdict(list)
    for row in view.call("infine_violations", *view.rule(lhs, rhs), *limits):
        listed[row["group_id"]].append((row["row_count"], row["is_majority"], len(row["examples"])))
    expected = [
        [(n, at == 0, min(n, 2)) for at, n in enumerate(sorted(group.values(), reverse=True))]
        for group in view.groups(lhs, rhs)
        if len(group) > 1
    ]
    what = f"infine_violations{view.rule(lhs, rhs)}"
    yield from _differences(what, sorted(listed.values()), sorted(expected))
    sizes = [sum(value[0] for value in group) for group in listed.values()]
    yield from _differences(f"{what} in order", sizes, sorted(sizes, reverse=True))


def _key_rule(view: View, lhs: Columns) -> Iterator[str]:
    rule = view.rule(lhs, None)
    sizes = sorted((g.total() for g in view.groups(lhs, 0) if g.total() > 1), reverse=True)
    [row] = view.call("infine_check", *rule)
    yield from _differences(
        f"infine_check{rule}",
        (row["holds"], row["violating_groups"], row["violating_rows"], row["error"]),
        (not sizes, len(sizes), sum(sizes), view.share(sum(sizes) - len(sizes))),
    )
    rows = view.call("infine_violations", *rule, "max_groups => NULL", "max_examples => 3")
    yield from _differences(
        f"infine_violations{rule}",
        [(row["row_count"], len(row["examples"])) for row in rows],
        [(size, min(size, 3)) for size in sizes],
    )


def _trace(view: View, lhs: Columns, rhs: int) -> Iterator[str]:
    story = view.call("infine_trace", *view.rule(lhs, rhs))
    failing = sum(group.total() for group in view.groups(lhs, rhs) if len(group) > 1)
    yield from _differences(
        f"infine_trace{view.rule(lhs, rhs)}",
        (story[0]["violating_rows"], {row["verdict"] for row in story} - {None}),
        (failing, {"breaks" if failing else "starts"}),
    )


def _keys(view: View) -> Iterator[str]:
    columns = range(len(view.result.names))
    keys: list[Columns] = []
    for size in range(len(columns) + 1):
        for key in combinations(columns, size):
            if not any(set(smaller) <= set(key) for smaller in keys) and all(
                group.total() == 1 for group in view.groups(key, 0)
            ):
                keys.append(key)
    found = [row["columns"] for row in view.call("infine_keys")]
    yield from _differences("infine_keys", found, [view.names(key) for key in keys])


def _score(view: View, lhs: Columns, rhs: int) -> tuple[float, float]:
    def missed(groups: list[Group]) -> float:
        return sum(g.total() - sum(n * n for n in g.values()) / g.total() for g in groups)

    groups, rows = view.groups(lhs, rhs), len(view.result.rows)
    support = view.share(sum(group.total() for group in groups if group.total() > 1))
    strength = 1.0
    if view.error(lhs, rhs) > 0:
        by_chance = missed(view.groups((), rhs)) * (rows - len(groups)) / (rows - 1)
        strength = max(0, 1 - missed(groups) / by_chance)
    return support, support * strength / len(lhs) if lhs else 0


def _rank(view: View, max_error: float) -> Iterator[str]:
    columns = range(len(view.result.names))
    expected: set[tuple[Columns, int]] = set()
    for size in range(RANKED_LHS + 1):
        for rhs in columns:
            for lhs in combinations([column for column in columns if column != rhs], size):
                is_minimal = not any(r == rhs and set(less) < set(lhs) for less, r in expected)
                if is_minimal and view.error(lhs, rhs) <= max_error:
                    expected.add((lhs, rhs))
    rows = view.call("infine_rank", f"max_lhs => {RANKED_LHS}", f"max_error => {max_error}")
    rules = [(view.positions(row["lhs"]), view.result.names.index(row["rhs"])) for row in rows]
    what = f"infine_rank within {max_error}"
    yield from _differences(what, sorted(rules), sorted(expected))
    scores = [row["score"] for row in rows]
    yield from _differences(f"{what} in order", scores, sorted(scores, reverse=True))
    for row, rule in zip(rows, rules, strict=True):
        support, score = _score(view, *rule)
        error = view.error(*rule)
        if (row["error"], row["support"], row["kind"] == "approximate") != (
            error,
            support,
            error > 0,
        ) or not isclose(row["score"], score, abs_tol=1e-9):
            yield f"{what}: found {row}, expected {(error, support, score)}"


def _fates(view: View) -> Iterator[str]:
    for row in view.call("infine_base_dependencies"):
        lhs, rhs = view.positions(row["lhs"]), view.result.names.index(row["rhs"])
        smaller = combinations(lhs, len(lhs) - 1) if lhs else []
        fate = "kept" if holds(view.result.rows, lhs, rhs, view.nulls) else "broken"
        if any(holds(view.result.rows, less, rhs, view.nulls) for less in smaller):
            fate = "subsumed"
        yield from _differences(
            f"the fate of {row}", (row["fate"], row["changed_at"] is None), (fate, fate == "kept")
        )


def _entities(view: View, max_error: float) -> Iterator[str]:
    notices: list[str] = []

    def keep(notice: psycopg.errors.Diagnostic) -> None:
        notices.append(notice.message_primary or "")

    view.session.add_notice_handler(keep)
    try:
        grain, *others = found = view.call("infine_entities", f"max_error => {max_error}")
    finally:
        view.session.remove_notice_handler(keep)
    listed = [*(grain["key"] or []), *(name for entity in found for name in entity["columns"])]
    yield from _differences(f"the columns of {found}", sorted(listed), sorted(view.result.names))
    key = view.positions(grain["key"] if grain["key"] is not None else view.result.names)
    repeated = view.share(len(view.result.rows) - len(view.groups(key, 0)))
    if grain["key"] is not None and repeated > max_error:
        yield f"the grain of {found} repeats on {repeated} of the rows"
    is_explained = any("has no key" in text or "is unique except" in text for text in notices)
    if grain["key"] is None and repeated <= max_error and not is_explained:
        yield f"the grain of {found} has no key, and no notice says why"
    for entity in others:
        key = view.positions(entity["key"])
        worst = max(view.error(key, rhs) for rhs in view.positions(entity["columns"]))
        yield from _differences(
            f"the entity {entity}",
            (entity["error"], entity["rows"], worst <= max_error),
            (worst, len(view.groups(key, 0)), True),
        )


def _suspects(view: View) -> Iterator[str]:
    found = view.call("infine_suspects", "min_confidence => 0")
    confidences = [row["confidence"] for row in found]
    yield from _differences("infine_suspects in order", confidences, sorted(confidences)[::-1])
    for row in found:
        if (
            row["value"] == row["suggestion"] is not None
            or not {row["column_name"], *(row["row_key"] or ())} <= set(view.result.names)
            or not 1 <= row["affected_rows"] < len(view.result.rows)
        ):
            yield f"infine_suspects gives {row}"


def _report(view: View) -> Iterator[str]:
    [row] = view.call("infine_report")
    rows = len(view.result.rows)
    if f"It has <b>{rows:,} row" not in row["infine_report"] or "Left out" in row["infine_report"]:
        yield f"infine_report lacks a part, or does not count {rows} rows"


def _normalized(view: View) -> Iterator[str]:
    call = f"infine_normalize({literal(view.query)}, nulls => {literal(view.nulls)})"
    execute(view.session, f"DO $fuzz$ BEGIN EXECUTE {call}; END $fuzz$")
    try:
        original = f"SELECT * FROM ({view.query}\n) original"
        both = coded_result(view.session, f"{original} UNION ALL TABLE normalized.result").rows
        half = len(view.result.rows)
        stored = value(view.session, "SELECT count(*) FROM normalized.result")
        # Equal rows have the same codes, so each comes twice as often as in either half.
        sizes = sorted(Counter(both).values())
        expected = sorted(2 * size for size in Counter(view.result.rows).values())
        yield from _differences("the normalized view", (stored, sizes), (half, expected))
    finally:
        execute(view.session, "DROP SCHEMA normalized CASCADE")


def _verified(view: View, lhs: Columns, rhs: int) -> Iterator[str]:
    profile = f"'fuzz', {literal(view.query)}, {literal(view.nulls)}"
    execute(view.session, f"SELECT count(*) FROM infine_watch({profile})")
    execute(view.session, f"SELECT infine_add_rule('fuzz', {', '.join(view.rule(lhs, rhs))})")
    verdicts = values(view.session, "SELECT to_json(v) FROM infine_verify('fuzz') v")
    execute(view.session, "SELECT infine_forget('fuzz')")
    for row in verdicts:
        is_declared = (row["lhs"], row["rhs"]) == (view.names(lhs), view.result.names[rhs])
        error = view.error(lhs, rhs) if is_declared else 0
        yield from _differences(
            f"the verdict {row}", (row["passed"], row["error"]), (not error, error)
        )
    try:
        view.call("infine_assert", *view.rule(lhs, rhs))
        sqlstate = None
    except psycopg.Error as error:
        sqlstate = error.sqlstate
    yield from _differences("infine_assert", sqlstate, "23514" if view.error(lhs, rhs) else None)


def faults(view: View, random: Random, runs_query: bool = True) -> Iterator[str]:
    """Without `runs_query`, only InFine reads the view."""
    columns = range(len(view.result.names))
    lhs = tuple(sorted(random.sample(columns, min(len(columns), random.choice([0, 1, 1, 1, 2])))))
    rhs = random.choice(columns)
    for question in (
        _check(view, lhs, rhs),
        _provenance(view, random),
        _violations(view, lhs, rhs),
        _key_rule(view, lhs),
        _trace(view, lhs, rhs),
        _keys(view),
        _rank(view, random.choice([0, 0.1, 0.25, 0.5])),
        _fates(view),
        _entities(view, random.choice([0, 0, 0.1, 0.25])),
        _suspects(view),
        _report(view),
        _normalized(view) if runs_query else iter([]),
        _verified(view, lhs, rhs),
    ):
        try:
            yield from question
        except psycopg.Error as error:
            yield f"a call fails: {error}"
