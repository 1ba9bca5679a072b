"""Compares InFine with mining the materialised view. docs/performance.md gives the method."""

import argparse
import json
import re
import time
from pathlib import Path

import chart
import comparisons
import machine
import report
import results
import shards
import suite
from bench_server import GENERATED, LATEST_RELEASE, BenchServer, say
from harness import CHECKOUT
from measure import Measurement
from results import REAL, Run

PAGE = CHECKOUT / "docs/performance.md"
SHARDS_PAGE = CHECKOUT / "docs/large-data.md"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench.sh", description=__doc__)
    add = parser.add_argument
    add("suite", type=Path, help="a folder with views/*.sql and data/*/load.sql")
    add("--home", type=Path, required=True, help=argparse.SUPPRESS)
    add("--only", metavar="PATTERN", default="", help="a regular expression on the cases' names")
    add("--skip-peer", action="store_true", help="leave Desbordante out")
    add(
        "--max-seconds",
        type=int,
        default=600,
        help="when the peer and the earlier version are stopped",
    )
    add(
        "--earlier",
        metavar="COMMIT",
        default=LATEST_RELEASE,
        help="the earlier version to measure too; by default the latest release",
    )
    add("--shards", action="store_true", help="only the bytes that cross from shards")
    add("--cluster", type=Path, help="where the server keeps its data between runs")
    add("--results", type=Path, help="the JSON file of raw results")
    add("--no-measure", action="store_true", help="report the saved results")
    add("--write-docs", action="store_true", help="rewrite the page's tables, and draw its chart")
    options = parser.parse_args()
    partial = options.only or options.skip_peer
    if partial and options.shards:
        parser.error("--shards takes neither --only nor --skip-peer")
    if partial and options.write_docs:
        parser.error("--write-docs takes a full run")
    # A quick look must not overwrite a full run.
    options.results = options.results or options.home / ("partial.json" if partial else "full.json")
    options.shard_results = options.results.with_name("shards.json")
    options.partial = bool(partial)
    saved = options.shard_results if options.shards else options.results
    if options.no_measure and not saved.exists():
        parser.error(f"there are no saved results in {saved}")
    if options.shards and not options.no_measure and not generated_data(options):
        parser.error(f"{options.suite} has no data/{GENERATED}/load.sql")
    if not options.no_measure and not suite.data_sets(options.suite):
        parser.error(f"{options.suite} has no data/*/load.sql")
    return options


def generated_data(options: argparse.Namespace) -> list[Path]:
    return [path for path in suite.data_sets(options.suite.resolve()) if path.name == GENERATED]


def measure(options: argparse.Namespace, server: BenchServer) -> Run:
    data_sets = suite.data_sets(options.suite.resolve())
    generated = generated_data(options)
    with server.running():
        database = server.prepare(data_sets, scale=1)
        small_database = server.prepare(generated, scale=0.1) if generated else None
        earlier = server.install_earlier(database, options.earlier, options.home)
        with server.connect(database) as connection:
            run = Run(machine.describe(connection) | {"Earlier version": earlier})
            cases = suite.cases(options.suite, connection)
        if any(case.group == REAL for case in cases):
            queries = {case.name: case.query for case in cases}
            run.comparisons = comparisons.measure(
                server, database, queries, options.only, not options.skip_peer, options.max_seconds
            )
        run.save(options.results)
        cases = [case for case in cases if re.search(options.only, case.name)]
        if not cases and not run.comparisons:
            raise SystemExit(f"No case matches {options.only}")
        for number, case in enumerate(cases, 1):
            start = time.monotonic()
            measurement = Measurement(server, database, case, options.max_seconds)
            result = measurement.take(small_database, not options.skip_peer)
            run.results.append(result)
            run.save(options.results)
            ours, old, peer = (
                report.milliseconds(result, name) for name in ("infine", "earlier", "peer")
            )
            say(
                f"{number}/{len(cases)} {case.name}: InFine {ours}, the earlier version {old}, "
                f"the peer {peer} (ms); {report.agreement(result)}; "
                f"measured in {time.monotonic() - start:.0f} s"
            )
    return run


def report_shards(options: argparse.Namespace, server: BenchServer) -> None:
    if not options.no_measure and (generated := generated_data(options)):
        with server.running():
            database = server.prepare(generated, scale=shards.SCALE)
            options.shard_results.write_text(json.dumps(shards.measure(server, database)))
    if options.shard_results.exists():
        tables = json.loads(options.shard_results.read_text())
        print("", "Shards", *tables.values(), sep="\n\n")
        if options.write_docs:
            SHARDS_PAGE.write_text(report.fill(SHARDS_PAGE.read_text(), tables))


def main() -> None:
    options = parse_options()
    server = BenchServer((options.cluster or options.home / "cluster").resolve())
    if not options.shards:
        run = results.load(options.results) if options.no_measure else measure(options, server)
        print(report.printable(run))
        if options.write_docs:
            PAGE.write_text(report.fill(PAGE.read_text(), report.sections(run)))
            chart.draw(run, PAGE.with_suffix(".svg"))
    if not options.partial:
        report_shards(options, server)


if __name__ == "__main__":
    main()
