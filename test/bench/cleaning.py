"""Scores infine_suspects against tables whose errors are known, or planted."""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from string import ascii_lowercase
from typing import Any

import report

Row = dict[str, str | None]
# Runs a statement, and returns the values of its first column.
Execute = Callable[[str], list[Any]]

BEER_PLACES = "beers, city and state"
DIRTY = ("hospital", "flights", "beers")
# For the prefix of a flat table's columns, the column that identifies their source row.
SOURCE_KEYS = {
    "northwind": {"o": "d_order_id", "p": "d_product_id", "c": "o_customer_id"}
    | {"e": "o_employee_id", "sh": "o_ship_via", "s": "p_supplier_id", "k": "p_category_id"},
    "chinook": {"i": "l_invoice_id", "t": "l_track_id", "c": "i_customer_id"}
    | {"e": "c_support_rep_id", "al": "t_album_id", "ar": "al_artist_id"}
    | {"g": "t_genre_id", "m": "t_media_type_id"},
}
FLAT = ("northwind", "northwind_wide", "chinook")


@dataclass(frozen=True)
class Score:
    cells: int
    errors: int
    # For each suspect: its confidence, whether it is wrong, and whether its suggestion is right.
    suspects: list[tuple[float, bool, bool]]

    def precision(self, repairs: bool) -> float:
        return self._hits(repairs) / max(1, len(self.suspects))

    def recall(self, repairs: bool) -> float:
        return self._hits(repairs) / max(1, self.errors)

    def f1(self, repairs: bool) -> float:
        return 2 * self._hits(repairs) / max(1, len(self.suspects) + self.errors)

    def _hits(self, repairs: bool) -> int:
        return sum(is_right if repairs else is_wrong for _, is_wrong, is_right in self.suspects)


def rows_of(execute: Execute, table: str) -> list[Row]:
    return execute(f"SELECT to_json(t) FROM {table} t")


def score(execute: Execute, table: str, truth: list[Row], only: tuple[str, ...] = ()) -> Score:
    """The table and the truth number their rows in the column `line`."""
    right = {row["line"]: row for row in truth}
    columns = only or tuple(truth[0])
    rows = rows_of(execute, table)
    errors = sum(row[name] != right[row["line"]][name] for row in rows for name in columns)
    suspects = []
    for found in execute(f"SELECT to_json(s) FROM infine_suspects('{table}') s"):
        if found["column_name"] in columns:
            value = right[found["row_key"]["line"]][found["column_name"]]
            is_wrong = found["value"] != value
            suspects.append(
                (found["confidence"], is_wrong, is_wrong and found["suggestion"] == value)
            )
    return Score(len(rows) * len(columns), errors, suspects)


def _mistyped(random: Random, value: str) -> str:
    at = random.randrange(len(value))
    letter = random.choice([other for other in ascii_lowercase if other != value[at]])
    return value[:at] + letter + value[at + random.randint(0, 1) :]


def planted_score(execute: Execute, table: str, seed: int, share: float = 0.01) -> Score:
    """Typos and swaps, in that share of the cells whose source row comes at least three times."""
    random, truth = Random(seed), rows_of(execute, f"flat.{table}")
    keys = SOURCE_KEYS[table.removesuffix("_wide")]
    sizes = {key: Counter(row.get(key) for row in truth) for key in keys.values()}
    rows = [dict(row) for row in truth]
    for number, (row, original) in enumerate(zip(rows, truth, strict=True)):
        for name, value in list(row.items()):
            key = keys.get(name.partition("_")[0], name if name in sizes else None)
            if key and value and sizes[key][original[key]] >= 3 and random.random() < share:
                swapped = random.choice(truth)[name]
                row[name] = (
                    swapped if swapped and random.random() < 0.5 else _mistyped(random, value)
                )
        row["line"] = original["line"] = str(number)
    text = json.dumps(rows).replace("'", "''")
    execute(f"CREATE TEMP TABLE planted (line text PRIMARY KEY, LIKE flat.{table})")
    execute(f"INSERT INTO planted SELECT * FROM json_populate_recordset(NULL::planted, '{text}')")
    found = score(execute, "planted", truth)
    execute("DROP TABLE planted")
    return found


def scores(execute: Execute) -> dict[str, Score]:
    found = {}
    for table in DIRTY:
        truth = rows_of(execute, f"dirty.{table}_clean")
        found[table] = score(execute, f"dirty.{table}", truth)
        if table == "beers":
            found[BEER_PLACES] = score(execute, "dirty.beers", truth, ("city", "state"))
        found[f"{table}_clean"] = score(execute, f"dirty.{table}_clean", truth)
    for table in FLAT:
        found[table] = planted_score(execute, table, seed=1, share=0)
        found[f"{table}, planted"] = planted_score(execute, table, seed=1)
    return found


def tables(found: dict[str, Score]) -> dict[str, str]:
    """By the names of their markers in the page."""

    def cells(name: str, s: Score) -> list[str]:
        counts = [name, f"{s.errors:,}", f"{len(s.suspects):,}"]
        figures = (s.precision(False), s.recall(False), s.f1(False), s.precision(True), s.f1(True))
        shown = [f"{figure:.3f}" if s.errors else report.NOTHING for figure in figures]
        return [*counts, f"{len(s.suspects) / s.cells:.2%}", *shown]

    header = ["Table", "Errors", "Suspects", "Of cells", "Detection: precision", "Recall", "F1"]
    header += ["Repair: precision", "F1"]
    suspects = [each for name, s in found.items() if name != BEER_PLACES for each in s.suspects]
    bands = []
    for tenth in range(5, 10):
        if wrong := [w for c, w, _ in suspects if min(9, int(c * 10)) == tenth]:
            band = f"{tenth / 10} to {(tenth + 1) / 10}"
            bands.append([band, f"{len(wrong):,}", f"{sum(wrong) / len(wrong):.0%}"])
    return {
        "cleaning": report.table(header, [cells(*item) for item in found.items()]),
        "calibration": report.table(["Confidence", "Suspects", "Wrong"], bands),
    }
