"""What a run measures, the figures that follow from it, and its JSON file."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from statistics import median

REAL, SUITE, OWN, TABLES = "real", "suite", "own", "tables"
BASELINES = ("TANE", "FUN", "FastFDs")


@dataclass
class Series:
    """The runs of one contender on one case."""

    seconds: list[float] = field(default_factory=list)
    peak_bytes: int | None = None
    # Why there are no times.
    failure: str | None = None
    # It was stopped, so its time is a lower bound.
    is_cut_short: bool = False


@dataclass
class Profile:
    """A row of the paper's Table III."""

    coverage: float | None
    milliseconds: dict[str, float]


@dataclass
class Result:
    name: str
    group: str
    generated: bool = False
    rows: int | None = None
    columns: int = 0
    kinds: dict[str, int] = field(default_factory=dict)
    series: dict[str, Series] = field(default_factory=dict)
    # For each other answer, how many dependencies it lacks and adds, against InFine's.
    differences: dict[str, list[int]] = field(default_factory=dict)
    profile: Profile | None = None

    def seconds(self, contender: str) -> float | None:
        if contender == "peer":
            totals = [self.seconds("peer 1"), self.seconds("peer 2")]
            return min((total for total in totals if total is not None), default=None)
        runs = self.series.get(contender, Series()).seconds
        return median(runs) if runs else None

    def is_cut_short(self, contender: str) -> bool:
        name = "peer 1" if contender == "peer" else contender
        return self.series.get(name, Series()).is_cut_short

    def peak(self, contender: str) -> int | None:
        return self.series.get(contender, Series()).peak_bytes

    def time_ratio(self, contender: str, to: str = "infine") -> float | None:
        return ratio(self.seconds(contender), self.seconds(to))

    def memory_ratio(self, contender: str, to: str = "infine") -> float | None:
        return ratio(self.peak(contender), self.peak(to))


@dataclass
class Comparison:
    """One call, against another way to do the same or less."""

    name: str
    against: str
    seconds: float
    other_seconds: float
    is_cut_short: bool = False


@dataclass
class Run:
    machine: dict[str, str]
    results: list[Result] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    # The tables on infine_suspects, by name.

    def group(self, name: str) -> list[Result]:
        return [result for result in self.results if result.group == name]

    def save(self, path: Path) -> None:
        draft = path.with_suffix(".part")
        draft.write_text(json.dumps(asdict(self), indent=1))
        draft.replace(path)


def load(path: Path) -> Run:
    saved = json.loads(path.read_text())
    for result in saved["results"]:
        result["series"] = {name: Series(**runs) for name, runs in result["series"].items()}
        result["profile"] = result["profile"] and Profile(**result["profile"])
    comparisons = [Comparison(**comparison) for comparison in saved.get("comparisons", [])]
    measured = [Result(**result) for result in saved["results"]]
    return Run(saved["machine"], measured, comparisons)


def ratio(numerator: float | None, denominator: float | None) -> float | None:
    return numerator / denominator if numerator is not None and denominator else None
