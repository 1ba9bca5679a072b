"""The types that random tables have, each with a few values that are easy to confuse."""

from dataclasses import dataclass

# Apart from the tables, so that a search_path can find those and not the types.
SCHEMA = "kit"
DEFINITIONS = [
    f"CREATE SCHEMA {SCHEMA}",
    f"SET search_path = {SCHEMA}",
    "CREATE EXTENSION citext",
    # A server built without ICU has no nondeterministic collation.
    """DO $$ BEGIN
        CREATE COLLATION folded (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    EXCEPTION WHEN feature_not_supported THEN
        CREATE COLLATION folded FROM "C";
    END $$""",
    "CREATE TYPE mood AS ENUM ('sad', 'calm', 'glad')",
    "CREATE DOMAIN amount AS numeric",
    "CREATE TYPE pair AS (n numeric, t text)",
    "CREATE FUNCTION parity(int8) RETURNS int8 IMMUTABLE RETURN $1 % 2",
    f"SET search_path = public, {SCHEMA}",
]


@dataclass(frozen=True)
class Type:
    name: str
    # Types of one family can be compared with each other.
    family: str
    # Between bars.
    spellings: str
    collation: str = ""
    has_equality: bool = True
    has_order: bool = True

    @property
    def values(self) -> list[str]:
        return self.spellings.split("|")

    @property
    def declaration(self) -> str:
        return f"{self.name} COLLATE {self.collation}" if self.collation else self.name


def _without_equality(name: str, spellings: str) -> Type:
    return Type(name, name, spellings, has_equality=False, has_order=False)


INTEGER = Type("int4", "number", "0|1|2|3|-1")
BIGINT = Type("int8", "number", "0|1|2|3|4294967297")
NUMERIC = Type("numeric", "number", "0|1|1.0|1.00|2|2.5|NaN")
TEXT = Type("text", "string", "a|A|a |b||abcdefghij")
BOOLEAN = Type("bool", "bool", "t|f")
CITEXT = Type("citext", "citext", "a|A|b|B|c")
VARCHAR = Type("varchar(12)", "string", "a|A|a |b|abcdefghij")
MOOD = Type("mood", "mood", "sad|calm|glad")

COMMON = [INTEGER, INTEGER, INTEGER, BIGINT, NUMERIC, TEXT]
# Which operator compares them depends on the search_path, and on what else is defined.
EASILY_CAPTURED = [CITEXT, CITEXT, CITEXT, VARCHAR, MOOD]
ALL = [
    INTEGER,
    BIGINT,
    NUMERIC,
    TEXT,
    BOOLEAN,
    Type("int2", "number", "0|1|2|-1"),
    Type("amount", "number", "1|1.0|2|0.0"),
    Type("float4", "number", "0|-0|1|2.5|NaN"),
    Type("float8", "number", "0|-0|1|2|NaN|Infinity"),
    VARCHAR,
    Type("char(12)", "string", "a|a |b||abcdefghij"),
    Type("text", "folded", "a|A|b|B|c", collation="folded"),
    CITEXT,
    Type("date", "time", "2020-01-01|2020-01-02|infinity"),
    Type("timestamp", "time", "2020-01-01|2020-01-01 12:00|2020-01-02|infinity"),
    Type("interval", "interval", "1 day|24 hours|0|1 hour"),
    MOOD,
    Type("numeric[]", "array", "{}|{1}|{1.0}|{1,2}|{NULL}"),
    Type("int4range", "range", "[1,3)|[1,2]|empty|[5,5)|[1,)"),
    Type("pair", "pair", "(1,a)|(1.0,a)|(1,)|(,)"),
    Type("jsonb", "jsonb", '1|1.0|{"a": 1}|null'),
    Type("uuid", "uuid", "|".join(digit * 32 for digit in "0aAb")),
    Type("bytea", "bytea", "\\x|\\x00|\\x0000|\\x000000000000000000"),
    Type("varbit", "varbit", "|0|00|1"),
    Type("xid", "xid", "1|2|3", has_order=False),
    _without_equality("json", "1|1.0|[1]|[ 1]"),
    _without_equality("xml", "<a/>|<a></a>|b"),
    _without_equality("point", "(1,2)|(1.0,2)|(2,1)"),
]
