"""A few small random tables."""

from dataclasses import dataclass
from random import Random

import column_types
from column_types import Type
from harness.sql import literal


@dataclass(frozen=True)
class Table:
    """Also a view, a WITH query or a sub-select: anything that FROM can name."""

    sql: str
    columns: dict[str, Type]
    # How many a view or WITH query hides.
    joins: int = 0
    # Whether the columns get their names from the alias.
    needs_column_aliases: bool = False


def random_tables(random: Random, common: list[Type]) -> tuple[list[Table], list[str]]:
    """The tables, and the statements that make them. The column a has one of the common types."""
    # A name has one family everywhere, so that USING and NATURAL apply.
    themes = {"k": column_types.INTEGER, "a": random.choice(common)}
    themes |= {name: random.choice(column_types.ALL) for name in "bcde"}
    tables, statements = [], []
    for number in range(1, 5):
        names = ["k", *sorted(random.sample("abcde", random.randint(1, 4)))]
        table = Table(f"t{number}", {name: _relative(random, themes[name]) for name in names})
        tables.append(table)
        statements += _statements(random, table)
    return tables, statements


def numbered_rows(table: Table) -> tuple[Table, str]:
    """A call of a function that has the table's row type, and the statement that makes it."""
    call = f"rows_of_{table.sql}()"
    columns = table.columns | {"n": column_types.BIGINT}
    return (
        Table(f"{call} WITH ORDINALITY", columns, needs_column_aliases=True),
        f"CREATE FUNCTION {call} RETURNS SETOF {table.sql} STABLE LANGUAGE sql"
        f" AS 'TABLE public.{table.sql}'",
    )


def _relative(random: Random, theme: Type) -> Type:
    relatives = [other for other in column_types.ALL if other.family == theme.family]
    return random.choice(relatives) if random.random() < 0.3 else theme


def _statements(random: Random, table: Table) -> list[str]:
    count = random.choice([0, 1, 3, 4, 5, 6, 6, 8, 8, 10, 12, 20])
    has_key = random.random() < 0.3
    columns: list[list[str | None]] = [[str(key) for key in range(count)]] if has_key else []
    for type_ in list(table.columns.values())[len(columns) :]:
        columns.append(_values(random, type_, count, columns))

    parts = [f"{name} {type_.declaration}" for name, type_ in table.columns.items()]
    parts += ["PRIMARY KEY (k)"] if has_key else []
    statements = [f"CREATE TABLE {table.sql} ({', '.join(parts)})"]
    if count:
        rows = (f"({', '.join(map(literal, row))})" for row in zip(*columns, strict=True))
        statements.append(f"INSERT INTO {table.sql} VALUES {', '.join(rows)}")
    # The planner's estimates decide which steps PostgreSQL runs.
    if random.random() < 0.7:
        statements.append(f"ANALYZE {table.sql}")
    return statements


def _values(
    random: Random, type_: Type, count: int, earlier: list[list[str | None]]
) -> list[str | None]:
    pool: list[str | None] = [*type_.values, *[None] * random.choice([0, 0, 1, 2])]
    if earlier and random.random() < 0.4:
        determinant = random.choice(earlier)
        images = {value: random.choice(pool) for value in determinant}
        return [images[value] for value in determinant]
    return random.choices(pool, k=count)
