"""Random queries that know their own steps, each with plain SQL for its rows.

All values are small integers, and every cut has a full order, so that a step has one set of rows.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count
from random import Random

JOINS = ["inner join", "inner join", "left join", "right join", "full join"]
TABLE_COLUMNS = "kab"


@dataclass(frozen=True, eq=False)
class Step:
    operator: str
    sql: str
    columns: list[str]
    # Each input, and for the columns that pass through from it, their names there.
    inputs: list[tuple["Step", dict[str, str]]] = field(default_factory=list)
    join_columns: tuple[str, str] | None = None
    # A WHERE above it stays there, and joins no other.
    stops_conditions: bool = True


@dataclass(frozen=True)
class Query:
    sql: str
    columns: list[str]
    top: Step


def step_tables(random: Random) -> list[str]:
    statements = []
    for table in ("t1", "t2", "t3"):
        rows = random.choice([0, 2, 4, 5, 6, 8, 12])
        values = [*map(str, range(random.choice([2, 3, 5]))), *["NULL"] * random.choice([0, 1])]
        keys = (
            list(map(str, range(rows))) if random.random() < 0.6 else random.choices(values, k=rows)
        )
        image = {value: random.choice(values) for value in values}
        listed = [
            f"({k}, {a}, {image[a] if random.random() < 0.85 else random.choice(values)})"
            for k, a in zip(keys, random.choices(values, k=rows), strict=True)
        ]
        statements.append(
            f"CREATE TABLE {table} (k int, a int, b {random.choice(['int', 'bigint'])})"
        )
        statements += [f"INSERT INTO {table} VALUES {', '.join(listed)}"] if rows else []
    return statements


def _same(columns: list[str]) -> dict[str, str]:
    return {column: column for column in columns}


def _above(below: Step, operator: str, sql: str, passed: list[str], added: list[str]) -> Step:
    return Step(operator, sql, passed + added, [(below, _same(passed))])


class Generator:
    def __init__(self, random: Random) -> None:
        self._random = random
        self._numbers = count(1)
        # To be created before the query is run.
        self.views: list[str] = []

    def query(self, depth: int) -> Query:
        if depth == 0:
            return self._table()
        makers: list[Callable[[int], Query]] = [self._join, self._select, self._select]
        makers += [self._set_operation, self._function_join, self._selection]
        made = self._random.choice(makers)(depth - 1)
        return (
            made if len(made.columns) <= 5 else self._projection(made, self._random.randint(3, 5))
        )

    def _name(self, stem: str = "c") -> str:
        return f"{stem}{next(self._numbers)}"

    def _input(self, depth: int) -> Query:
        return self.query(self._random.randint(max(0, depth - 1), depth))

    def _some(self, columns: list[str], fewest: int, most: int) -> list[str]:
        return self._random.sample(columns, min(len(columns), self._random.randint(fewest, most)))

    def _item(self, query: Query) -> str:
        """The query in FROM: as a sub-select, a WITH query or a view."""
        name, chance = self._name("s"), self._random.random()
        if chance < 0.1:
            self.views.append(f"CREATE VIEW {name} AS {query.sql}")
            return name
        sql = f"WITH w AS ({query.sql}) SELECT * FROM w" if chance < 0.25 else query.sql
        return f"({sql}) {name}"

    def _table(self) -> Query:
        columns = [self._name() for _ in TABLE_COLUMNS]
        listed = ", ".join(map("{} AS {}".format, TABLE_COLUMNS, columns))
        sql = f"SELECT {listed} FROM t{self._random.randint(1, 3)}"
        return Query(sql, columns, Step("table", sql, columns))

    def _projection(self, query: Query, width: int) -> Query:
        columns = self._random.sample(query.columns, width)
        return Query(f"SELECT {', '.join(columns)} FROM {self._item(query)}", columns, query.top)

    def _selection(self, depth: int) -> Query:
        below = self._input(depth)
        if not below.top.stops_conditions:
            return below
        test = self._random.choice(["<> 1", "< 2", "IS NOT NULL"])
        where = f"WHERE {self._random.choice(below.columns)} {test}"
        step = _above(
            below.top,
            "selection",
            f"SELECT * FROM ({below.top.sql}) s {where}",
            below.top.columns,
            [],
        )
        sql = f"SELECT * FROM {self._item(below)} {where}"
        return Query(sql, below.columns, replace(step, stops_conditions=False))

    def _join(self, depth: int) -> Query:
        left, right, operator = self._input(depth), self._input(depth), self._random.choice(JOINS)
        keys = self._random.choice(left.columns), self._random.choice(right.columns)
        on = f"ON {keys[0]} = {keys[1]}"
        step = Step(
            operator,
            f"SELECT * FROM ({left.top.sql}) l {operator} ({right.top.sql}) r {on}",
            left.top.columns + right.top.columns,
            [(side.top, _same(side.top.columns)) for side in (left, right)],
            keys,
            stops_conditions=False,
        )
        sql = f"SELECT * FROM {self._item(left)} {operator} {self._item(right)} {on}"
        return Query(sql, left.columns + right.columns, step)

    def _series(self, columns: list[str]) -> str:
        column = self._random.choice(columns)
        return self._random.choice(
            [f"generate_series(1, {column} % 3)", f"unnest(ARRAY[{column}, 1])"]
        )

    def _function_join(self, depth: int) -> Query:
        below, name = self._input(depth), self._name()
        call = f"{self._series(below.columns)} {self._name('f')}({name})"
        joined = self._random.choice(
            [f", {call}", f"CROSS JOIN LATERAL {call}", f"LEFT JOIN {call} ON {name} <> 2"]
        )
        sql = f"SELECT * FROM ({below.top.sql}) s {joined}"
        step = _above(below.top, "function join", sql, below.top.columns, [name])
        sql = f"SELECT * FROM {self._item(below)} {joined}"
        return Query(sql, [*below.columns, name], replace(step, stops_conditions=False))

    def _set_operation(self, depth: int) -> Query:
        keyword = self._random.choice(["UNION", "UNION", "UNION", "INTERSECT", "EXCEPT"])
        operator = {"UNION": "union", "INTERSECT": "semi-join", "EXCEPT": "anti-join"}[keyword]
        keyword += self._random.choice(["", " ALL"])
        sides = [self._input(depth) for _ in range(self._random.choice([2, 2, 3]))]
        width = min(3, *(len(side.columns) for side in sides))
        sides = [self._projection(side, width) for side in sides[: 3 if operator == "union" else 2]]
        columns = sides[0].columns
        sql = f" {keyword} ".join(side.sql for side in sides)
        inputs = [(side.top, dict(zip(columns, side.columns, strict=True))) for side in sides]
        step = Step(operator, sql, columns, inputs if operator == "union" else inputs[:1])
        return self._maybe_cut(Query(sql, columns, step), is_select=False)

    def _select(self, depth: int) -> Query:
        """One SELECT with several clauses, each of which is a step."""
        below = self._input(depth)
        step, columns, tail = below.top, self._some(below.columns, 1, 3), ""
        values = _same(columns)

        def text(head: str = "SELECT") -> str:
            listed = ", ".join(f"{value} AS {name}" for name, value in values.items())
            return f"{head} {listed} FROM {source} {tail}"

        def add(operator: str, added: dict[str, str], head: str = "SELECT") -> Step:
            passed = [name for name in values if name in step.columns]
            values.update(added)
            return _above(step, operator, text(head), passed, list(added))

        source, has_stage = self._item(below), False
        if self._random.random() < 0.6:
            tail, has_stage = f"GROUP BY {', '.join(columns)}", True
            function = self._random.choice(["count", "min", "max"])
            step = add(
                "grouping", {self._name(): f"{function}({self._random.choice(below.columns)})"}
            )
            if self._random.random() < 0.3:
                tail += f" HAVING count(*) {self._random.choice(['> 1', '< 2'])}"
                step = add("selection", {})
        operands = list(values.values())
        first, second = self._random.choice(operands), self._random.choice(operands)
        if self._random.random() < 0.35:
            windows = [
                f"rank() OVER (ORDER BY {first})",
                f"max({first}) OVER (PARTITION BY {second})",
            ]
            value = self._random.choice([*windows, f"({first} + {second}) % 2"])
            has_stage = has_stage or value in windows
            step = add("computation", {self._name(): value})
        if self._random.random() < 0.2:
            step, has_stage = add("function join", {self._name(): self._series(operands)}), True
        is_distinct = self._random.random() < 0.2
        if is_distinct:
            step = add("distinct", {}, "SELECT DISTINCT")
        if step is not below.top:
            step = replace(step, stops_conditions=has_stage)
        query = Query(text("SELECT DISTINCT" if is_distinct else "SELECT"), list(values), step)
        return self._maybe_cut(query, is_select=not is_distinct)

    def _maybe_cut(self, query: Query, is_select: bool) -> Query:
        if self._random.random() < 0.7:
            return query
        order = self._random.sample(query.columns, len(query.columns))
        sql = f"{query.sql} ORDER BY {', '.join(order)}"
        if is_select and self._random.random() < 0.4:
            sql = sql.replace("SELECT", f"SELECT DISTINCT ON ({order[0]})", 1)
        else:
            sql += self._random.choice([" LIMIT 3", " LIMIT 6", " OFFSET 1", " LIMIT 4 OFFSET 2"])
        return Query(sql, query.columns, _above(query.top, "selection", sql, query.columns, []))
