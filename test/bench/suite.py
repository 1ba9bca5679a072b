"""The cases in a folder of views and data sets."""

import re
from dataclasses import dataclass
from pathlib import Path

from bench_server import GENERATED
from harness.sql import Connection, literal, text_rows
from results import OWN, REAL, SUITE, TABLES

OWN_VIEWS = Path(__file__).resolve().parent / "views"


@dataclass
class Case:
    name: str
    group: str
    query: str
    data_sets: set[str]
    expected: Path | None = None

    @property
    def generated(self) -> bool:
        return self.data_sets == {GENERATED}


def data_sets(suite: Path) -> list[Path]:
    scripts = [*suite.glob("data/*/load.sql"), *suite.glob("real/data/*/load.sql")]
    return sorted(script.parent for script in scripts)


def views(folder: Path, group: str) -> list[Case]:
    return [
        Case(
            file.stem,
            group,
            file.read_text().strip().removesuffix(";") + "\n",
            set(),
            folder / "expected" / f"{file.stem}.txt",
        )
        for file in sorted(folder.glob("*.sql"))
    ]


def cases(suite: Path, connection: Connection) -> list[Case]:
    """The suite's views, ours if it has their data, and the tables of data sets without a view."""
    schemas = {folder.name for folder in data_sets(suite) if folder.parent.parent == suite}
    found = views(suite / "views", SUITE) + views(OWN_VIEWS, OWN)
    for case in found:
        case.data_sets = schemas & set(re.findall(r"(\w+)\.", case.query))
    found = [case for case in found if case.group == SUITE or case.data_sets]
    for schema in sorted(schemas.difference(*(case.data_sets for case in found))):
        tables = text_rows(
            connection,
            f"""
            SELECT tablename, format('SELECT * FROM %I.%I', schemaname, tablename)
            FROM pg_tables WHERE schemaname = {literal(schema)} ORDER BY 1""",
        )
        found += [Case(name, TABLES, query, {schema}) for name, query in tables]
    return views(suite / "real/views", REAL) + found
