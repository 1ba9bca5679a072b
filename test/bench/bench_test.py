"""The benchmark's arithmetic, which needs neither a server nor the peer."""

import tempfile
import unittest
from pathlib import Path

import report
import results
import schedule
from results import SUITE, Profile, Result, Run, Series
from server import CHECKOUT
from targets import Target, targets


def view(name: str, infine: float, peer: float | None) -> Result:
    series = {"infine": Series([infine]), "peer 1": Series([] if peer is None else [peer])}
    return Result(name, SUITE, series=series)


class BenchTest(unittest.TestCase):
    def test_peer_has_the_better_of_its_medians(self) -> None:
        result = view("v", 0.5, None)
        result.series |= {"peer 1": Series([1, 5, 6]), "peer 2": Series([9, 4, 3])}
        self.assertEqual(result.time_ratio("peer"), 8)

    def test_contenders_take_turns_and_slow_ones_run_less(self) -> None:
        order = []

        def contender(name: str, seconds: float | None) -> schedule.Contender:
            def run() -> float | None:
                order.append(name)
                return seconds

            return run

        durations = {"a": 0.01, "b": 2.0, "c": 60.0, "d": None}
        schedule.interleave([contender(*item) for item in durations.items()])
        self.assertEqual("".join(order), "abcdababaaaaaa")

    def test_a_good_mean_does_not_hide_a_slower_view(self) -> None:
        mean, slowest, *_ = targets(Run({}, [view("a", 1, 800), view("b", 2, 1)]))
        self.assertAlmostEqual(mean.worst() or 0, 20)
        self.assertEqual((mean.verdict(), slowest.verdict()), ("met", "missed"))
        self.assertEqual(slowest.misses(), {"b": 0.5})

    def test_what_was_not_measured_is_not_met(self) -> None:
        run = Run({}, [view("a", 1, 800), view("b", 1, None)])
        self.assertEqual({target.verdict() for target in targets(run)}, {"not measured"})

    def test_upper_bound(self) -> None:
        self.assertEqual(Target("", "", 3, {"a": 3, "b": 3.1}, at_most=True).misses(), {"b": 3.1})

    def test_results_survive_their_file(self) -> None:
        run = Run({"Memory": "1 GiB"}, [view("a", 1, 2), Result("b", SUITE)])
        run.results[0].profile = Profile(1.5, {"read": 2})
        with tempfile.TemporaryDirectory() as folder:
            run.save(Path(folder, "run.json"))
            self.assertEqual(results.load(Path(folder, "run.json")), run)

    def test_page_takes_every_table_once(self) -> None:
        parts = report.sections(Run({}, [view("a_view", 1, 2)]))
        page = report.fill((CHECKOUT / "docs/performance.md").read_text(), parts)
        self.assertEqual(page.count(parts["time"]), 1)
        self.assertEqual(report.fill(page, parts), page)


if __name__ == "__main__":
    outcome = unittest.main(exit=False).result
    failed = len(outcome.failures) + len(outcome.errors)
    print(f"{outcome.testsRun - failed} passed, {failed} failed")
    raise SystemExit(failed > 0)
