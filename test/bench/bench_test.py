"""The benchmark's arithmetic, which needs neither a server nor the peer."""

import tempfile
from pathlib import Path

import pytest
import report
import results
import schedule
from harness import CHECKOUT
from results import SUITE, Profile, Result, Run, Series
from targets import Target, targets


def view(name: str, infine: float, peer: float | None) -> Result:
    series = {"infine": Series([infine]), "peer 1": Series([] if peer is None else [peer])}
    return Result(name, SUITE, series=series)


def test_peer_has_the_better_of_its_medians() -> None:
    result = view("v", 0.5, None)
    result.series |= {"peer 1": Series([1, 5, 6]), "peer 2": Series([9, 4, 3])}
    assert result.time_ratio("peer") == 8


def test_contenders_take_turns_and_slow_ones_run_less() -> None:
    order = []

    def contender(name: str, seconds: float | None) -> schedule.Contender:
        def run() -> float | None:
            order.append(name)
            return seconds

        return run

    durations = {"a": 0.01, "b": 2.0, "c": 60.0, "d": None}
    schedule.interleave([contender(*item) for item in durations.items()])
    assert "".join(order) == "abcdababaaaaaa"


def test_a_good_mean_does_not_hide_a_slower_view() -> None:
    mean, slowest, *_ = targets(Run({}, [view("a", 1, 800), view("b", 2, 1)]))
    assert (mean.worst() or 0) == pytest.approx(20, abs=5e-8)
    assert (mean.verdict(), slowest.verdict()) == ("met", "missed")
    assert slowest.misses() == {"b": 0.5}


def test_what_was_not_measured_is_not_met() -> None:
    run = Run({}, [view("a", 1, 800), view("b", 1, None)])
    assert {target.verdict() for target in targets(run)} == {"not measured"}


def test_upper_bound() -> None:
    assert Target("", "", 3, {"a": 3, "b": 3.1}, at_most=True).misses() == {"b": 3.1}


def test_results_survive_their_file() -> None:
    run = Run({"Memory": "1 GiB"}, [view("a", 1, 2), Result("b", SUITE)])
    run.results[0].profile = Profile(1.5, {"read": 2})
    with tempfile.TemporaryDirectory() as folder:
        run.save(Path(folder, "run.json"))
        assert results.load(Path(folder, "run.json")) == run


def test_page_takes_every_table_once() -> None:
    parts = report.sections(Run({}, [view("a_view", 1, 2)]))
    page = report.fill((CHECKOUT / "docs/performance.md").read_text(), parts)
    assert page.count(parts["time"]) == 1
    assert report.fill(page, parts) == page
