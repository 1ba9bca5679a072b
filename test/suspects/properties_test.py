"""Properties of infine_suspects on made-up tables, with seeds that no fit has used."""

from itertools import pairwise
from random import Random

import errors
import labelled
import made_up
import pytest
from harness.sql import Connection, text_rows, values

SHARES = [0.01, 0.03, 0.06, 0.09, 0.12, 0.16, 0.2, 0.25]


def orders(random: Random) -> list[errors.Row]:
    cities = [made_up.word(random) for _ in range(12)]
    customers = [
        {
            "customer_id": str(number),
            "name": f"{made_up.word(random)} {made_up.word(random)}",
            "contact": made_up.word(random),
            "city": random.choice(cities),
        }
        for number in range(100, 180)
    ]
    return [random.choice(customers) | {"amount": str(random.randrange(900))} for _ in range(2000)]


def stored(
    store: labelled.Store, rows: list[errors.Row], seed: int, share: float, names: list[str]
) -> str:
    table = labelled.Table("orders", rows)
    labelled.add_planted(store, Random(seed), table, "planted", dict.fromkeys(names, share))
    return f"labelled.t{store.count}"


@pytest.mark.parametrize("names", [["name"], ["name", "contact", "city"]], ids=["one", "three"])
@pytest.mark.parametrize("seed", [1001, 1002])
def test_more_errors_bring_no_cliff_and_no_flood(
    session: Connection, seed: int, names: list[str]
) -> None:
    store, rows = labelled.Store(session), orders(Random(seed))
    recalls = []
    for share in SHARES:
        relation = stored(store, rows, seed, share, names)
        [wrong] = values(
            session, f"SELECT count(*) FROM labelled.errors WHERE relation = '{relation}'"
        )
        found = values(session, f"SELECT is_wrong FROM ({labelled.judged_suspects(relation)}) s")
        recalls.append(sum(found) / wrong)
        assert found.count(False) <= 1 + 0.03 * wrong, f"false suspects at {share:.0%}"
    assert min(recalls) >= 0.8, recalls
    assert all(later >= earlier - 0.1 for earlier, later in pairwise(recalls)), recalls


@pytest.mark.parametrize("seed", range(1001, 1007))
def test_the_order_of_rows_changes_nothing(session: Connection, seed: int) -> None:
    rows = orders(Random(seed)) if seed % 3 == 0 else made_up.visits(Random(seed))
    relation = stored(labelled.Store(session), rows, seed, 0.08, list(rows[0]))
    session.execute(f"CREATE TABLE shuffled (LIKE {relation} INCLUDING INDEXES)")
    session.execute(f"INSERT INTO shuffled TABLE {relation} ORDER BY md5(line::text)")

    def suspects(of: str) -> list[tuple[str, ...]]:
        return text_rows(
            session,
            "SELECT row_key, column_name, value, suggestion, confidence, reason "
            f"FROM infine_suspects('{of}', min_confidence => 0) ORDER BY 1, 2",
        )

    assert suspects(relation) == suspects("shuffled") != []


def test_a_higher_threshold_only_leaves_suspects_out(session: Connection) -> None:
    rows = made_up.visits(Random(1003))
    relation = stored(labelled.Store(session), rows, 1003, 0.1, list(rows[0]))
    everything = f"SELECT * FROM infine_suspects('{relation}', min_confidence => 0)"
    for least in (0.3, 0.5, 0.9):
        listed = text_rows(
            session, f"SELECT * FROM infine_suspects('{relation}', min_confidence => {least})"
        )
        assert listed == text_rows(session, f"{everything} WHERE confidence >= {least}") != []
