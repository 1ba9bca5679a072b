"""The paper's Table III, from infine_explain."""

from harness.sql import Connection, literal, text_rows
from results import Profile

PHASES = ("read", "upstage", "infer", "mine")


def profile(connection: Connection, query: str) -> tuple[int, Profile]:
    """The query's number of rows, and where its discovery spends the time."""
    times = ", ".join(f"coalesce({phase}_ms, 0)" for phase in PHASES)
    steps = text_rows(
        connection,
        f"SELECT step, parent, rows, coverage, {times} FROM infine_explain({literal(query)})",
    )
    parents = {step[0]: step[1] for step in steps}

    def depth(step: str) -> int:
        return 1 + depth(parents[step]) if step in parents else 0

    steps.sort(key=lambda step: depth(step[0]))
    coverage = next((float(step[3]) for step in steps if step[3]), None)
    totals = {phase: sum(float(step[4 + i]) for step in steps) for i, phase in enumerate(PHASES)}
    return int(float(steps[0][2])), Profile(coverage, totals)
