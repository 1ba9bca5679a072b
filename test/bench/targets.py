"""The targets, and whether a run meets them."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean

from results import OWN, REAL, SUITE, TABLES, Result, Run

Figure = Callable[[Result], float | None]


@dataclass
class Target:
    cases: str
    measure: str
    bound: float
    # None for a case whose figure was not measured.
    figures: dict[str, float | None]
    at_most: bool = False

    def misses(self) -> dict[str, float]:
        return {
            name: figure
            for name, figure in self.figures.items()
            if figure is not None and (figure > self.bound if self.at_most else figure < self.bound)
        }

    def worst(self) -> float | None:
        known = [figure for figure in self.figures.values() if figure is not None]
        return (max if self.at_most else min)(known, default=None)

    def verdict(self) -> str:
        if self.misses():
            return "missed"
        return "met" if self.figures and None not in self.figures.values() else "not measured"


def each(results: list[Result], figure: Figure) -> dict[str, float | None]:
    return {result.name: figure(result) for result in results}


def against_peer(cases: str, results: list[Result], bound: float) -> list[Target]:
    gains = each(results, lambda r: r.time_ratio("peer"))
    known = [gain for gain in gains.values() if gain is not None]
    mean = geometric_mean(known) if known and len(known) == len(gains) else None
    return [
        Target(cases, "peer / InFine, geometric mean", bound, {"mean": mean}),
        Target(cases, "peer / InFine", 1, gains),
    ]


def real_targets(run: Run) -> list[Target]:
    def named(*names: str) -> list[Result]:
        return [result for result in run.group(REAL) if result.name in names]

    def over_export(name: str, bound: float) -> Target:
        figures = each(named(name), lambda r: r.time_ratio("infine", to="export"))
        return Target(f"`{name}`", "InFine / export", bound, figures, at_most=True)

    threads = each(named("nyc_flights", "nyc_star"), lambda r: r.time_ratio("one thread"))
    return [
        *against_peer("`nyc_routes`, `nyc_weather`", named("nyc_routes", "nyc_weather"), 50),
        over_export("nyc_flights", 5),
        over_export("nyc_star", 40),
        Target("`nyc_flights`, `nyc_star`", "one thread / two", 1.7, threads),
    ]


def targets(run: Run) -> list[Target]:
    views, own = run.group(SUITE), run.group(OWN)
    stars = [r for r in views if r.name in ("star_orders", "star_lineitem")]
    fanouts = [r for r in views if r.name.startswith("fanout_")]
    tpch = [r for r in views if r.generated]
    large = [r for r in views if (r.rows or 0) > 1_000_000]
    slow_tables = [r for r in run.group(TABLES) if (r.seconds("peer") or 0) > 0.1]

    def gain(result: Result) -> float | None:
        return result.time_ratio("peer")

    def over_floor(result: Result) -> float | None:
        return result.time_ratio("infine", to="floor")

    floors = each(tpch, over_floor)
    wide_star = {"star_orders": floors.pop("star_orders", None)}
    method = each(fanouts, lambda r: r.time_ratio("materialised"))
    memory = each(large, lambda r: r.memory_ratio("peer 1"))
    memory |= {r.name: None for r in views if r.rows is None}
    time_growth = each(tpch, lambda r: r.time_ratio("infine", to="small"))
    memory_growth = each(tpch, lambda r: r.memory_ratio("infine", to="small"))
    regressions = each(run.results, lambda r: r.time_ratio("paired", to="earlier"))
    return [
        *against_peer(f"The suite's {len(views)} views", views, 12),
        Target("`star_orders`, `star_lineitem`", "peer / InFine", 40, each(stars, gain)),
        Target("`fanout_*`", "peer / InFine", 100, each(fanouts, gain)),
        Target("`fanout_*`", "materialised / InFine", 10, method),
        Target("Views on TPC-H but `star_orders`", "InFine / floor", 3, floors, at_most=True),
        Target("`star_orders`", "InFine / floor", 6, wide_star, at_most=True),
        Target("Views of over a million rows", "peer / InFine, memory", 3, memory),
        Target(
            "Tables that take the peer over 100 ms", "peer / InFine", 5, each(slow_tables, gain)
        ),
        Target("Ten times the rows", "growth of time", 13, time_growth, at_most=True),
        Target("Ten times the rows", "growth of memory", 11, memory_growth, at_most=True),
        *against_peer(f"The {len(own)} held-out views", own, 10),
        *real_targets(run),
        Target("Every case", "InFine / earlier", 1.1, regressions, at_most=True),
    ]
