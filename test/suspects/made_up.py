"""Small made-up tables with the innocent oddities that public data has too few labels for.

They have tendencies, towns that share a name, rare categories, and rules for some values only.
"""

import math
from collections.abc import Callable
from datetime import date, timedelta
from random import Random

from errors import Row


def word(random: Random) -> str:
    syllables = range(random.randint(2, 4))
    return "".join(
        random.choice("bdfghklmnprstvw") + random.choice("aeiou") for _ in syllables
    ).title()


def visits(random: Random) -> list[Row]:
    """People, each with a town, and their visits."""
    size = random.choice([80, 200, 500, 1500])
    states = [word(random) for _ in range(random.randint(4, 25))]
    towns = [(word(random), random.choice(states)) for _ in range(size // random.randint(4, 20))]
    postal = [(str(random.randint(1000, 9999)), word(random)) for _ in range(len(towns))]
    # Each of these has a namesake in another state, which few people come from.
    namesakes = [(name, random.choice(states)) for name, _ in towns[: random.randint(0, 2)]]
    donors = [
        " ".join(word(random) for _ in range(words))
        for words in [random.randint(1, 2)] * max(4, size // random.choice([5, 10, 30]))
    ]
    kinds = [word(random) for _ in range(random.randint(1, 8))]
    rare_kinds = [word(random) for _ in range(random.randint(0, 2))]
    rows: list[Row] = []
    for _ in range(size):
        town = random.choice(namesakes if namesakes and random.random() < 3 / size else towns)
        zip_code, city = random.choice(postal)
        donor = random.randrange(len(donors))
        rows.append(
            {
                "donor_no": str(donor + 1),
                "donor": donors[donor],
                "town": town[0],
                "state": town[1],
                "zip": zip_code,
                "city": city,
                "kind": random.choice(
                    rare_kinds if rare_kinds and random.random() < 0.01 else kinds
                ),
                "born": str(date(1950, 1, 1) + timedelta(random.randrange(20_000))),
                "weight": str(round(random.gauss(70, 12))),
            }
        )
    return rows


def trips(random: Random) -> list[Row]:
    """Each zone is served mostly, and not only, by one fleet."""
    fleets = [word(random) for _ in range(random.randint(2, 4))]
    zones = [(word(random), random.choice(fleets)) for _ in range(random.randint(10, 80))]
    elsewhere = random.uniform(0.04, 0.3)
    return [
        {"zone": zone, "fleet": random.choice(fleets) if random.random() < elsewhere else fleet}
        for zone, fleet in random.choices(zones, k=random.choice([500, 1500, 3000]))
    ]


def entrants(random: Random) -> list[Row]:
    """The better the seed, the likelier a win: all but certain at one end, and open in between."""
    seeds = random.randint(5, 16)
    steepness = random.uniform(6, 16)
    outcomes = [word(random), word(random)]
    rows: list[Row] = []
    for seed in random.choices(range(seeds), k=random.choice([600, 1200, 3000])):
        chance = 1 / (1 + math.exp(steepness * (seed / (seeds - 1) - 0.5)))
        rows.append({"seed": str(seed + 1), "outcome": outcomes[random.random() < chance]})
    return rows


def subscriptions(random: Random) -> list[Row]:
    """A few plans, each with its name and many rows."""
    names = [word(random) for _ in range(random.randint(2, 8))]
    plans = random.choices(range(len(names)), k=random.choice([300, 1000, 5000]))
    return [{"plan": str(plan), "plan_name": names[plan]} for plan in plans]


def households(random: Random, are_true: bool) -> tuple[list[Row], dict[int, str]]:
    """Two roles decide the sex, and the others do not. A few cells of one role are wrong.

    With `are_true`, they are true exceptions, which only their greater number can tell apart.
    """
    sexes = [word(random), word(random)]
    roles = [word(random) for _ in range(random.randint(3, 5))]
    rate = random.uniform(0.01, 0.08) if are_true else 0.015
    rows: list[Row] = []
    right = {}
    for index in range(random.choice([600, 1200, 3000])):
        role = random.randrange(len(roles))
        is_wrong = role == 0 and random.random() < rate
        sex = sexes[role + is_wrong] if role < 2 else random.choice(sexes)
        rows.append({"role": roles[role], "sex": sex})
        if is_wrong:
            right[index] = sexes[role]
    return rows, {} if are_true else right


def lookups(random: Random) -> tuple[list[Row], dict[tuple[str, str], str | None]]:
    """A key with a few attributes, and a few plausible but wrong values.

    An attribute is copied by hand more often than a key is, and so it is wrong more often.
    """
    makers: dict[str, Callable[[], str]] = {
        "label": lambda: word(random),
        "price": lambda: f"{random.uniform(1, 90):.2f}",
        "since": lambda: str(date(2000, 1, 1) + timedelta(random.randrange(9000))),
        "v": lambda: str(random.randrange(1000)),
    }
    key = random.choice(["k", "site", "plan_id", "code"])
    names = random.sample(list(makers), random.choice([1, 1, 2, 3]))
    entities: list[Row] = [
        {key: str(number), **{name: makers[name]() for name in names}}
        for number in range(random.randint(10, 60))
    ]
    rows = [dict(random.choice(entities)) for _ in range(len(entities) * random.randint(5, 25))]
    right = {}
    for index in random.sample(range(len(rows)), random.randint(1, 3)):
        name = key if random.random() < 0.1 else random.choice(names)
        is_new = name != key and random.random() < 0.5
        wrong = makers[name]() if is_new else random.choice(entities)[name]
        if wrong != rows[index][name]:
            right[name, str(index)], rows[index][name] = rows[index][name], wrong
    return rows, right
