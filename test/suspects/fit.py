"""Fits the weights of infine_suspects, and judges them on data that they were not fitted on.

Each symptom has a product of two logistic regressions, with no negative weight. The figures come
from leaving out one source of data at a time, and scoring that source alone.
"""

import argparse
import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import labelled
import numpy as np
from harness import CHECKOUT
from harness.sql import Connection, connect, value
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

Floats = NDArray[np.float64]
Indexes = NDArray[np.int64]

EVIDENCE = (CHECKOUT / "src/core/suspects/evidence.h").read_text()
WEIGHTS = CHECKOUT / "src/core/suspects/weights.h"
PAGE = CHECKOUT / "docs/suspects.md"
# Planted errors are far more frequent than real ones, and would make the model too sure. So the
# right cells weigh more, and so do the tables in which nothing is planted.
WEIGHT_OF_RIGHT_CELL = 2.0
WEIGHT_OF_UNPLANTED = 2.0
# The n cells of one column weigh as much as n to this power, so that no column decides alone.
DAMPING = 0.7
RIDGE = 10.0
RATES = ("kColumnErrors", "kTableErrors")
BANDS = [(0.5, 0.7), (0.7, 0.9), (0.9, 1.01)]


def members_of(enumeration: str) -> list[str]:
    body = EVIDENCE.partition(f"enum class {enumeration} ")[2].partition("};")[0]
    return re.findall(r"^    (k\w+),", body, re.MULTILINE)


SYMPTOMS, SIGNALS = members_of("Symptom"), members_of("Signal")


@dataclass
class Case:
    relation: str
    name: str
    source: str
    kind: str
    cells: int
    errors: int


@dataclass
class Evidence:
    """Cells with the same evidence and label are merged, and a merged cell has several symptoms."""

    cases: list[Case]
    # By merged cell.
    case: Indexes
    column: Indexes
    count: Floats
    is_wrong: Floats
    # By symptom of a merged cell.
    cell: Indexes
    symptom: Indexes
    signals: Floats


def collect(connection: Connection) -> Evidence:
    cases = [
        Case(*row)
        for row in connection.execute("""
            SELECT relation, name, source, kind, cells, count(key)
            FROM labelled.cases LEFT JOIN labelled.errors USING (relation)
            GROUP BY 1, 2, 3, 4, 5 ORDER BY length(relation), relation""")
    ]
    connection.execute("LOAD 'infine'; SET infine.list_signals = on; SET jit = off")
    columns: dict[tuple[int, str], int] = {}
    cells, owners, signals = [], [], []
    for number, case in enumerate(cases):
        for name, is_wrong, listed, count in connection.execute(f"""
                SELECT column_name, is_wrong, listed, count(*)
                FROM (SELECT column_name, is_wrong,
                             string_agg(reason, ',' ORDER BY reason) AS listed
                      FROM ({labelled.judged_suspects(case.relation, ", min_confidence => 0")}) s
                      GROUP BY column_name, is_wrong, key) cells
                GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"""):
            found = json.loads(f"[{listed}]")
            owners += [len(cells)] * len(found)
            signals += found
            cells.append(
                (number, columns.setdefault((number, name), len(columns)), count, is_wrong)
            )
    table, matrix = np.array(cells, dtype=np.int64), np.array(signals)
    return Evidence(
        cases,
        table[:, 0],
        table[:, 1],
        table[:, 2].astype(float),
        table[:, 3].astype(float),
        np.array(owners),
        matrix[:, 0].astype(np.int64),
        matrix[:, 1:],
    )


def regress(signals: Floats, labels: Floats, weights: Floats, start: Floats) -> Floats:
    """Returns the weights of both factors, of which the second does not see the rates of errors."""
    used = np.flatnonzero(signals.any(axis=0) | (np.arange(len(SIGNALS)) == 0))
    # Centred signals let the optimiser converge in far fewer steps.
    means = np.append(0, weights @ signals[:, used[1:]] / (weights.sum() + 1))
    inputs = signals[:, used] - means
    penalty = np.append(RIDGE / 100, np.full(len(used) - 1, RIDGE))

    def loss(flat: Floats) -> tuple[float, Floats]:
        trial = flat.reshape(2, -1)
        factors = expit(trial @ inputs.T)
        chance = np.clip(factors[0] * factors[1], 1e-12, 1 - 1e-9)
        total = -weights @ np.log(np.where(labels > 0, chance, 1 - chance))
        slopes = (weights * (chance - labels) / (1 - chance) * (1 - factors)) @ inputs
        return total + (penalty * trial**2).sum() / 2, (slopes + penalty * trial).ravel()

    first = start[:, used]
    first[:, 0] += first @ means
    bounds = [
        (None, None) if signal == 0 else (0, 0 if factor and SIGNALS[signal] in RATES else None)
        for factor in range(2)
        for signal in used
    ]
    found = minimize(loss, first.ravel(), jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-7)
    best = found.x.reshape(2, -1)
    best[:, 0] -= best @ means
    fitted = np.zeros((2, len(SIGNALS)))
    fitted[:, used] = best
    return fitted


def fit(evidence: Evidence, left_out: str | None, start: Floats) -> Floats:
    """Returns a weight for each symptom, factor and signal."""
    scale = np.array(
        [
            0
            if case.source == left_out
            else 1
            if case.kind.startswith("planted")
            else WEIGHT_OF_UNPLANTED
            for case in evidence.cases
        ]
    )
    fitted = []
    for symptom in range(len(SYMPTOMS)):
        chosen = (evidence.symptom == symptom) & (scale[evidence.case[evidence.cell]] > 0)
        cell = evidence.cell[chosen]
        in_column = np.bincount(evidence.column[cell], evidence.count[cell])[evidence.column[cell]]
        weights = evidence.count[cell] * in_column ** (DAMPING - 1) * scale[evidence.case[cell]]
        weights *= np.where(evidence.is_wrong[cell] > 0, 1, WEIGHT_OF_RIGHT_CELL)
        fitted.append(
            regress(evidence.signals[chosen], evidence.is_wrong[cell], weights, start[symptom])
        )
    return np.array(fitted)


def confidences(evidence: Evidence, weights: Floats) -> Floats:
    best = np.zeros(len(evidence.case))
    np.maximum.at(
        best,
        evidence.cell,
        expit(np.einsum("es,efs->ef", evidence.signals, weights[evidence.symptom])).prod(axis=1),
    )
    return best


def held_out_confidences(evidence: Evidence, start: Floats) -> Floats:
    sources = np.array([case.source for case in evidence.cases])[evidence.case]
    held_out = np.zeros(len(sources))
    for source in np.unique(sources):
        held_out[sources == source] = confidences(evidence, fit(evidence, source, start))[
            sources == source
        ]
    return held_out


def table_of(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def figures(evidence: Evidence, confidence: Floats) -> dict[str, str]:
    """Returns the manual's tables, by the names of their markers."""
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    worst = 0.0
    for number, case in enumerate(evidence.cases):
        listed = evidence.count * (evidence.case == number) * (confidence >= 0.5)
        suspects, hits = int(listed.sum()), int(listed @ evidence.is_wrong)
        totals[case.kind].update(errors=case.errors, cells=case.cells, suspects=suspects, hits=hits)
        worst = max(worst, 10_000 * suspects / case.cells if case.kind == "clean" else 0)
    clean = totals.pop("clean")
    detection = [
        [
            kind,
            f"{n['errors']:,}",
            f"{n['hits'] / max(1, n['suspects']):.2f}",
            f"{n['hits'] / n['errors']:.2f}",
            f"{2 * n['hits'] / (n['suspects'] + n['errors']):.2f}",
        ]
        for kind, n in sorted(totals.items())
    ]
    is_public = np.array([not case.kind.startswith(("planted", "made")) for case in evidence.cases])
    bands = []
    for low, high in BANDS:
        listed = (
            evidence.count * is_public[evidence.case] * (confidence >= low) * (confidence < high)
        )
        share = listed @ evidence.is_wrong / max(1, listed.sum())
        bands.append([f"{low} to {min(high, 1)}", f"{int(listed.sum()):,}", f"{share:.0%}"])
    return {
        "detection": table_of(["Errors", "Wrong cells", "Precision", "Recall", "F1"], detection),
        "clean": f"The clean tables have {clean['cells']:,} cells. Of every 10,000, "
        f"{10_000 * clean['suspects'] / clean['cells']:.1f} are suspects, "
        f"and {worst:.1f} in the worst table.",
        "calibration": table_of(["Confidence", "Suspects", "Wrong"], bands),
    }


def write_weights(weights: Floats) -> None:
    lines = "".join(
        f"    {{Symptom::{symptom}, Signal::{signal}, "
        f"{weights[row, 0, column]:.3f}, {weights[row, 1, column]:.3f}}},\n"
        for row, symptom in enumerate(SYMPTOMS)
        for column, signal in enumerate(SIGNALS)
        if abs(weights[row, :, column]).max() >= 0.0005
    )
    WEIGHTS.write_text(f"""\
// Generated by "make weights". Do not edit. confidence_of() says how the weights are used.
#pragma once

#include "core/suspects/evidence.h"

namespace infine {{

struct Weight {{
    Symptom symptom;
    Signal signal;
    double in_context;
    double by_itself;
}};

// clang-format off
inline constexpr auto kWeights = std::to_array<Weight>({{
{lines}}});
// clang-format on

}}  // namespace infine
""")


def write_page(tables: dict[str, str]) -> None:
    text = PAGE.read_text()
    for name, table in tables.items():
        start, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        text = f"{text[: text.index(start)]}{start}\n\n{table}\n\n{text[text.index(end) :]}"
    PAGE.write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path, help="a folder with corpus/, data/dirty and data/flat")
    options = parser.parse_args()
    with connect("postgres") as connection:
        connection.execute("CREATE EXTENSION IF NOT EXISTS infine")
        if value(connection, "SELECT to_regnamespace('labelled') IS NULL"):
            labelled.store_all(connection, options.real)
        evidence = collect(connection)
    weights = fit(evidence, None, np.zeros((len(SYMPTOMS), 2, len(SIGNALS))))
    write_weights(weights)
    tables = figures(evidence, held_out_confidences(evidence, weights))
    write_page(tables)
    print(*tables.values(), sep="\n\n")


if __name__ == "__main__":
    main()
