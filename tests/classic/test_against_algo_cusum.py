"""The classic chart against surveillance::algo.cusum. The calls are in reference/algo_cusum.R."""

import json
import subprocess

import numpy as np
import pandas as pd
import pytest

from tests.support import CHECKOUT, rscript
from tocsin import classic_cusum, monitor_classic
from tocsin.classic.transforms import TRANSFORMS

SCRIPT = CHECKOUT / "tests" / "reference" / "algo_cusum.R"
STORED = SCRIPT.with_suffix(".json").read_text()
REFERENCE = json.loads(STORED)


def cases_of(transform):
    cases = [case for case in REFERENCE["given"] if case["transform"] == transform]
    assert len(cases) == 30
    return cases


def run(case, observed=None, **more):
    options = {name: case[name] for name in ("expected", "k", "h", "transform", "alpha")}
    return classic_cusum(case["observed"] if observed is None else observed, **options, **more)


def assert_equals_r(frame, case):
    assert frame["statistic"].tolist() == pytest.approx(case["statistic"], abs=1e-6)
    assert (np.flatnonzero(frame["alarm"]) + 1).tolist() == case["alarms"]


def last_year(counts, per_year, **options):
    dates = pd.date_range("2001-01-01", periods=len(counts), freq={52: "7D", 12: "MS"}[per_year])
    baseline = dates[0].date(), dates[-per_year - 1].date()
    frame = pd.DataFrame({"date": dates, "count": counts})
    return monitor_classic(frame, baseline=baseline, **options).periods


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_statistics_and_alarms_equal_rs(transform):
    assert sum(len(case["alarms"]) for case in cases_of(transform)) > 30
    for case in cases_of(transform):
        assert_equals_r(run(case), case)


@pytest.mark.parametrize("case", REFERENCE["estimated"], ids=lambda case: case["way"])
def test_estimated_means_give_rs_chart(case):
    assert_equals_r(last_year(case["observed"], case["per_year"], expected=case["way"]), case)


def test_a_trend_and_two_harmonics_equal_rs_glm():
    case = REFERENCE["trend"]
    periods = last_year(case["observed"], 52, expected="glm", harmonics=2, trend=True)
    assert periods["expected"].tolist() == pytest.approx(case["expected"], rel=1e-6)


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_every_needed_count_alarms_and_the_count_below_does_not(transform):
    for number, case in enumerate(cases_of(transform)):
        restart = bool(number % 2)
        for period, needed in enumerate(run(case, restart=restart)["needed"]):
            assert needed == int(needed) >= 0
            for count in {needed, max(needed - 1, 0)}:
                tried = list(case["observed"])
                tried[period] = count
                assert run(case, tried, restart=restart)["alarm"][period] == (count == needed)


def test_r_still_gives_the_stored_answers(tmp_path):
    target = tmp_path / "again.json"
    subprocess.run([rscript(), str(SCRIPT), str(target)], check=True)
    stored = json.loads(STORED, parse_float=lambda text: pytest.approx(float(text), abs=1e-6))
    assert json.loads(target.read_text()) == stored
