"""Judges entities and alerts by their output on public data.

The folder of --real has data/flat/load.sql and data/dirty/load.sql.
"""

from collections.abc import Callable, Iterator
from random import Random

import pytest
from harness.sql import Connection, columns_of, execute, load, scratch_database, value, values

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


def rows_of(session: Connection, call: str) -> list[dict]:
    return values(session, f"SELECT to_json(r) FROM {call} r")


def names_of(session: Connection, table: str) -> list[str]:
    return [column.name for column in columns_of(session, f"TABLE {table}")]


def sources_are_found(session: Connection, table: str) -> Iterator[str]:
    names = names_of(session, f"flat.{table}")
    for seed in range(3):
        order = Random(seed).sample(names, len(names))
        alias = {name: f"c{order.index(name) + 1}" if seed else name for name in names}
        listed = ", ".join(f"{name} AS {alias[name]}" for name in order)
        execute(session, f"CREATE TABLE renamed AS SELECT {listed} FROM flat.{table}")
        found = rows_of(session, "infine_entities('renamed')")
        execute(session, "DROP TABLE renamed")
        if len(found) > 16:
            yield f"{len(found)} entities"
        for prefix, key in SOURCES[table].items():
            reached = {alias[key]}
            for entity in found[1:]:
                reached |= set(entity["columns"]) if reached >= set(entity["key"]) else set()
            wanted = {alias[name] for name in names if name.startswith(f"{prefix}_")}
            if [alias[key]] not in [entity["key"] for entity in found] or wanted - reached:
                yield f"seed {seed}: {key} is no key, or does not lead to {wanted - reached}"


def shuffled_columns_show_nothing(session: Connection, table: str) -> Iterator[str]:
    names = names_of(session, f"flat.{table}")
    arrays = ", ".join(
        f"ARRAY(SELECT {name} FROM flat.{table} ORDER BY random())" for name in names
    )
    for seed in range(20):
        execute(session, f"SELECT setseed({seed / 20})")
        execute(
            session,
            f"CREATE TABLE shuffled AS SELECT * FROM unnest({arrays}) u({', '.join(names)})",
        )
        found = rows_of(session, "infine_entities('shuffled')")
        execute(session, "DROP TABLE shuffled")
        yield from (f"seed {seed}: {entity}" for entity in found[1:] if entity["key"])


def growth_raises_no_alert(session: Connection, table: str) -> Iterator[str]:
    total = value(session, f"SELECT count(*) FROM flat.{table}")
    execute(session, f"CREATE TABLE growing AS TABLE flat.{table} LIMIT {total - 200}")
    if len(watched := rows_of(session, "infine_watch('growing', 'growing')")) < 20:
        yield f"only {len(watched)} rules are watched"
    for start in range(total - 200, total, 20):
        execute(session, f"INSERT INTO growing TABLE flat.{table} OFFSET {start} LIMIT 20")
        verdicts = rows_of(session, "infine_verify('growing')")
        yield from (f"after row {start}: {row}" for row in verdicts if not row["passed"])
    execute(session, "SELECT infine_forget('growing'); DROP TABLE growing")


def hospital_has_its_entities(session: Connection, table: str) -> Iterator[str]:
    found = rows_of(session, f"infine_entities('dirty.{table}', max_error => 0.1)")
    owners = {name: entity["key"] for entity in found for name in entity["columns"]}
    if (owners["hospitalname"], owners["measurename"]) != (["providernumber"], ["measurecode"]):
        yield f"found {found}"


Check = Callable[[Connection, str], Iterator[str]]
ON_FLAT: list[Check] = [sources_are_found, shuffled_columns_show_nothing, growth_raises_no_alert]
CHECKS = [(check, table) for check in ON_FLAT for table in SOURCES]
CHECKS += [(hospital_has_its_entities, "hospital")]


@pytest.fixture(scope="module")
def session(pytestconfig: pytest.Config) -> Iterator[Connection]:
    folder = pytestconfig.getoption("real")
    if not folder:
        pytest.skip("--real names no folder with public data")
    with scratch_database() as connection:
        connection.execute("CREATE EXTENSION infine")
        for data_set in ("flat", "dirty"):
            load(connection.info.dbname, folder / "data" / data_set / "load.sql")
        yield connection


@pytest.mark.parametrize(("check", "table"), CHECKS)
def test_real_data(session: Connection, check: Check, table: str) -> None:
    found = list(check(session, table))
    assert not found, "\n".join(found[:5])
