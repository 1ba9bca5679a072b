"""Changes around a stored view, after which its text may mean something else than it does."""

from random import Random

from column_types import SCHEMA
from random_tables import Table

_CASTS = [("mood", "text"), ("int4", "text"), ("int8", "text")]
_OVERLOADS = [
    "parity(int4) RETURNS int8",
    "parity(int8, int4 DEFAULT 2) RETURNS int8",
    "parity(VARIADIC int8[]) RETURNS int8",
    "length(varchar) RETURNS int4",
    "length(text, int4 DEFAULT 0) RETURNS int4",
]
# PostgreSQL compares these through a cast or a polymorphic operator, so an exact match wins.
_TYPES_WITHOUT_OWN_OPERATORS = ["varchar", "amount", "mood", "pair", "numeric[]"]
_TYPES_WITH_OWN_OPERATORS = ["int4", "int8", "numeric", "text", "citext"]


def random_changes(random: Random, tables: list[Table]) -> list[str]:
    """Statements that leave every view on the tables able to run."""
    kinds = [_later_casts, _later_overloads, _later_operators]
    statements = [s for kind in kinds if random.random() < 0.5 for s in kind(random)]
    for table in tables:
        statements += _added_column(random, table) if random.random() < 0.4 else []
        statements += _renamed_columns(random, table) if random.random() < 0.2 else []
    return statements + _search_path(random, tables)


def _later_casts(random: Random) -> list[str]:
    statements = []
    for source, target in random.sample(_CASTS, 2):
        context = random.choice(["", " AS ASSIGNMENT", " AS IMPLICIT"])
        statements += [
            f"CREATE FUNCTION blank({source}) RETURNS {target} IMMUTABLE RETURN ''",
            f"CREATE CAST ({source} AS {target}) WITH FUNCTION blank({source}){context}",
        ]
    return statements


def _later_overloads(random: Random) -> list[str]:
    schema, heads = random.choice([SCHEMA, SCHEMA, "public"]), random.sample(_OVERLOADS, 3)
    return [f"CREATE FUNCTION {schema}.{head} IMMUTABLE RETURN 7" for head in heads]


def _later_operators(random: Random) -> list[str]:
    return _wrong_operators(random, "public", _TYPES_WITHOUT_OWN_OPERATORS)


def _wrong_operators(random: Random, schema: str, types: list[str]) -> list[str]:
    statements = []
    for type_ in random.sample(types, 3):
        function, verdict = f"{schema}.regardless", random.choice(["true", "false"])
        statements.append(
            f"CREATE FUNCTION {function}({type_}, {type_}) RETURNS bool IMMUTABLE RETURN {verdict}"
        )
        statements += [
            f"CREATE OPERATOR {schema}.{operator}"
            f" (LEFTARG = {type_}, RIGHTARG = {type_}, FUNCTION = {function})"
            for operator in ["=", random.choice(["<>", "<", "<="])]
        ]
    return statements


def _added_column(random: Random, table: Table) -> list[str]:
    """Its name is one that a view or another table may use."""
    name = random.choice([n for n in [*"abcdemn", "ordinality"] if n not in table.columns])
    type_ = random.choice(["int4", "int8", "text"])
    return [f"ALTER TABLE {table.sql} ADD {name} {type_} DEFAULT '7'"]


def _renamed_columns(random: Random, table: Table) -> list[str]:
    """One column gets a new name, and another may take its old one."""
    first, second = random.sample(list(table.columns), 2)
    renamings = [(first, "renamed"), (second, first), ("renamed", second)]
    return [
        f"ALTER TABLE {table.sql} RENAME {old} TO {new}"
        for old, new in renamings[: random.randint(1, 3)]
    ]


def _search_path(random: Random, tables: list[Table]) -> list[str]:
    """It stays, or loses the types and their operators, or finds namesakes first."""
    change = random.choice(["none", "hidden", "shadowed"])
    if change != "shadowed":
        return ["SET search_path = public"] if change == "hidden" else []
    namesakes = [
        "CREATE FUNCTION shadow.lower(text) RETURNS text IMMUTABLE RETURN ''",
        "CREATE FUNCTION shadow.parity(int8) RETURNS int8 IMMUTABLE RETURN 7",
        "CREATE TYPE shadow.mood AS ENUM ('glad', 'calm', 'sad')",
        "CREATE DOMAIN shadow.citext AS text",
        "CREATE DOMAIN shadow.date AS text",
        'CREATE COLLATION shadow.folded FROM "C"',
        "CREATE TABLE shadow.{0} (LIKE {0})".format(random.choice(tables).sql),
    ]
    return [
        "CREATE SCHEMA shadow",
        *_wrong_operators(random, "shadow", _TYPES_WITH_OWN_OPERATORS),
        *random.sample(namesakes, 3),
        f"SET search_path = shadow, pg_catalog, public, {SCHEMA}",
    ]
