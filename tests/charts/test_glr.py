"""The GLR chart against R's glrnb (reference/glrnb.R), and against a fresh simulation."""

import json
import subprocess

import numpy as np
import pytest

import tocsin
from tests.simulated import AS_IN_THE_PAPER, draw, seasonal_frame
from tests.support import CHECKOUT, rscript
from tocsin.charts.glr import run_glr

SCRIPT = CHECKOUT / "tests" / "reference" / "glrnb.R"
SERIES = json.loads(SCRIPT.with_suffix(".json").read_text())


def glr(counts, means, phi, h):
    size = len(counts)
    return run_glr(np.array(counts), np.array(means), np.full(size, phi), np.full(size, h))


def of_series(case, counts):
    phi = 1 / case["alpha"] if case["alpha"] else np.inf
    return glr(counts, case["expected"][: len(counts)], phi, case["h"])


def test_statistics_and_alarms_equal_glrnbs_on_200_series():
    assert len(SERIES) == 200
    for case in SERIES:
        path = of_series(case, case["count"])[0]
        assert path.values == pytest.approx(case["value"], abs=1e-4)
        assert path.alarms.tolist() == case["alarm"]


def test_every_needed_count_alarms_and_the_one_below_does_not():
    for case in SERIES:
        for day, needed in enumerate(of_series(case, case["count"])[2]):
            for count in {needed, max(needed - 1, 0)}:
                alarms = of_series(case, [*case["count"][:day], count])[0].alarms
                assert alarms[-1] == (count == needed)


def test_r_still_gives_these_numbers(tmp_path):
    subprocess.run([rscript(), SCRIPT, again := tmp_path / "glrnb.json"], check=True)
    for now, kept in zip(json.loads(again.read_text()), SERIES, strict=True):
        assert now["value"] == pytest.approx(kept["value"], abs=1e-5)


def test_the_rise_and_its_start_are_estimated_over_an_unknown_day():
    frame = seasonal_frame(days=800, scale=10, phi=np.inf)
    frame.loc[780:, "count"] = (frame["count"][780:] * 1.2).round()
    frame.loc[790, "count"] = np.nan
    result = tocsin.monitor(frame, charts=["GLR"], restart=False, model="static")
    last = result.to_frame().iloc[-1]
    assert last["GLR_rise"] == pytest.approx(20, abs=4)
    assert abs((last["GLR_start"] - frame["date"][780]).days) <= 1
    assert result.lead.values[-10] == result.lead.values[-11]


@pytest.mark.parametrize("scale", [1, 0.02])
def test_a_fresh_simulation_confirms_the_stated_arl0(scale):
    frame = seasonal_frame(scale=scale)
    result = tocsin.monitor(frame, charts=["GLR"], arl0=100, **AS_IN_THE_PAPER)
    means, phi = np.tile(result.periods["expected"], 40), result.baseline.phi or np.inf
    rng, design = np.random.default_rng(5), result.lead.design
    alarms = sum(
        glr(draw(rng, means, phi), means, phi, design.h)[0].alarms.sum() for _ in range(30)
    )
    assert 30 * len(means) / alarms == pytest.approx(design.arl0, rel=0.05)


def test_rates_too_rare_to_simulate_are_refused():
    with pytest.raises(tocsin.InputError, match="one in 50 years"):
        tocsin.monitor(seasonal_frame(), charts=["GLR"], arl0=1e6)
