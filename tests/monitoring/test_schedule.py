"""Monitoring over years: refits, and never a look at the future."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tocsin
from tests.simulated import draw, frame_of, seasonal_frame

TWO_YEARS = ("2018-01-01", "2019-12-31")
OPTIONS = st.fixed_dictionaries(
    {
        "refit_months": st.sampled_from([0, 5, 12]),
        "warning_run": st.sampled_from([None, 3]),
        "calibration": st.sampled_from(["robust", "independent"]),
        "restart": st.booleans(),
        "charts": st.sampled_from(list(tocsin.CHARTS)),
        "covariates": st.sampled_from([(), ("heat",)]),
    }
)


def noted(result, words):
    return any(words in note for note in result.notes)


@settings(max_examples=12)
@given(st.integers(0, 99), st.integers(731, 1199), OPTIONS)
def test_later_days_change_nothing_earlier(seed, cut, options):
    rng = np.random.default_rng(seed)
    frame = seasonal_frame(seed, days=1200).assign(
        population=1e5 + np.arange(1200) // 200 * 1e3, heat=rng.normal(size=1200)
    )
    frame.loc[rng.integers(0, 1200, 30), "count"] = np.nan
    frame.loc[cut - 5 : cut + 60, "count"] *= 3
    earlier, later = (
        tocsin.monitor(each, baseline=TWO_YEARS, **options) for each in (frame[:cut], frame)
    )
    pd.testing.assert_frame_equal(earlier.to_frame(), later.to_frame()[: cut - 730])
    assert earlier.lead.designs == later.lead.designs[: len(earlier.lead.designs)]


def test_a_static_models_refits_follow_a_level_that_has_moved():
    frame = seasonal_frame(days=2191)
    frame.loc[730:, "count"] = seasonal_frame(2, days=2191, scale=0.7)["count"]
    fixed, refitted = (
        tocsin.monitor(frame, baseline=TWO_YEARS, charts="LR", model="static", refit_months=months)
        for months in (0, None)
    )
    assert refitted.refits == (date(2021, 1, 8), date(2022, 1, 8), date(2023, 1, 8))
    assert refitted.baselines[-1].end == date(2022, 12, 31)
    assert refitted.periods["expected"][-365:].sum() < 0.85 * fixed.periods["expected"][-365:].sum()
    assert noted(fixed, "baseline is stale")
    assert noted(fixed, "drifted below the baseline")
    assert not noted(refitted, "baseline is stale")


def test_a_warning_comes_between_quiet_and_alarm():
    frame = frame_of([*seasonal_frame(days=730)["count"], *[20] * 5, *[37] * 30])
    options = {"baseline": TWO_YEARS, "charts": "LR", "warning_run": 4, "warning_share": 0.3}
    options["model"] = "static"
    days = tocsin.monitor(frame, **options).to_frame()
    warned, alarmed = days["LR_warning"].idxmax(), days["alarm"].idxmax()
    assert alarmed == warned + 3
    assert days["LR"][alarmed] < days["LR_h"][alarmed]
    until = days["date"][warned].date()
    assert tocsin.monitor(frame, until=until, **options).status.state == "warning"


@pytest.mark.parametrize(
    ("step", "per_year", "unit", "arl0"), [("7D", 52, "week", 71), ("MS", 12, "month", 16)]
)
def test_weeks_and_months_have_settings_and_words_in_their_own_unit(step, per_year, unit, arl0):
    means = 200 * np.exp(0.3 * np.cos(2 * np.pi * np.arange(7 * per_year) / per_year))
    means[-1] *= 2
    result = tocsin.monitor(frame_of(draw(np.random.default_rng(1), means, 200), freq=step))
    assert (len(result.periods), result.settings.arl0) == (per_year, arl0)
    assert result.lead.design.arl0 == pytest.approx(arl0, rel=0.1)
    assert result.status.state == "alarm"
    assert f"{unit}s" in result.summary()
    assert " days" not in result.summary()
