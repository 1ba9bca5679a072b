"""Tables with enough rows and dependencies to be searched in batches, on several threads."""

from random import Random

FACT_COLUMNS = 12
DIMENSION_ROWS = 60


def large_tables(random: Random) -> list[str]:
    """The statements that make the tables facts and dimension."""
    rows = random.randint(2200, 2800)
    drawn = ", ".join(f"{_drawn(random)} AS f{number}" for number in range(FACT_COLUMNS - 3))
    first, second = random.sample(range(FACT_COLUMNS - 3), 2)
    return [
        f"SELECT setseed({random.random()})",
        f"""CREATE TABLE facts AS SELECT *, -f{first} AS f9, (f{first} + f{second}) % 50 AS f10,
                CASE WHEN random() < 0.001 THEN 0 ELSE f{second} / 2 END AS f11
            FROM (SELECT floor(random() * {DIMENSION_ROWS + 3})::int AS k, {drawn}
                  FROM generate_series(1, {rows})) drawn""",
        f"""CREATE TABLE dimension AS SELECT k, {_drawn(random)} AS d0, {_drawn(random)} AS d1
            FROM generate_series(0, {DIMENSION_ROWS - 1}) k""",
        "ANALYZE facts, dimension",
    ]


def large_query(random: Random) -> str:
    names = [f"f{number}" for number in range(FACT_COLUMNS)] + ["k"]
    source = "facts"
    if random.random() < 0.5:
        source += f" {random.choice(['', 'LEFT '])}JOIN dimension USING (k)"
        names += ["d0", "d1"]
    condition = " WHERE k > 1" if random.random() < 0.3 else ""
    return f"SELECT {', '.join(random.sample(names, 7))} FROM {source}{condition}"


def _drawn(random: Random) -> str:
    values = random.choice([3, 8, 20, 20, 40, 40, 80, 150, 400])
    value = f"floor(random() ^ {random.choice([1, 1, 2])} * {values})::int"
    return f"CASE WHEN random() > 0.03 THEN {value} END" if random.random() < 0.3 else value
