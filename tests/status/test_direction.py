"""The direction of simulated curves."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import tocsin
from benchmarks.direction import STEADY, shares
from tests import simulated_reports
from tocsin.baseline.series import Series, as_days
from tocsin.monitoring.phases import series_of
from tocsin.status.direction import trend_of
from tocsin.status.growth import LatestCounts

WEEKDAYS = np.array([1.5, 1.2, 1.1, 1.1, 1.0, 0.6, 0.0])


def series(means, frequency="daily", end="2023-06-01", seed=0):
    step = {"daily": "D", "weekly": "7D", "monthly": "MS"}[frequency]
    dates = pd.date_range(end=end, periods=len(means), freq=step)
    counts = np.random.default_rng(seed).poisson(np.nan_to_num(means)) + 0 * means
    return Series(as_days(dates), counts, tocsin.Frequency(frequency))


def changing(factor, periods, level=200.0, size=400):
    return level * factor ** np.maximum(np.arange(size) - (size - 1 - periods), 0)


def test_the_slope_is_that_of_a_glm_and_its_error_that_of_the_sandwich_in_matrices():
    times, dispersion = np.arange(21), 0.04
    exposures, errors = np.linspace(1, 0.3, 21), np.linspace(0, 0.2, 21)
    counts = np.random.default_rng(3).poisson(900 * exposures * 1.03**times).astype(float)
    design = sm.add_constant(times)
    family = sm.families.NegativeBinomial(alpha=dispersion)
    glm = sm.GLM(counts, design, family, exposure=exposures).fit()
    daily = tocsin.Frequency.DAILY
    plain = LatestCounts(counts, exposures, 0 * errors, dispersion, daily, 0).slope(21)
    assert plain.estimate == pytest.approx(glm.params[1], rel=1e-3)

    lags, means = np.abs(times[:, None] - times), glm.mu
    relative = np.diag(1 / means + 0.1 * dispersion) + 0.9 * dispersion * 0.85**lags
    relative += np.outer(errors, errors) * 0.9**lags
    weighted = design.T / (1 / means + dispersion + errors**2)
    pull = np.linalg.solve(weighted @ design, weighted)[1]
    late = LatestCounts(counts, exposures, errors, dispersion, daily, 0).slope(21)
    assert late.error == pytest.approx(np.sqrt(pull @ relative @ pull), rel=2e-3)


@pytest.mark.parametrize(
    ("frequency", "days", "periods"), [("daily", 1, 45), ("weekly", 7, 9), ("monthly", 30.44, 7)]
)
@pytest.mark.parametrize(("weekly", "direction"), [(1.15, "rising"), (0.9, "falling")])
def test_growth_is_by_the_week(frequency, days, periods, weekly, direction):
    trend = trend_of(series(changing(weekly ** (days / 7), periods, 5000), frequency))
    assert trend.direction == direction
    assert trend.lower < 100 * (weekly - 1) < trend.upper
    assert trend.growth == pytest.approx(100 * (weekly - 1), abs=2)


@pytest.mark.parametrize("name", ["Scenario A", "Ten-day moving average", "A, by week"])
def test_steady_correlated_counts_are_mostly_called_steady(name):
    found = shares(np.random.default_rng(5), 300, *STEADY[name])
    assert found["rising"] + found["falling"] <= 7
    assert found["steady"] >= 80  # not where the estimate is 10% a week or more


def test_weekdays_are_no_direction():
    for day in range(7):
        trend = trend_of(series(5000 * WEEKDAYS[(np.arange(200) + day) % 7]))
        assert trend.direction == "steady"
        assert abs(trend.growth) < 2


def test_holidays_are_left_out():
    means = np.append(np.full(398, 500.0), [150, 150])
    christmas = series(means, end="2023-12-26")
    assert trend_of(christmas, "DE").direction == "steady"
    assert trend_of(christmas).direction != "steady"


def test_a_sudden_rise_from_nothing_is_rising():
    assert trend_of(series(np.append(np.zeros(100), [2, 5, 12, 30]))).direction == "rising"


@pytest.mark.parametrize("dead", [2, 5, 10, 25, 40])
@pytest.mark.parametrize("left", [0, 0.1])
def test_a_dead_feed_is_neither_falling_nor_steady(dead, left):
    means = np.append(np.full(300, 60.0), np.full(dead, 60.0 * left))
    assert trend_of(series(means)).direction == "unknown"


@pytest.mark.parametrize(
    "means",
    [
        np.zeros(100),
        np.full(100, 0.15),
        np.full(3, 50.0),
        np.full(50, np.nan),
        np.append(np.full(100, 50.0), np.full(8, np.nan)),
    ],
)
def test_few_or_old_counts_have_no_direction(means):
    trend = trend_of(series(means))
    assert (trend.direction, trend.growth) == ("unknown", None)


def test_a_fall_in_the_last_days_alone_is_not_believed():
    means = np.full(300, 500.0)
    means[-3:] *= [0.8, 0.6, 0.35]
    assert trend_of(series(means)).direction == "unknown"


@pytest.mark.parametrize(("factor", "direction"), [(1, "steady"), (1.04, "rising")])
def test_late_reports_are_allowed_for(factor, direction):
    rng, days = np.random.default_rng(2), pd.date_range("2022-01-01", periods=250)
    cells = simulated_reports.report(rng, rng.poisson(changing(factor, 30, size=250)), days)
    late = series_of(simulated_reports.as_counts(cells, days), tocsin.Settings())
    assert trend_of(late).direction == direction
    assert trend_of(Series(late.dates, late.counts, late.frequency)).direction != direction


def test_the_status_the_text_the_json_and_the_table_of_regions_agree():
    frames = [
        pd.DataFrame({"date": each.dates, "group": name, "count": each.counts})
        for name, each in (("Up", series(changing(1.05, 20))), ("Flat", series(changing(1, 0))))
    ]
    regions = tocsin.monitor_groups(tocsin.read(pd.concat(frames), group="group"), charts=["LR"])
    table, result = regions.to_frame().set_index("group"), regions["Up"]
    assert table.loc[["Up", "Flat"], "direction"].tolist() == ["rising", "steady"]
    status = json.loads(json.dumps(result.to_dict()))["status"]
    assert status["growth_lower"] < 100 * (1.05**7 - 1) < status["growth_upper"]
    assert (status["growth"], status["season"]) == (table.loc["Up", "growth"], None)
    assert result.status.trend in " ".join(result.summary().split())
    assert f"rising +{status['growth']:.0f}%" in regions.summary()
