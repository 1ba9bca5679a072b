"""Random queries whose result does not depend on the plan."""

from itertools import count
from random import Random

from column_types import BIGINT, INTEGER, TEXT
from random_expressions import Expressions, Source, Value
from random_tables import Table

# Bounds the result, since joins multiply rows.
MOST_JOINS = 4
JOIN_TYPES = ["JOIN"] * 4 + ["LEFT JOIN"] * 3 + ["RIGHT JOIN", "FULL JOIN", "FULL JOIN"]


def random_query(random: Random, tables: list[Table], fragility: float) -> Table:
    """PostgreSQL refuses a few of these, and a few divide by zero.

    Fragility is the share of expressions whose text depends much on what else is defined.
    """
    return _Generator(random, tables, fragility).statement()


class _Generator:
    def __init__(self, random: Random, tables: list[Table], fragility: float) -> None:
        self._random = random
        self._tables = list(tables)
        self._fragility = fragility
        self._expressions = Expressions(random, self._subquery_source, fragility)
        self._aliases = count(1)
        self._joins_left = MOST_JOINS

    def statement(self) -> Table:
        definitions = []
        while len(definitions) < 2 and self._chance(0.15):
            name, body = f"w{len(definitions) + 1}", self._query(1)
            hint = self._random.choice(["", "", "MATERIALIZED ", "NOT MATERIALIZED "])
            definitions.append(f"{name} AS {hint}({body.sql})")
            self._tables += [Table(name, body.columns, MOST_JOINS - self._joins_left)] * 3
            self._joins_left = MOST_JOINS
        body = self._query(0)
        prefix = f"WITH {', '.join(definitions)} " if definitions else ""
        return Table(prefix + body.sql, body.columns, MOST_JOINS - self._joins_left)

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability

    def _some(self, values: list[Value], least: int, most: int) -> list[Value]:
        return self._random.sample(values, min(len(values), self._random.randint(least, most)))

    def _query(self, depth: int, outer: list[Value] | None = None) -> Table:
        source, scope, conditions = self._from_list(depth)
        conditions += [self._expressions.link(scope, outer)] if outer else []
        while self._chance(0.35):
            conditions.append(self._expressions.condition(scope))
        tail = f" FROM {source}" + (f" WHERE {' AND '.join(conditions)}" if conditions else "")

        # An opaque top step hides all that is below it, so most are nested.
        may_be_opaque = self._chance(0.5 if depth else 0.15)
        form = self._random.choice(["group", "group", "window", "set", "limit", "series"])
        form = form if may_be_opaque else "plain"
        outputs = self._some(scope, 2, 4 if depth else 7)
        if form == "group":
            outputs, grouping = self._grouping(scope)
            tail += grouping
        elif form == "window":
            outputs.append(self._expressions.window(scope))
        elif form == "series":
            outputs.append(Value("generate_series(1, 2)", INTEGER))
        while form != "group" and len(outputs) < 8 and self._chance(max(0.3, self._fragility)):
            outputs.append(self._expressions.value(scope))
        self._random.shuffle(outputs)

        names = self._random.sample("mnopqrsuvw", len(outputs))
        listed = ", ".join(f"{v.sql} AS {name}" for v, name in zip(outputs, names, strict=True))
        are_ordered = all(value.type.has_order for value in outputs)
        sql = f"SELECT {'DISTINCT ' * (are_ordered and self._chance(0.15))}{listed}{tail}"
        if form == "set":
            operator = self._random.choice(["UNION", "INTERSECT", "EXCEPT", "EXCEPT ALL"])
            sql += f" {operator if are_ordered else 'UNION ALL'} SELECT {listed} FROM {source}"
            sql += f" WHERE {self._expressions.condition(scope)}"
        elif are_ordered and (form == "limit" or self._chance(0.05)):
            sql += f" ORDER BY {', '.join(names)}"
            sql += self._random.choice([" LIMIT 4", " OFFSET 2"]) if form == "limit" else ""
        return Table(sql, {name: value.type for name, value in zip(names, outputs, strict=True)})

    def _grouping(self, scope: list[Value]) -> tuple[list[Value], str]:
        keys = self._some([value for value in scope if value.type.has_order], 0, 3)
        listed = ", ".join(key.sql for key in keys)
        clause = (
            f" GROUP BY {f'ROLLUP ({listed})' if self._chance(0.2) else listed}" if keys else ""
        )
        having = " HAVING count(*) > 1" if self._chance(0.2) else ""
        return [*keys, self._expressions.aggregate(scope)], clause + having

    def _from_list(self, depth: int) -> tuple[str, list[Value], list[str]]:
        source, scope = self._join_tree(depth)
        links = []
        while self._spends_join(0.15):
            if self._chance(0.3):
                lateral = self._query(depth + 1, scope)
                item, columns = self._aliased(Table(f"LATERAL ({lateral.sql})", lateral.columns))
            else:
                item, columns = self._join_tree(depth + 1)
                links += [self._expressions.link(scope, columns)] * self._chance(0.9)
            source, scope = f"{source}, {item}", scope + columns
        if self._chance(0.04):
            item, columns = self._xml_table(scope)
            source, scope = f"{source}, {item}", scope + columns
        return source, scope, links

    def _xml_table(self, scope: list[Value]) -> Source:
        """Its aliases may be the names of its other columns."""
        content = self._random.choice([v.sql for v in scope if v.type == INTEGER] + ["1"])
        alias, names = f"x{next(self._aliases)}", self._random.sample("abc", 2)
        return (
            f"XMLTABLE('/r' PASSING xmlelement(name r, {content})"
            f" COLUMNS a text PATH '.', b text PATH '7') {alias} ({', '.join(names)})",
            [Value(f"{alias}.{name}", TEXT) for name in names],
        )

    def _spends_join(self, probability: float) -> bool:
        spends = self._joins_left > 0 and self._chance(probability)
        self._joins_left -= spends
        return spends

    def _join_tree(self, depth: int) -> Source:
        if not self._spends_join([0.85, 0.3, 0.15][min(depth, 2)]):
            return self._item(depth)
        keywords = self._random.choice(JOIN_TYPES)
        if self._chance(0.25):
            return self._join_by_name(keywords)
        left, left_columns = self._join_tree(depth + 1)
        right, right_columns = self._join_tree(depth + 1)
        scope = left_columns + right_columns
        if self._chance(0.04):
            return f"({left} CROSS JOIN {right})", scope
        parts = [self._expressions.link(left_columns, right_columns)]
        if keywords == "FULL JOIN" and self._chance(0.8):
            parts = [self._expressions.comparison(left_columns, right_columns, "=")]
        parts += [self._expressions.link(right_columns, left_columns)] * self._chance(0.15)
        parts += [self._expressions.condition(scope)] if self._chance(0.2) else []
        return f"({left} {keywords} {right} ON {' AND '.join(parts)})", scope

    def _join_by_name(self, keywords: str) -> Source:
        tables = [self._named_table(), self._named_table()]
        (left, left_columns), (right, right_columns) = map(self._aliased, tables)
        scope = left_columns + right_columns
        shared = [name for name in tables[0].columns if name in tables[1].columns]
        if not shared or self._chance(0.15):
            return f"({left} NATURAL {keywords} {right})", scope
        names = self._random.sample(shared, min(len(shared), self._random.choice([1, 1, 2])))
        alias = f"j{next(self._aliases)}"
        merged = [Value(f"{alias}.{name}", tables[0].columns[name]) for name in names]
        return f"({left} {keywords} {right} USING ({', '.join(names)}) AS {alias})", scope + merged

    def _item(self, depth: int) -> Source:
        if depth < 4 and self._chance(0.25):
            query = self._query(depth + 1)
            return self._aliased(Table(f"({query.sql})", query.columns))
        if self._chance(0.03):
            columns = {"k": INTEGER, "ordinality": BIGINT}
            source, values = self._aliased(
                Table("unnest('{1,1,2}'::int[]) WITH ORDINALITY", columns)
            )
            return f"{source} (k)", values
        return self._aliased(self._named_table())

    def _named_table(self) -> Table:
        table = self._random.choice([t for t in self._tables if t.joins <= self._joins_left])
        self._joins_left -= table.joins
        return table

    def _subquery_source(self) -> Source:
        return self._item(3)

    def _aliased(self, table: Table) -> Source:
        alias = f"x{next(self._aliases)}"
        columns = [Value(f"{alias}.{name}", type_) for name, type_ in table.columns.items()]
        listed = f" ({', '.join(table.columns)})" if table.needs_column_aliases else ""
        return f"{table.sql} {alias}{listed}", columns
