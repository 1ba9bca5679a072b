"""Compares infine_discover with brute force on the 22 queries of TPC-H, under both NULL rules."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

from coded_result import coded_result
from comparison import faults
from session import Session, scratch_database

SQL_DIRECTORY = Path(__file__).parent / "tpch"
# These give one row by design. Any other query needs several rows for the comparison to say much.
ONE_ROW_QUERIES = {6, 14, 15, 17, 19}


def statements_in(name: str) -> list[str]:
    return (SQL_DIRECTORY / name).read_text().split(";\n")[:-1]


def count_failures(session: Session, needs_rows: bool) -> int:
    view, *queries = statements_in("queries.sql")
    session.run(view)
    failed = 0
    for number, query in enumerate(queries, start=1):
        result = coded_result(session, query)
        found = [
            f for nulls in ("equal", "distinct") for f in faults(session, query, result, nulls)
        ]
        if needs_rows and len(result.rows) < 2 and number not in ONE_ROW_QUERIES:
            found.append("the tables give it fewer than two rows")
        for fault in found:
            print(f"Q{number}: {fault}")
        failed += bool(found)
    print(f"{len(queries) - failed} passed, {failed} failed")
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database", help="one with TPC-H's tables, instead of tiny made-up ones")
    options = parser.parse_args()
    if options.database:
        with closing(Session(options.database)) as session:
            return 1 if count_failures(session, needs_rows=False) else 0
    with scratch_database() as session:
        for statement in statements_in("tables.sql"):
            session.run(statement)
        return 1 if count_failures(session, needs_rows=True) else 0


if __name__ == "__main__":
    sys.exit(main())
