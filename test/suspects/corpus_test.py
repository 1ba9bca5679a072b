"""Holds entities and suspects to floors on public data, a little under what they reach.

The folder of --real has the data, and its neighbour `check` has the reference checker.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import labelled
import pytest
from harness.sql import Connection, scratch_database, value

AT_LEAST = {
    "entities found": 0.92,
    "grains right": 0.85,
    "wrong from 0.5": 0.5,
    "wrong from 0.7": 0.8,
    "wrong from 0.9": 0.97,
    "gov_typo F1": 0.86,
    "gov_typo precision": 0.93,
    "gov_fd F1": 0.45,
    "gov_fd precision": 0.88,
    "tax F1": 0.6,
    "tax precision": 0.88,
    "movies F1": 0.12,
    "movies precision": 0.9,
    "planted F1": 0.94,
    "planted below a view F1": 0.74,
}
AT_MOST = {"entities extra": 0.08, "clean": 0.3, "clean worst": 2}
REPAIR_F1 = {"hospital": 0.91, "flights": 0.68, "beers": 0.56}


@pytest.fixture(scope="module")
def real(pytestconfig: pytest.Config) -> Path:
    return pytestconfig.getoption("real") or pytest.skip("--real names no folder with public data")


@pytest.fixture(scope="module")
def figures(real: Path) -> dict[str, float]:
    with scratch_database() as connection:
        output = subprocess.check_output(
            [sys.executable, real.parent / "check/judgement.py"],
            env=os.environ | {"PGDATABASE": connection.info.dbname},
            text=True,
        )
    return json.loads(output.splitlines()[-1])


@pytest.mark.parametrize("name", AT_LEAST)
def test_floor(figures: dict[str, float], name: str) -> None:
    assert figures[name] >= AT_LEAST[name]


@pytest.mark.parametrize("name", AT_MOST)
def test_ceiling(figures: dict[str, float], name: str) -> None:
    assert figures[name] <= AT_MOST[name]


@pytest.mark.parametrize("name", REPAIR_F1)
def test_repairs(session: Connection, real: Path, name: str) -> None:
    labelled.add_corrected(labelled.Store(session), real, name)
    f1 = value(
        session,
        f"""SELECT 2.0 * count(*) FILTER (WHERE is_mended)
                   / (count(*) + (SELECT count(*) FROM labelled.errors))
            FROM ({labelled.judged_suspects("labelled.t1")}) s""",
    )
    assert f1 >= REPAIR_F1[name]
