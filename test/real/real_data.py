"""Judges entities, alerts and suspects by their output on public data.

It takes a folder with flat/load.sql and dirty/load.sql, and makes a database of its own on the
server that the PG* variables name.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("fuzz", "bench")]

import cleaning
from session import Session, scratch_database

# For each table, the prefixes of its sources' columns, and the column that identifies each.
NORTHWIND = {"o": "d_order_id", "p": "d_product_id", "c": "o_customer_id"}
NORTHWIND |= {"e": "o_employee_id", "sh": "o_ship_via"}
CHINOOK = {"i": "l_invoice_id", "t": "l_track_id", "c": "i_customer_id", "e": "c_support_rep_id"}
CHINOOK |= {"al": "t_album_id", "ar": "al_artist_id", "g": "t_genre_id", "m": "t_media_type_id"}
SOURCES = {
    "northwind": NORTHWIND,
    "northwind_wide": NORTHWIND | {"s": "p_supplier_id", "k": "p_category_id"},
    "chinook": CHINOOK,
}


def rows_of(session: Session, call: str) -> list[dict]:
    return [json.loads(line) for line in session.run(f"SELECT to_json(r) FROM {call} r")]


def names_of(session: Session, table: str) -> list[str]:
    return [name for name, _ in session.describe(f"TABLE {table}")]


def sources_are_found(session: Session, table: str) -> Iterator[str]:
    names = names_of(session, f"flat.{table}")
    for seed in range(3):
        order = Random(seed).sample(names, len(names))
        alias = {name: f"c{order.index(name) + 1}" if seed else name for name in names}
        listed = ", ".join(f"{name} AS {alias[name]}" for name in order)
        session.run(f"CREATE TABLE renamed AS SELECT {listed} FROM flat.{table}")
        found = rows_of(session, "infine_entities('renamed')")
        session.run("DROP TABLE renamed")
        if len(found) > 16:
            yield f"{len(found)} entities"
        for prefix, key in SOURCES[table].items():
            reached = {alias[key]}
            for entity in found[1:]:
                reached |= set(entity["columns"]) if reached >= set(entity["key"]) else set()
            wanted = {alias[name] for name in names if name.startswith(f"{prefix}_")}
            if [alias[key]] not in [entity["key"] for entity in found] or wanted - reached:
                yield f"seed {seed}: {key} is no key, or does not lead to {wanted - reached}"


def shuffled_columns_show_nothing(session: Session, table: str) -> Iterator[str]:
    names = names_of(session, f"flat.{table}")
    arrays = ", ".join(
        f"ARRAY(SELECT {name} FROM flat.{table} ORDER BY random())" for name in names
    )
    for seed in range(20):
        session.run(f"SELECT setseed({seed / 20})")
        session.run(
            f"CREATE TABLE shuffled AS SELECT * FROM unnest({arrays}) u({', '.join(names)})"
        )
        found = rows_of(session, "infine_entities('shuffled')")
        session.run("DROP TABLE shuffled")
        yield from (f"seed {seed}: {entity}" for entity in found[1:] if entity["key"])


def growth_raises_no_alert(session: Session, table: str) -> Iterator[str]:
    total = int(session.run(f"SELECT count(*) FROM flat.{table}")[0])
    session.run(f"CREATE TABLE growing AS TABLE flat.{table} LIMIT {total - 200}")
    if len(watched := rows_of(session, "infine_watch('growing', 'growing')")) < 20:
        yield f"only {len(watched)} rules are watched"
    for start in range(total - 200, total, 20):
        session.run(f"INSERT INTO growing TABLE flat.{table} OFFSET {start} LIMIT 20")
        verdicts = rows_of(session, "infine_verify('growing')")
        yield from (f"after row {start}: {row}" for row in verdicts if not row["passed"])
    session.run("SELECT infine_forget('growing')\\; DROP TABLE growing")


def hospital_has_its_entities(session: Session, table: str) -> Iterator[str]:
    found = rows_of(session, f"infine_entities('dirty.{table}', max_error => 0.1)")
    owners = {name: entity["key"] for entity in found for name in entity["columns"]}
    if (owners["hospitalname"], owners["measurename"]) != (["providernumber"], ["measurecode"]):
        yield f"found {found}"


def suspects_are_right(session: Session, _: str) -> Iterator[str]:
    found = cleaning.scores(session.run)
    least = [
        ("hospital", found["hospital"].f1(repairs=True), 0.92),
        ("hospital", found["hospital"].precision(repairs=True), 0.95),
        ("flights", found["flights"].f1(repairs=False), 0.85),
        ("flights", found["flights"].f1(repairs=True), 0.67),
        ("beers", found["beers"].precision(repairs=True), 0.85),
        ("beers", found[cleaning.BEER_PLACES].recall(repairs=False), 0.8),
    ]
    least += [(name, s.f1(repairs=True), 0.9) for name, s in found.items() if "planted" in name]
    least += [(n, 1 - len(s.suspects) / s.cells, 0.998) for n, s in found.items() if not s.errors]
    yield from (
        f"{name}: {figure} is under {bound}" for name, figure, bound in least if figure < bound
    )


Check = Callable[[Session, str], Iterator[str]]
ON_FLAT: list[Check] = [sources_are_found, shuffled_columns_show_nothing, growth_raises_no_alert]
CHECKS = [(check, table) for check in ON_FLAT for table in SOURCES]
CHECKS += [(hospital_has_its_entities, "hospital"), (suspects_are_right, "all")]


def main() -> int:
    failed = 0
    with scratch_database() as session:
        [database] = session.run("SELECT current_database()")
        for data_set in ("flat", "dirty"):
            load = ["psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-f", "load.sql", database]
            subprocess.run(load, cwd=Path(sys.argv[1], data_set), check=True)
        for check, table in CHECKS:
            found = list(check(session, table))
            for fault in found[:5]:
                print(f"{check.__name__}, {table}: {fault}")
            failed += bool(found)
    print(f"{len(CHECKS) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
