"""What many series share, what they keep, and the system's rate that comes of it."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tocsin
from tests.simulated_regions import as_counts, names, region_means
from tocsin.regions.result import system_workings
from tocsin.updates.state import fits_of, method_of, resume

DAYS, PAST = pd.date_range("2006-01-01", "2030-12-31"), 1826
OPTIONS = {"baseline": (DAYS[0].date(), DAYS[PAST - 1].date()), "refit_months": 0, "workers": 1}


def counts_of(grid):
    return as_counts(grid, DAYS[: grid.shape[1]])


def monitor(grid, **options):
    return tocsin.monitor_groups(counts_of(grid), **OPTIONS | options)


def carried_on(regions, grid):
    return resume(counts_of(grid), method_of(regions), fits_of(regions), lambda *_: None)


def designs(regions):
    outcomes = system_workings(regions).outcomes
    return {name: each.fits[0].designs["LR"] for name, each in outcomes.items() if name != "Total"}


@pytest.fixture(scope="module")
def poisson():
    grid = np.random.default_rng(1).poisson(5, (120, PAST + 30))
    return grid, monitor(grid)


@pytest.mark.parametrize("surge", [(20, 20), (27,)])
def test_a_surge_alarms_in_every_one_of_120_regions(poisson, surge):
    grid, regions = poisson
    raised = grid.copy()
    raised[:, -len(surge) :] = surge
    assert carried_on(regions, raised).by_period("alarms").iloc[:, -2:].any(axis=1).all()


def test_alike_series_share_one_threshold_for_the_whole_lead_chart(poisson):
    found = designs(poisson[1]).values()
    assert all(each.surge and each.departure for each in found)
    assert len({each.h for each in found}) <= 4


def test_the_systems_rate_is_the_one_asked_for():
    rng = np.random.default_rng(2)
    means = region_means(rng.lognormal(np.log(2), 0.7, 60), DAYS)
    grid = rng.poisson(means * rng.gamma(70, 1 / 70, means.shape))
    alarms = monitor(grid, arl0=100).by_period("alarms")
    assert 80 < alarms.shape[1] / alarms.any().sum() < 140  # about 70 alarms


def test_a_series_that_differs_keeps_its_own_dispersion_dependence_and_season():
    rng = np.random.default_rng(3)
    means = region_means([6] * 40, DAYS[: PAST + 30])
    means[0] *= rng.gamma(3, 1 / 3, means.shape[1])
    means[1] *= np.exp(lfilter([0.04], [1, -0.97], rng.normal(size=means.shape[1])))
    means[2] = np.roll(means[2], 182)
    regions = monitor(rng.poisson(means))
    assert regions["Region 0"].baseline.phi == pytest.approx(3, rel=0.2)
    assert (regions["Region 3"].baseline.phi or np.inf) > 100
    assert designs(regions)["Region 1"].h > 2 * designs(regions)["Region 3"].h
    for name, row in (("Region 2", 2), ("Region 3", 3)):
        assert np.allclose(regions[name].periods["expected"], means[row, PAST:], rtol=0.15)
    assert [len(regions[name].baseline.terms) > 1 for name in names(4)[2:]] == [True, False]


def test_a_thin_series_leaves_out_a_pandemic_that_only_the_total_shows():
    means = region_means([50, 50, 0.1], DAYS[: PAST + 200])
    means[:, 700:1200] *= 0.3
    regions = monitor(np.random.default_rng(4).poisson(means), charts="LR")
    thin = regions["Region 2"]
    assert thin.baseline.dips == regions["Total"].baseline.dips != ()
    assert thin.periods["expected"].mean() == pytest.approx(means[2, PAST:].mean(), rel=0.15)


def test_a_rise_short_of_the_systems_alarm_is_elevated_and_ranked_by_its_rarity(poisson):
    grid, regions = poisson
    raised = grid.copy()
    raised[0, -21:] = np.random.default_rng(1).permutation([5, 7, 9] * 7)
    raised[1, -3:], raised[2, -3:] = [28, 32, 30], [57, 63, 60]
    outcomes = system_workings(carried_on(regions, raised)).outcomes
    ranked = sorted(names(120), key=lambda name: -outcomes[name].once_in_years)[:3]
    assert ranked == ["Region 2", "Region 1", "Region 0"]
    assert [outcomes[name].status.assessment for name in ranked] == ["alarm", "alarm", "elevated"]
    assert np.median([each.once_in_years for each in outcomes.values()]) < 0.1


def test_noisy_weekly_series_look_for_a_rise_that_they_can_catch_within_a_year():
    weeks, rng = pd.date_range("2015-01-05", periods=300, freq="7D"), np.random.default_rng(5)
    grids = {"count": 1.0 * rng.negative_binomial(0.8, 0.8 / 2.8, (30, 300))}
    counts = tocsin.Counts.from_grids(weeks, tocsin.Frequency.WEEKLY, names(30), grids)
    found = designs(tocsin.monitor_groups(counts)).values()
    assert max(each.delay for each in found) < 52
    assert min(each.shift for each in found) > 2
