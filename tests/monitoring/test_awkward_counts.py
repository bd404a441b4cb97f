"""Inputs that have broken other surveillance tools."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tocsin
from tests.simulated import AS_IN_THE_PAPER, draw, frame_of, seasonal_frame

TWO_YEARS = ("2018-01-01", "2019-12-31")


@pytest.fixture(params=[AS_IN_THE_PAPER, {}], ids=["paper", "default"])
def monitor(request):
    return lambda frame, **options: whole(tocsin.monitor(frame, **request.param, **options))


def whole(result):
    """Every export works, and none holds a NaN."""
    json.dumps(result.to_dict(), allow_nan=False)
    assert not result.to_frame().drop(columns="observed").isna().any(axis=None)
    assert "nan" not in result.summary().split()
    assert np.isfinite(result.diagnostics().autocorrelation["correlation"]).all()
    return result


def noted(result, words):
    return any(words in note for note in result.notes)


def test_the_zeros_after_one_huge_day_are_not_alarms(monitor):
    frame = frame_of([*seasonal_frame(days=730)["count"], 5000, *[0] * 30])
    for run in monitor(frame, baseline=TWO_YEARS).charts.values():
        assert np.flatnonzero(run.alarms).tolist() == [0]


@pytest.mark.parametrize("days", [60, 730])
def test_three_cases_after_a_baseline_of_zeros_are_flagged(monitor, days):
    frame = frame_of([0] * (days + 20) + [3])
    result = monitor(frame, baseline=("2018-01-01", frame["date"][days - 1].date()))
    for run in result.charts.values():
        assert np.flatnonzero(run.alarms).tolist() == [20]
    assert noted(result, "baseline is weak")


@pytest.mark.parametrize("counts", [[7] * 800, [9, 10, 11] * 300])
def test_constant_or_underdispersed_counts_are_poisson(monitor, counts):
    result = monitor(frame_of(counts))
    assert result.baseline.phi is None
    assert noted(result, "Poisson")
    assert not result.episodes


def test_a_weekend_case_is_judged_when_the_baseline_has_none(monitor):
    frame = seasonal_frame(days=760, scale=0.2)
    frame.loc[frame["date"].dt.day_of_week >= 5, "count"] = 0
    frame.loc[frame["date"] == "2020-01-12", "count"] = 8
    result = monitor(frame, baseline=TWO_YEARS)
    assert noted(result, "no case on any Saturday and Sunday")
    assert max(abs(term.estimate) for term in result.baseline.terms) < 10
    sunday = result.to_frame().set_index("date").loc["2020-01-12"]
    assert 0 < sunday["expected"] < 0.05
    assert sunday["JG_alarm"]
    assert sunday["LR"] > 1


def test_counts_near_100000_with_a_trend(monitor):
    means = np.linspace(95_000, 105_000, 1500)
    result = monitor(frame_of(draw(np.random.default_rng(1), means, 500)))
    assert result.periods["expected"].between(90_000, 110_000).all()


def test_a_large_rise_on_large_counts_suggests_a_smaller_one(monitor):
    result = monitor(seasonal_frame(scale=100, phi=np.inf))
    assert result.lead.design.h == 0
    assert result.lead.design.arl0 > 500
    assert noted(result, "choose a smaller rise")


def test_guan_runs_where_its_factor_is_undefined(monitor):
    result = monitor(seasonal_frame(phi=0.4), jk_offsets=True)
    assert result.baseline.phi < 0.75
    assert result.charts["GN"].design.arl0 == pytest.approx(500, rel=0.02)
    assert noted(result, "GN runs without its scale factor")


def test_seven_rows_are_refused_with_the_length_needed(monitor):
    with pytest.raises(tocsin.InputError, match=r"cover 7 days\. At least 29"):
        monitor(seasonal_frame(days=7))


def test_100_days_are_fitted_without_a_season(monitor):
    result = monitor(seasonal_frame(days=100))
    assert "Cosine" not in [term.name for term in result.baseline.terms]
    assert noted(result, "no season")


@pytest.mark.parametrize("later", [[25], [0] * 40, [np.nan] * 3])
def test_a_monitored_period_of_one_day_or_zeros_or_unknowns_is_quiet(monitor, later):
    result = monitor(frame_of([*seasonal_frame(days=730)["count"], *later]), baseline=TWO_YEARS)
    assert (len(result.periods), result.status.state, result.episodes) == (len(later), "quiet", ())


def test_a_minimum_number_of_cases_holds_back_a_single_case(monitor):
    frame = frame_of([0] * 740 + [1, 0, 1, 1, 0])
    alarms = [
        np.flatnonzero(monitor(frame, baseline=TWO_YEARS, min_cases=fewest).lead.alarms).tolist()
        for fewest in (1, 3)
    ]
    assert alarms == [[10, 12, 13], [13]]


def test_a_pandemic_can_be_left_out_of_the_baseline(monitor):
    frame = seasonal_frame()
    clean = monitor(frame).periods["expected"]
    frame.loc[frame["date"].between("2019-03-01", "2019-05-31"), "count"] *= 6
    result = monitor(frame, exclude=[("2019-03-01", "2019-05-31")])
    assert result.periods["expected"].to_numpy() == pytest.approx(clean, rel=0.04)
    assert not result.history.set_index("date")["fitted"]["2019-03-01":"2019-05-31"].any()


def test_a_season_that_was_never_observed_is_left_out_of_the_design(monitor):
    frame = seasonal_frame(days=1461)
    winter = ~frame["date"].dt.month.between(5, 9) & (frame["date"] < "2021-12-01")
    result = monitor(frame[~winter])
    assert noted(result, "no counts from the time of year of 31 monitored days")


COUNT = st.one_of(st.none(), st.integers(0, 3), st.integers(0, 10**9))


@settings(max_examples=30)
@given(st.lists(st.tuples(COUNT, st.integers(1, 200)), min_size=1, max_size=8))
def test_any_counts_give_a_whole_result_or_a_plain_refusal(stretches):
    counts = [np.nan if count is None else count for count, days in stretches for _ in range(days)]
    try:
        result = tocsin.monitor(frame_of(counts), charts=["GN", "LR"])
    except tocsin.InputError as error:
        refusal = str(error)
    else:
        whole(result)
        return
    assert "At least" in refusal


def test_a_chart_that_would_take_over_a_year_says_so(monitor):
    assert noted(monitor(seasonal_frame(scale=0.002), charts="LR", arl0=2000), "nearly blind")
    assert not noted(monitor(seasonal_frame(), charts="LR"), "nearly blind")
