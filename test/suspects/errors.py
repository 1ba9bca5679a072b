"""Plants the errors that people and exports make in any cell, easy to find or not."""

import re
from collections.abc import Callable
from random import Random
from string import ascii_lowercase, digits

Row = dict[str, str | None]
Mistake = Callable[[Random, str, list[str]], str | None]

NUMBER = re.compile(r"-?\d*\.?\d+")
DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)")


def mistyped(random: Random, value: str, _: list[str]) -> str:
    at = random.randrange(len(value))
    other = random.choice(digits if value[at] in digits else ascii_lowercase)
    start, own, following, end = value[:at], value[at], value[at + 1 : at + 2], value[at + 2 :]
    middle = random.choice(
        [following, own + own + following, other + following, following + own]
        + ([] if own in digits else [other + own + following])
    )
    return start + middle + end if len(value) > 2 else value


def recased(random: Random, value: str, _: list[str]) -> str:
    return random.choice([str.upper, str.lower])(value)


def padded(random: Random, value: str, _: list[str]) -> str:
    if NUMBER.fullmatch(value) or DATE.match(value):
        return value
    unseen = value.replace(" ", random.choice(["  ", "\u00a0", " \u200b"]), 1)
    return random.choice([value + " ", " " + value, value + " ", unseen])


def of_another_row(random: Random, _: str, column: list[str]) -> str:
    return random.choice(column)


def placeholder(random: Random, value: str, _: list[str]) -> str:
    if DATE.match(value):
        return random.choice(["1900-01-01", "9999-12-31", "1970-01-01", "N/A"])
    if NUMBER.fullmatch(value):
        return random.choice(["-999", "-9999", "-1", "9999", "99999", "N/A", "-999"])
    return random.choice(["N/A", "n/a", "NULL", "Unknown", "-", "?", "none", "NA", "TBD"])


def missing(_: Random, __: str, ___: list[str]) -> None:
    return None


def reformatted(random: Random, value: str, _: list[str]) -> str:
    if date := DATE.fullmatch(value):
        return date.expand(random.choice([r"\2/\3/\1", r"\3.\2.\1", r"\1\2\3", r"\1/\2/\3"]))
    if re.fullmatch(r"-?\d+", value):
        return random.choice([f"{int(value):,}", value + ".0"])
    if NUMBER.fullmatch(value):
        return random.choice(["$" + value, value.replace(".", ","), value + " EUR"])
    return re.sub(r"[ ().-]", "", value) if re.fullmatch(r"[-+\d ().]{7,}", value) else value


def rewritten(random: Random, value: str, column: list[str]) -> str:
    """Another name for the thing, or a name that the column does not have."""
    if not re.fullmatch(r"[A-Z][a-z]+( \w+)*", value):
        return value
    other = random.choice(column)
    return random.choice(
        [value + " Ltd", value[::-1].title(), other[: len(other) // 2] + value[::-1][:4].lower()]
    )


COMMON: list[Mistake] = [mistyped, recased, padded, of_another_row, placeholder, missing]
COMMON += [reformatted]


def plant(
    random: Random, rows: list[Row], name: str, share: float, mistakes: list[Mistake] = COMMON
) -> dict[int, str]:
    """Spoils that share of a column's cells, and returns their right values by the row's index."""
    column = [value for row in rows if (value := row[name])]
    right = {}
    for index, row in enumerate(rows):
        if (value := row[name]) and random.random() < share:
            for _ in range(20):
                wrong = random.choice(mistakes)(random, value, column)
                if wrong not in (value, ""):
                    row[name], right[index] = wrong, value
                    break
    return right
