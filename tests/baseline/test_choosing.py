"""The automatic model finds what was simulated, and nothing else."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import PAPER_PHI, draw, frame_of, paper_means

DAYS = pd.date_range("2018-01-01", periods=2191)
YEARS = np.arange(len(DAYS)) / 365.25
USUAL = paper_means(DAYS)


def fit(means, columns=None, seed=2, **options):
    frame = frame_of(draw(np.random.default_rng(seed), means, PAPER_PHI)).assign(**columns or {})
    return tocsin.monitor(frame, charts=["LR"], calibration="independent", **options)


def ratios(result):
    return {term.name: term.rate_ratio for term in result.baseline.terms}


@pytest.mark.parametrize("model", ["auto", "static"])
def test_where_the_paper_model_is_true_learning_the_terms_costs_little(model):
    results = [fit(USUAL, seed=seed, model=model) for seed in range(20)]
    assert sum(bool(result.baseline.outbreaks) for result in results) <= 2
    assert sum("special date" in result.baseline.description for result in results) <= 4
    errors = [(result.periods["expected"] / USUAL[-365:] - 1).abs().mean() for result in results]
    assert np.mean(errors) < 0.025


@pytest.mark.parametrize(
    ("model", "why"), [("auto", "5 baseline years"), ("static", "less deviance")]
)
@pytest.mark.parametrize(
    ("factor", "term", "ratio"),
    [
        (1.05**YEARS, "Trend, per year", 1.05),
        (np.where(DAYS.day_of_week == 4, 1.3, 1), "Friday", 1.3),
        (np.exp(0.2 * np.cos(6 * np.pi * np.arange(1, 2192) / 365)), "Cosine 3", np.exp(0.2)),
    ],
)
def test_a_term_that_predicts_is_chosen_and_explained(factor, term, ratio, model, why):
    result = fit(USUAL * factor, model=model)
    assert ratios(result)[term] == pytest.approx(ratio, rel=0.04)
    assert why in result.baseline.choice


def test_a_bump_is_kept_in_the_season_if_it_repeats_and_not_if_it_came_once():
    bump = 1 + 0.4 * np.exp(-(((DAYS.day_of_year.to_numpy() - 100) / 25) ** 2))
    every_year, once = (
        fit(USUAL * factor, discount_outbreaks=False).periods["expected"][99] / USUAL[-365:][99]
        for factor in (bump, np.where(DAYS.year == 2020, 1 + 5 * (bump - 1), 1))
    )
    assert every_year == pytest.approx(1.4, abs=0.08)
    assert once < 1.2  # with no shrinking, the mean of the years would be 1.4 too


def test_dates_that_are_off_every_year_are_learnt_with_no_place_named():
    dates = DAYS.strftime("%m-%d")
    closed = (dates == "05-01") & (DAYS.day_of_week < 5)
    result = fit(8 * USUAL * np.where(closed, 0.4, np.where(dates == "01-01", 1.8, 1)))
    assert ratios(result)["1 May"] == pytest.approx(0.4, rel=0.2)
    assert ratios(result)["1 January"] == pytest.approx(1.8, rel=0.15)
    assert not result.lead.alarms[0]


def test_a_day_off_that_falls_on_a_weekend_is_not_expected_to_lower_it():
    closed = (DAYS.strftime("%m-%d") == "07-01") & (DAYS.day_of_week < 5)
    periods = fit(8 * USUAL * np.where(closed, 0.4, 1)).periods.set_index("date")["expected"]
    assert periods["2023-07-01"] == pytest.approx(periods["2023-07-08"], rel=0.05)


def test_one_years_odd_day_is_no_special_date():
    assert "1 May" not in ratios(fit(8 * USUAL * np.where(DAYS == "2020-05-01", 5, 1)))


def test_a_static_models_rising_trend_levels_off_after_a_year():
    baseline = ("2018-01-01", "2020-12-31")
    result = fit(30 * 1.1**YEARS, model="static", baseline=baseline, refit_months=0)
    by_year = result.periods.groupby(result.periods["date"].dt.year)["expected"].mean()
    assert by_year[2023] == pytest.approx(by_year[2022], rel=0.002)
    assert by_year[2022] > 1.03 * by_year[2021]


def test_two_years_cannot_tell_a_trend():
    result = fit(USUAL * 1.1**YEARS, baseline=("2021-01-01", "2022-12-31"))
    assert "Trend, per year" not in ratios(result)


def test_the_users_own_terms_are_kept():
    assert len(ratios(fit(USUAL, harmonics=2, weekdays="none", trend=True))) == 6


def test_public_holidays_lower_the_expected_count():
    fixed = DAYS.strftime("%m-%d").isin(["01-01", "05-01", "10-03", "12-25", "12-26"])
    result = fit(USUAL * np.where(fixed, 0.4, 1), holidays="de")
    assert 0.55 < ratios(result)["Public holiday"] < 0.8  # five of Germany's eleven are lowered


def test_a_covariate_is_fitted_and_followed():
    heat = np.random.default_rng(1).normal(size=len(DAYS))
    result = fit(USUAL * 1.2**heat, {"heat": heat}, covariates=["heat"])
    assert ratios(result)["“heat”, per 1"] == pytest.approx(1.2, rel=0.02)
    assert np.corrcoef(result.periods["expected"], (USUAL * 1.2**heat)[-365:])[0, 1] > 0.99


def test_a_past_outbreak_raises_neither_the_baseline_nor_lowers_the_dispersion():
    outbreak = np.where((DAYS >= "2020-02-01") & (DAYS <= "2020-03-31"), 3, 1)
    clean, discounted = fit(USUAL), fit(USUAL * outbreak)
    ((first, last),) = discounted.baseline.outbreaks
    assert date(2020, 1, 4) <= first <= date(2020, 2, 1)
    assert date(2020, 3, 31) <= last <= date(2020, 4, 28)  # eras are found in four-week blocks
    assert discounted.periods["expected"].sum() == pytest.approx(USUAL[-365:].sum(), rel=0.015)
    assert discounted.baseline.phi == pytest.approx(clean.baseline.phi, rel=0.2)
    kept = fit(USUAL * outbreak, discount_outbreaks=False)
    assert not kept.baseline.outbreaks
    assert kept.baseline.phi < 0.5 * clean.baseline.phi
