"""A run's tables, in Markdown that also reads well in a terminal."""

import re
from collections.abc import Callable

from explain import PHASES
from results import BASELINES, OWN, REAL, SUITE, TABLES, Comparison, Result, Run, Series
from targets import Target, targets

GROUPS = {
    REAL: "Real views",
    SUITE: "The suite's views",
    OWN: "Held-out views",
    TABLES: "Single tables",
}
KINDS = ("base", "upstaged", "inferred", "join")
NOTHING = "–"


def number(value: float | None) -> str:
    """Three digits, or all of those before the point."""
    if value is None:
        return NOTHING
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.{1 if value >= 9.995 else 2}f}"


def count(value: int | None) -> str:
    return NOTHING if value is None else f"{value:,}"


def milliseconds(result: Result, contender: str, with_runs: bool = False) -> str:
    series = result.series.get("peer 1" if contender == "peer" else contender, Series())
    if (seconds := result.seconds(contender)) is None:
        return series.failure or NOTHING
    if series.is_cut_short:
        return f"> {number(seconds * 1000)}"
    return number(seconds * 1000) + (f" ({len(series.seconds)})" if with_runs else "")


def gain_over(result: Result, contender: str) -> str:
    gain = result.time_ratio(contender, to="paired" if contender == "earlier" else "infine")
    return ("> " if result.is_cut_short(contender) else "") + number(gain)


def megabytes(result: Result, contender: str) -> str:
    peak = result.peak(contender)
    return number(None if peak is None else peak / 1e6)


def agreement(result: Result) -> str:
    faults = [
        f"{name} lacks {lacks}, adds {adds}"
        for name, (lacks, adds) in result.differences.items()
        if lacks or adds
    ]
    return "; ".join(faults) or (
        f"{1 + len(result.differences)} agree" if result.differences else NOTHING
    )


def table(header: list[str], rows: list[list[str]], numeric: bool = True) -> str:
    widths = [max(3, *map(len, column)) for column in zip(header, *rows, strict=True)]
    right = [numeric and i > 0 for i in range(len(header))]
    rule = ["-" * (w - 1) + (":" if r else "-") for w, r in zip(widths, right, strict=True)]

    def line(row: list[str]) -> str:
        cells = zip(row, widths, right, strict=True)
        return "| " + " | ".join(c.rjust(w) if r else c.ljust(w) for c, w, r in cells) + " |"

    return "\n".join(map(line, [header, rule, *rows]))


def by_group(results: list[Result], header: list[str], cells: Callable[[Result], list[str]]) -> str:
    rows = []
    for group, title in GROUPS.items():
        if members := [result for result in results if result.group == group]:
            rows.append([f"**{title}**", *[""] * len(header)])
            rows += [[f"`{result.name}`", *cells(result)] for result in members]
    return table(["", *header], rows)


def target_row(target: Target) -> list[str]:
    misses = target.misses() if len(target.figures) > 1 else {}
    named = ", ".join(f"`{name}` {number(figure)}" for name, figure in misses.items())
    bound = f"{'≤' if target.at_most else '≥'} {target.bound:g}"
    verdict = target.verdict() + (f": {named}" if named else "")
    return [target.cases, target.measure, bound, number(target.worst()), verdict]


def time_cells(r: Result) -> list[str]:
    return [
        *(milliseconds(r, c, with_runs=True) for c in ("infine", "peer", "materialised", "floor")),
        gain_over(r, "peer"),
        gain_over(r, "earlier"),
        number(r.time_ratio("materialised")),
        number(r.time_ratio("infine", to="floor")),
        agreement(r),
    ]


def real_cells(r: Result) -> list[str]:
    return [
        f"`{r.name}`",
        *map(count, (r.rows, r.columns, sum(r.kinds.values()))),
        *(milliseconds(r, c) for c in ("infine", "one thread", "export", "earlier", "peer")),
        gain_over(r, "peer"),
    ]


def comparison_cells(c: Comparison) -> list[str]:
    bound = "> " if c.is_cut_short else ""
    gain = c.other_seconds / c.seconds
    verdict = f"{bound}{number(gain)}× faster" if gain >= 1 else f"{number(1 / gain)}× as long"
    other = bound + number(c.other_seconds * 1000)
    return [c.name, number(c.seconds * 1000), c.against, other, verdict]


def peer_cells(r: Result) -> list[str]:
    def baseline(name: str) -> str:
        gain = r.time_ratio(name)
        return milliseconds(r, name, with_runs=True) + (f", {number(gain)}×" if gain else "")

    parts = ("export", "load", "HyFD 1", "HyFD 2")
    return [*(milliseconds(r, part) for part in parts), *map(baseline, BASELINES)]


def memory_cells(r: Result) -> list[str]:
    contenders = ("infine", "peer 1", "materialised", "floor", *BASELINES)
    return [*(megabytes(r, c) for c in contenders), number(r.memory_ratio("peer 1"))]


def scale_cells(r: Result) -> list[str]:
    return [
        *(milliseconds(r, c) for c in ("small", "infine")),
        number(r.time_ratio("infine", to="small")),
        *(megabytes(r, c) for c in ("small", "infine")),
        number(r.memory_ratio("infine", to="small")),
    ]


def profile_cells(r: Result) -> list[str]:
    kinds = (sum(n for name, n in r.kinds.items() if name.startswith(kind)) for kind in KINDS)
    return [
        count(r.columns),
        count(r.rows),
        number(r.profile.coverage if r.profile else None),
        *map(count, [sum(r.kinds.values()), *kinds]),
        *(number(r.profile.milliseconds[phase] if r.profile else None) for phase in PHASES),
    ]


def sections(run: Run) -> dict[str, str]:
    """The tables, by the names of their markers in the page."""
    views = [result for result in run.results if result.group != TABLES]
    times = ["InFine", "Peer", "Materialised", "Floor"]
    ratios = ["Peer / InFine", "Earlier / InFine", "Materialised / InFine", "InFine / floor"]
    peer = ["Export", "Load", "HyFD, 1 thread", "HyFD, 2 threads", *BASELINES]
    scale = ["ms at 0.1", "ms at 1", "Growth", "MB at 0.1", "MB at 1", "Growth"]
    profile = ["Columns", "Rows", "Coverage", "Dependencies", *map(str.title, KINDS)]
    profile += [f"{phase.title()} ms" for phase in PHASES]
    real = ["", "Rows", "Columns", "Dependencies", "InFine", "One thread", "Export", "Earlier"]
    calls = ["", "ms", "Against", "ms", "The call"]
    return {
        "real": table([*real, "Peer", "Peer / InFine"], list(map(real_cells, run.group(REAL)))),
        "calls": table(calls, list(map(comparison_cells, run.comparisons))),
        "time": by_group(run.results, [*times, *ratios, "Answers"], time_cells),
        "peer": by_group(run.results, peer, peer_cells),
        "memory": by_group(run.results, [*times, *BASELINES, "Peer / InFine"], memory_cells),
        "scale": by_group([view for view in views if view.generated], scale, scale_cells),
        "profile": by_group(views, profile, profile_cells),
        "machine": table(["Part", "Used"], [list(item) for item in run.machine.items()], False),
    }


def printable(run: Run) -> str:
    units = {"time": ", in ms (runs)", "peer": ", in ms (runs)", "memory": ", in MB"}
    verdicts = [target_row(target) for target in targets(run)]
    met = table(["Cases", "Ratio", "Target", "Worst", "Verdict"], verdicts, False)
    parts = (sections(run) | {"targets": met}).items()
    return "\n\n".join(f"{name.title()}{units.get(name, '')}\n\n{text}" for name, text in parts)


def fill(page: str, parts: dict[str, str]) -> str:
    """The page, with each part between its markers. Other markers' text is left alone."""
    for name, text in parts.items():
        match = re.search(f"<!-- begin {name} -->\n(.*?)<!-- end {name} -->", page, re.DOTALL)
        if not match:
            raise ValueError(f"the page has no markers for {name}")
        page = f"{page[: match.start(1)]}\n{text}\n\n{page[match.end(1) :]}"
    return page
