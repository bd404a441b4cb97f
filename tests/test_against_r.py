"""Tocsin against MASS::glm.nb, glm and surveillance::glrnb.

The R calls are in reference/r_reference.R, and their answers in the JSON file beside it.
"""

import functools
import json
import subprocess
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import tocsin
from tests.support import rscript

SCRIPT = Path(__file__).parent / "reference" / "r_reference.R"
ANSWERS = SCRIPT.with_suffix(".json")
REFERENCE = json.loads(ANSWERS.read_text())
CASES = REFERENCE["cases"]
RUNS = [
    pytest.param(name, run, id=f"{name}-rise{run['rise']}")
    for name, case in CASES.items()
    for run in case["glrnb"]
]


@functools.cache
def analyse(name: str, rise: float = 25, h: float = 4) -> dict[str, Any]:
    case = CASES[name]
    days = pd.date_range(REFERENCE["baseline"][0], periods=len(case["count"]))
    frame = pd.DataFrame({"date": days, "count": case["count"]})
    if case["population"] is not None:
        frame["population"] = case["population"]
    return tocsin.monitor(
        frame,
        baseline=tuple(REFERENCE["baseline"]),
        model="paper",
        calibration="independent",
        charts=["LR"],
        rise=rise,
        k={"LR": 0},
        h={"LR": h},
    ).to_dict()


@pytest.mark.parametrize("name", CASES)
def test_the_fit_equals_rs(name: str) -> None:
    ours, theirs = analyse(name)["baseline"], CASES[name]["fit"]
    terms = pd.DataFrame(ours["terms"])
    assert list(terms["estimate"]) == pytest.approx(theirs["estimate"], abs=1e-6)
    assert list(terms["se"]) == pytest.approx(theirs["se"], rel=1e-5)
    assert list(terms["p"]) == pytest.approx(theirs["p"], rel=1e-3)
    assert ours["phi"] == (None if name == "poisson" else pytest.approx(theirs["phi"], rel=1e-5))
    assert ours["deviance"] == pytest.approx(theirs["deviance"], rel=1e-5)
    assert ours["df"] == theirs["df"]


@pytest.mark.parametrize("name", CASES)
def test_expected_counts_equal_rs_predictions(name: str) -> None:
    expected = [period["expected"] for period in analyse(name)["periods"]]
    assert expected == pytest.approx(CASES[name]["expected"], rel=1e-6)


@pytest.mark.parametrize(("name", "run"), RUNS)
def test_the_likelihood_ratio_chart_equals_glrnb(name: str, run: dict[str, Any]) -> None:
    assert len(run["alarms"]) > 1, "the reference must exercise the restart"
    chart = analyse(name, run["rise"], run["h"])["charts"]["LR"]
    assert chart["values"] == pytest.approx(run["values"], abs=1e-5)
    assert chart["alarms"] == run["alarms"]


def close_to(number: str) -> object:
    """Another version of R, or another BLAS, may differ in the last digits."""
    return pytest.approx(float(number), rel=1e-6, abs=1e-8)


def test_r_still_gives_the_stored_answers(tmp_path: Path) -> None:
    target = tmp_path / "again.json"
    subprocess.run([rscript(), str(SCRIPT), str(target)], check=True)
    stored = json.loads(ANSWERS.read_text(), parse_float=close_to)
    assert json.loads(target.read_text())["cases"] == stored["cases"]
