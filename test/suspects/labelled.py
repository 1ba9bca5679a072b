"""Stores tables whose wrong cells are known, in the schema `labelled`.

`labelled.cases` lists the relations, and `labelled.errors` has the right value of each wrong cell.
A cell is named by its column, and by the primary key of its table with "|" between the values.
"""

import csv
import gzip
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import errors
import made_up
from errors import Row, plant
from harness.sql import Connection

Errors = dict[tuple[str, str], str | None]
# A table of a flattened database, as its key and its other columns. The first has the grain.
Entities = list[dict[str, list[str]]]

# Tables from one origin are left out of a fit together.
SOURCES = {
    "aw": "adventureworks",
    "gov": "data.gov",
    "northwind": "northwind",
    "mondial": "mondial",
}
MOST_PLANTED_ROWS = 10_000


@dataclass
class Table:
    name: str
    rows: list[Row]
    types: dict[str, str] = field(default_factory=dict)
    entities: Entities = field(default_factory=list)

    @property
    def source(self) -> str:
        return SOURCES.get(self.name.partition("_")[0], self.name)


def read_csv(path: Path) -> list[Row]:
    csv.field_size_limit(1 << 24)
    opener = gzip.open if path.suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8", newline="") as file:
        return [{name: text or None for name, text in row.items()} for row in csv.DictReader(file)]


def copied(rows: list[Row]) -> list[Row]:
    return [dict(row) for row in rows]


def key_of(row: Row, key: list[str]) -> str:
    return "|".join(str(row[name]) for name in sorted(key))


class Store:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.count = 0
        connection.execute("""
            CREATE SCHEMA labelled;
            CREATE TABLE labelled.cases (
                relation text, name text, source text, kind text, cells int);
            CREATE TABLE labelled.errors (relation text, column_name text, key text, meant text)""")

    def _table(self, rows: list[Row], types: dict[str, str], key: list[str]) -> str:
        self.count += 1
        relation = f"labelled.t{self.count}"
        names = list(rows[0])
        columns = ", ".join(f'"{name}" {types.get(name, "text")}' for name in names)
        self.connection.execute(f"CREATE UNLOGGED TABLE {relation} ({columns})")
        self._copy(relation, ([row[name] for name in names] for row in rows))
        self.connection.execute(f"ALTER TABLE {relation} ADD PRIMARY KEY ({', '.join(key)})")
        return relation

    def _copy(self, relation: str, rows: Iterable[Iterable[object]]) -> None:
        with self.connection.cursor().copy(f"COPY {relation} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(list(row))

    def _label(self, relation: str, table: Table, kind: str, wrong: Errors) -> None:
        cells = len(table.rows) * len(table.rows[0])
        self._copy("labelled.cases", [(relation, table.name, table.source, kind, cells)])
        self._copy("labelled.errors", ((relation, *cell, meant) for cell, meant in wrong.items()))

    def flat(self, table: Table, kind: str, wrong: Errors) -> None:
        """The key of a row is its index, unless the table has a column `line`."""
        rows = [{"line": str(index), **row} for index, row in enumerate(table.rows)]
        relation = self._table(rows, table.types | {"line": "bigint"}, ["line"])
        self._label(relation, table, kind, wrong)

    def view(self, table: Table, parts: list[list[Row]], kind: str, wrong: Errors) -> None:
        keys = [entity["key"] for entity in table.entities]
        first, *others = (
            self._table(rows, table.types, key) for rows, key in zip(parts, keys, strict=True)
        )
        joins = "".join(
            f" LEFT JOIN {other} USING ({', '.join(key)})"
            for other, key in zip(others, keys[1:], strict=True)
        )
        self.connection.execute(f"CREATE VIEW {first}_joined AS SELECT * FROM {first}{joins}")
        self._label(f"{first}_joined", table, kind, wrong)


def split(table: Table) -> list[list[Row]]:
    parts = []
    for entity in table.entities:
        whole = (row for row in table.rows if all(row[name] for name in entity["key"]))
        distinct = {key_of(row, entity["key"]): row for row in whole}
        names = entity["key"] + entity["columns"]
        parts.append([{name: row[name] for name in names} for row in distinct.values()])
    return parts


def add_planted(
    store: Store,
    random: Random,
    table: Table,
    kind: str,
    shares: dict[str, float],
    mistakes: list[errors.Mistake] = errors.COMMON,
) -> None:
    rows = copied(table.rows[:MOST_PLANTED_ROWS])
    wrong: Errors = {
        (name, str(index)): meant
        for name, share in shares.items()
        for index, meant in plant(random, rows, name, share, mistakes).items()
    }
    store.flat(Table(table.name, rows), kind, wrong)


def add_planted_below(store: Store, random: Random, table: Table, kind: str, share: float) -> None:
    parts = split(table)
    keys = {name for entity in table.entities for name in entity["key"]}
    wrong: Errors = {}
    for rows, entity in zip(parts[1:], table.entities[1:], strict=True):
        for name in (name for name in entity["columns"] if name not in keys):
            for index, meant in plant(random, rows, name, share).items():
                wrong[name, key_of(rows[index], entity["key"])] = meant
    store.view(Table(table.name, table.rows, {}, table.entities), parts, kind, wrong)


def add_clean(store: Store, table: Table) -> None:
    """Stores the table as it is, and with errors at several rates."""
    random, names = Random(table.name), list(table.rows[0])
    store.flat(table, "clean", {})
    add_planted(store, random, table, "planted in 1% of all cells", dict.fromkeys(names, 0.01))
    add_planted(store, random, table, "planted in 0.02% of all cells", dict.fromkeys(names, 0.0002))
    chosen = {name: random.uniform(0.03, 0.25) for name in random.sample(names, 3)}
    add_planted(store, random, table, "planted in 3% to 25% of three columns", chosen)
    add_planted(
        store,
        random,
        table,
        "planted in 3% to 25% of three columns",
        {name: random.uniform(0.03, 0.25) for name in random.sample(names, 3)},
        [errors.mistyped],
    )
    if table.entities:
        store.view(table, split(table), "clean", {})
        add_planted_below(store, random, table, "planted in 3% of the cells below a view", 0.03)
        add_planted_below(store, random, table, "planted in 0.3% of the cells below a view", 0.003)


def add_made_up(store: Store, seed: int) -> None:
    random = Random(seed)
    rows = made_up.visits(random)
    names = ["donor", "city", "kind", "born", "weight"]
    if seed % 2:
        shares = {name: random.uniform(0, 2) / len(rows) for name in names}
    else:
        shares = {random.choice(["donor_no", *names[:2]]): 0.2 * 0.02 ** random.random()}
    alone = [errors.mistyped, errors.rewritten, errors.missing, errors.of_another_row]
    mistakes = errors.COMMON if seed % 4 == 1 else [random.choice(alone + [errors.rewritten])]
    if mistakes in ([errors.missing], [errors.of_another_row]):
        # Where no rule covers a column, a lone gap or swap teaches nothing.
        shares = {name: share for name, share in shares.items() if name not in names[2:]}
    add_planted(store, random, Table("made-up", rows), "made up", shares, mistakes)
    if seed % 2 == 0:
        rows, wrong = made_up.lookups(random)
        store.flat(Table("made-up", rows), "made up", wrong)
    if seed % 16 == 0:
        add_planted(
            store,
            random,
            Table("made-up", made_up.subscriptions(random)),
            "made up",
            {"plan_name": random.uniform(0.01, 0.2)},
            [errors.missing],
        )
        store.flat(Table("made-up", made_up.trips(random)), "made up", {})
        store.flat(Table("made-up", made_up.entrants(random)), "made up", {})
        rows, right = made_up.households(random, are_true=seed % 48 == 0)
        store.flat(
            Table("made-up", rows), "made up", {("sex", str(at)): v for at, v in right.items()}
        )


def add_corrected(store: Store, real: Path, name: str) -> Table:
    """Stores a table that has a corrected copy, and returns that copy."""
    dirty = read_csv(real / f"data/dirty/{name}.csv")
    clean = [
        dict(zip(dirty[0], row.values(), strict=True))
        for row in read_csv(real / f"data/dirty/{name}_clean.csv")
    ]
    for row in dirty + clean:
        del row[next(iter(row))]
    wrong = {
        (column, str(index)): meant
        for index, row in enumerate(clean)
        for column, meant in row.items()
        if dirty[index][column] != meant
    }
    store.flat(Table(name, dirty), name, wrong)
    return Table(name, clean)


def store_all(connection: Connection, real: Path) -> None:
    store = Store(connection)
    for name, truth in json.loads((real / "corpus/truth.json").read_text()).items():
        table = Table(name, read_csv(real / f"corpus/{name}.csv.gz"))
        if "group" in truth:
            listed = read_csv(real / f"corpus/{name}.errors.csv.gz")
            store.flat(
                table,
                truth["group"],
                {(str(e["column"]), str(e["line"])): e["right"] for e in listed},
            )
        else:
            add_clean(store, Table(name, table.rows, truth["types"], truth.get("entities", [])))
    for name in ("hospital", "flights", "beers"):
        add_clean(store, add_corrected(store, real, name))
    for name in ("northwind", "chinook"):
        add_clean(store, Table(name, read_csv(real / f"data/flat/{name}.csv")))
    for seed in range(320):
        add_made_up(store, seed)
    connection.execute("CREATE INDEX ON labelled.errors (relation); ANALYZE")


def judged_suspects(relation: str, arguments: str = "") -> str:
    """A query for the relation's suspects, with their cell's `key`, `is_wrong` and `is_mended`."""
    return f"""
        SELECT s.*, e.key IS NOT NULL AS is_wrong,
               e.key IS NOT NULL AND suggestion IS NOT NULL
                   AND suggestion #>> '{{}}' IS NOT DISTINCT FROM meant AS is_mended
        FROM (SELECT *, (SELECT string_agg(value, '|' ORDER BY key COLLATE "C")
                         FROM jsonb_each_text(source_key)) AS key
              FROM infine_suspects('{relation}'{arguments})) s
        LEFT JOIN labelled.errors e
          ON (e.relation, e.column_name, e.key) = ('{relation}', s.column_name, s.key)"""
