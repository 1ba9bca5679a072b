"""Compares InFine with mining the materialised view. docs/performance.md gives the method."""

import argparse
import re
import time
from pathlib import Path

import chart
import machine
import report
import results
import suite
from measure import Measurement
from results import Run
from server import CHECKOUT, GENERATED, Server, say

PAGE = CHECKOUT / "docs/performance.md"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench.sh", description=__doc__)
    add = parser.add_argument
    add("suite", type=Path, help="a folder with views/*.sql and data/*/load.sql")
    add("--home", type=Path, required=True, help=argparse.SUPPRESS)
    add("--only", metavar="PATTERN", default="", help="a regular expression on the cases' names")
    add("--skip-peer", action="store_true", help="leave Desbordante out")
    add("--cluster", type=Path, help="where the server keeps its data between runs")
    add("--results", type=Path, help="the JSON file of raw results")
    add("--no-measure", action="store_true", help="report the saved results")
    add("--write-docs", action="store_true", help="rewrite the page's tables, and draw its chart")
    options = parser.parse_args()
    partial = options.only or options.skip_peer
    if partial and options.write_docs:
        parser.error("--write-docs takes a full run")
    # A quick look must not overwrite a full run.
    options.results = options.results or options.home / ("partial.json" if partial else "full.json")
    if options.no_measure and not options.results.exists():
        parser.error(f"there are no saved results in {options.results}")
    if not options.no_measure and not suite.data_sets(options.suite):
        parser.error(f"{options.suite} has no data/*/load.sql")
    return options


def measure(options: argparse.Namespace) -> Run:
    server = Server((options.cluster or options.home / "cluster").resolve())
    data_sets = suite.data_sets(options.suite.resolve())
    generated = [folder for folder in data_sets if folder.name == GENERATED]
    with server.running():
        database = server.prepare(data_sets, scale=1)
        small_database = server.prepare(generated, scale=0.1) if generated else None
        with server.connect(database) as connection:
            run = Run(machine.describe(connection))
            cases = suite.cases(options.suite, connection)
        cases = [case for case in cases if re.search(options.only, case.name)]
        if not cases:
            raise SystemExit(f"No case matches {options.only}")
        for number, case in enumerate(cases, 1):
            start = time.monotonic()
            result = Measurement(server, database, case).take(small_database, not options.skip_peer)
            run.results.append(result)
            run.save(options.results)
            ours, peer = (report.milliseconds(result, name) for name in ("infine", "peer"))
            say(
                f"{number}/{len(cases)} {case.name}: InFine {ours}, the peer {peer} (ms); "
                f"{report.agreement(result)}; measured in {time.monotonic() - start:.0f} s"
            )
    return run


def main() -> None:
    options = parse_options()
    run = results.load(options.results) if options.no_measure else measure(options)
    print(report.printable(run))
    if options.write_docs:
        PAGE.write_text(report.fill(PAGE.read_text(), report.sections(run)))
        chart.draw(run, PAGE.with_suffix(".svg"))


if __name__ == "__main__":
    main()
