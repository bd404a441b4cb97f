"""The default baseline on simulated counts of the kinds that real series have."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.dashboard import series
from tests.simulated import PAPER_PHI, draw, frame_of, influenza_means, paper_means
from tocsin.baseline.level import Level

DAYS = pd.date_range("2018-01-01", "2023-12-31")
WEEKS = pd.date_range("2018-01-01", "2023-12-31", freq="7D")
USUAL = 4 * paper_means(DAYS)
FIVE_YEARS = ("2018-01-01", "2022-12-31")


def during(first, last, dates=DAYS):
    return (dates >= first) & (dates <= last)


def fit(means, phi=PAPER_PHI, seed=1, **options):
    counts = draw(np.random.default_rng(seed), means, phi)
    frame = frame_of(counts, freq="D" if len(means) == len(DAYS) else "7D")
    return tocsin.monitor(frame, **{"charts": ["LR"], "baseline": FIVE_YEARS} | options)


def off_by(result, means):
    expected = result.periods["expected"].to_numpy()
    return np.abs(np.log(expected / means[-len(expected) :]))


def test_on_poisson_counts_the_level_is_an_exponential_average_of_the_older_ones():
    counts = np.random.default_rng(1).poisson(np.linspace(400, 440, 400)).astype(float)
    levels = Level(13, 1e9).follow(counts, np.full(400, 400.0), tocsin.Frequency.WEEKLY)[0]
    average = pd.Series(counts).ewm(halflife=13).mean().shift(4)
    np.testing.assert_allclose(400 * np.exp(levels[100:]), average[100:], rtol=0.002)


@pytest.mark.parametrize("seed", range(3))
def test_the_season_is_kept_when_the_level_wanders(seed):
    walk = np.random.default_rng(seed).normal(0, 0.2 / 365**0.5, len(DAYS)).cumsum()
    result = fit(USUAL * np.exp(walk), seed=seed)
    terms = {term.name: term.estimate for term in result.baseline.terms}
    assert terms["Cosine"] == pytest.approx(-0.173, abs=0.08)


def test_a_pandemic_is_found_and_bends_neither_the_season_nor_the_variation():
    dip, epidemic = ("2020-04-01", "2021-06-30"), ("2021-11-01", "2022-01-31")
    means = USUAL * np.where(during(*dip), 0.4, 1) * np.where(during(*epidemic), 2.5, 1)
    result = fit(means)
    for found, (first, last) in (result.baseline.dips, dip), (result.baseline.outbreaks, epidemic):
        assert abs(found[0][0] - date.fromisoformat(first)).days <= 31
        assert abs(found[-1][1] - date.fromisoformat(last)).days <= 31
    assert off_by(result, means).mean() < 0.04
    assert result.baseline.phi == pytest.approx(PAPER_PHI, rel=0.25)
    assert result.lead.design.delay < 1.3 * fit(USUAL).lead.design.delay


def test_the_user_can_say_that_an_era_was_ordinary():
    means = USUAL * np.where(during("2020-04-01", "2020-12-31"), 0.5, 1)
    assert fit(means).baseline.dips
    kept = fit(means, include=[("2020-01-01", "2021-03-31")])
    assert not kept.baseline.dips
    assert kept.history["fitted"][during("2020-04-01", "2020-12-31")[:1826]].all()


def test_a_sharp_season_survives_a_pandemic_and_its_rebound_is_not_extrapolated():
    reporting = np.select(
        [during("2020-04-01", "2022-02-28", WEEKS), WEEKS >= "2022-03-01"], [0.01, 1.5], 1
    )
    means = influenza_means(WEEKS) * reporting
    result = fit(means, phi=8, until="2023-12-31")
    expected = result.periods.set_index("date")["expected"]
    assert expected["2023-02"].mean() > 30 * expected["2023-08"].mean()
    assert expected["2023-08"].max() < 3 * means[during("2023-08-01", "2023-08-31", WEEKS)].max()
    assert expected.max() <= 1.25 * max(result.history["observed"].max(), *result.periods.observed)
    assert result.lead.needed[expected.index.month == 8].max() < 20 * expected["2023-08"].max()


@pytest.mark.parametrize("factor", [0.6, 1.6])
def test_a_level_that_shifted_in_the_baseline_is_the_one_expected(factor):
    means = USUAL * np.where(DAYS >= "2021-03-01", factor, 1)
    assert off_by(fit(means), means).mean() < 0.05


def test_a_level_that_falls_while_monitored_is_followed():
    means = USUAL * np.where(DAYS >= "2023-02-01", 0.6, 1)
    assert off_by(fit(means), means)[-120:].mean() < 0.08


@pytest.mark.parametrize("whole", [False, True])
def test_an_era_called_ordinary_leaves_no_fringe_behind(whole):
    frame = frame_of(series.usual(1461, mean=60))
    frame.loc[430:519, "count"] //= 3
    options = {"charts": ["LR"], "baseline": ("2018-01-01", "2020-12-31")}
    (dip,) = tocsin.monitor(frame, **options).baseline.dips
    include = [options["baseline"] if whole else dip]
    assert tocsin.monitor(frame, include=include, **options).baseline.dips == ()
