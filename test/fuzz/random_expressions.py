"""Random values and conditions.

None tells equal values apart (as a cast of 1.0 and 1.00 to text would): after GROUP BY or DISTINCT,
the result would depend on which of them the plan happened to keep.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from column_types import BIGINT, BOOLEAN, INTEGER, MOOD, NUMERIC, TEXT, Type
from harness.sql import literal


@dataclass(frozen=True)
class Value:
    sql: str
    type: Type


# A FROM item's text, and its columns.
Source = tuple[str, list[Value]]


class Expressions:
    def __init__(
        self, random: Random, subquery_source: Callable[[], Source], fragility: float
    ) -> None:
        self._random = random
        self._subquery_source = subquery_source
        self._fragility = fragility

    def constant(self, type_: Type) -> str:
        text = f"{literal(self._random.choice(type_.values))}::{type_.name}"
        return f"({text} COLLATE {type_.collation})" if type_.collation else text

    def value(self, scope: list[Value]) -> Value:
        random = self._random
        if random.random() < self._fragility:
            return self._fragile_value(scope)
        column = random.choice(scope)
        x, type_ = column.sql, column.type
        other = random.choice([value for value in scope if value.type == type_]).sql
        choices = [
            lambda: Value(f"coalesce({x}, {other})", type_),
            lambda: Value(f"coalesce({x}, {self.constant(type_)})", type_),
            lambda: Value(f"CASE WHEN {self.condition(scope)} THEN {x} END", type_),
            lambda: Value(f"({self.condition(scope)})", BOOLEAN),
            lambda: Value(self.constant(type_), type_),
            lambda: self._scalar_subquery(scope),
        ]
        if type_.has_order:
            choices.append(lambda: Value(f"greatest({x}, {other})", type_))
        if type_ in (INTEGER, BIGINT):
            forms = [f"({x} % 2)", f"({x} + {other})", f"nullif({x}, 1)", f"(6 / {x})"]
            choices += [lambda: Value(random.choice(forms), type_)] * 5
        if type_.family == "string":
            choices += [lambda: Value(f"lower({x})", TEXT), lambda: Value(f"length({x})", INTEGER)]
        return random.choice(choices)()

    def _fragile_value(self, scope: list[Value]) -> Value:
        """A cast, a call or an implied operator: text that a later definition can capture."""
        column = self._random.choice(scope)
        x, type_, constant = column.sql, column.type, self.constant(column.type)
        choices = [Value(f"({x} IS NULL)", BOOLEAN)]
        if type_.has_equality:
            choices = [
                Value(f"nullif({x}, {constant})", type_),
                Value(f"CASE {x} WHEN {constant} THEN 1 ELSE 2 END", INTEGER),
                Value(f"({x} IS DISTINCT FROM {constant})", BOOLEAN),
            ]
        if type_ in (INTEGER, BIGINT, MOOD):
            choices += [Value(f"{x}::text", TEXT)] * 3
        if type_ in (INTEGER, BIGINT):
            choices += [Value(f"parity({x})", BIGINT)] * 2
        return self._random.choice(choices)

    def aggregate(self, scope: list[Value]) -> Value:
        column = self._random.choice(scope)
        choices = [Value("count(*)", BIGINT), Value(f"count({column.sql})", BIGINT)]
        if column.type in (INTEGER, BIGINT, NUMERIC):
            choices += [Value(f"max({column.sql})", column.type)]
            choices += [Value(f"sum({column.sql}::numeric)", NUMERIC)]
        return self._random.choice(choices)

    def window(self, scope: list[Value]) -> Value:
        function = self._random.choice([self.aggregate(scope), Value("rank()", BIGINT)])
        clause = self._random.choice(["PARTITION BY", "ORDER BY"])
        keys = [value.sql for value in scope if value.type.has_order]
        over = f"{clause} {self._random.choice(keys)}" if keys else ""
        return Value(f"{function.sql} OVER ({over})", function.type)

    def condition(self, scope: list[Value]) -> str:
        random = self._random
        if random.random() < self._fragility:
            return self._row_condition(scope)
        column = random.choice(scope)
        choices = [
            (3, lambda: f"{column.sql} IS {random.choice(['', 'NOT ', 'NOT '])}NULL"),
            (
                8,
                lambda: self.comparison([column], [Value(self.constant(column.type), column.type)]),
            ),
            (3, lambda: self.comparison(scope, scope)),
            (2, lambda: self.comparison([self.value(scope)], scope)),
            (2, lambda: f"({self.condition(scope)} OR {self.condition(scope)})"),
            (1, lambda: f"({self.condition(scope)}) IS NOT TRUE"),
            (3, lambda: self._subquery_condition(scope)),
        ]
        if column.type.family == "string":
            operator = random.choice(["LIKE", "NOT LIKE", "ILIKE", "NOT ILIKE"])
            choices.append((5, lambda: f"{column.sql} {operator} 'a%'"))
        weights, makers = zip(*choices, strict=True)
        return random.choices(makers, weights)[0]()

    def comparison(self, left: list[Value], right: list[Value], operator: str = "") -> str:
        pair = self._comparable(left, right)
        if pair is None:
            return f"{self._random.choice(left).sql} IS NOT NULL"
        operators = ["=", "<>", "<>", "IS DISTINCT FROM"]
        operators += ["<=", ">=", "<"] if pair[0].type.has_order else []
        return f"{pair[0].sql} {operator or self._random.choice(operators)} {pair[1].sql}"

    def link(self, left: list[Value], right: list[Value]) -> str:
        """A join condition, most often an equality."""
        operator = self._random.choice(["="] * 7 + ["IS NOT DISTINCT FROM"] * 2 + [""])
        return self.comparison(left, right, operator)

    def _comparable(self, left: list[Value], right: list[Value]) -> tuple[Value, Value] | None:
        pairs = [
            (one, other)
            for one in left
            for other in right
            if one != other and one.type.family == other.type.family and one.type.has_equality
        ]
        return self._random.choice(pairs) if pairs else None

    def _subquery_condition(self, scope: list[Value]) -> str:
        source, inner = self._subquery_source()
        pair = self._comparable(scope, inner)
        if pair is None or self._random.random() < 0.5:
            negation = self._random.choice(["", "NOT "])
            return f"{negation}EXISTS (SELECT FROM {source} WHERE {self.link(inner, scope)})"
        operator = self._random.choice(["IN", "IN", "NOT IN", "<> ANY"])
        where = self._random.choice([self.link(inner, scope), f"{pair[1].sql} IS NOT NULL", "true"])
        limit = " ORDER BY 1 LIMIT 2" * (pair[1].type.has_order and self._random.random() < 0.2)
        return f"{pair[0].sql} {operator} (SELECT {pair[1].sql} FROM {source} WHERE {where}{limit})"

    def _row_condition(self, scope: list[Value]) -> str:
        source, inner = self._subquery_source() if self._random.random() < 0.7 else ("", scope)
        pairs = [pair for _ in range(2) if (pair := self._comparable(scope, inner))]
        if not pairs:
            return f"{self._random.choice(scope).sql} IS NOT NULL"
        left, right = (", ".join(value.sql for value in side) for side in zip(*pairs, strict=True))
        if source:
            operator = self._random.choice(["IN", "IN", "IN", "NOT IN", "<= ANY"])
            return f"({left}) {operator} (SELECT {right} FROM {source})"
        return f"({left}) {self._random.choice(['<=', '<>', 'IS DISTINCT FROM'])} ({right})"

    def _scalar_subquery(self, scope: list[Value]) -> Value:
        source, inner = self._subquery_source()
        result = self.aggregate(inner)
        where = f" WHERE {self.link(inner, scope)}" if self._random.random() < 0.7 else ""
        return Value(f"(SELECT {result.sql} FROM {source}{where})", result.type)
