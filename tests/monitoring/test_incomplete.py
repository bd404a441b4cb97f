"""Monitoring counts whose latest reports are still to come."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import draw, paper_means
from tests.simulated_reports import as_counts, report
from tocsin.monitoring.incomplete import completion
from tocsin.monitoring.replay import replay

DAYS = pd.date_range("2018-01-01", "2021-03-31")
OPTIONS = {"baseline": ("2018-01-01", "2020-12-31"), "charts": "LR"}


def cells_with(factor=1.0, days=1, seed=1):
    rng, means = np.random.default_rng(seed), 3 * paper_means(DAYS)
    means[-days:] *= factor
    return report(rng, draw(rng, means, 70), DAYS)


def monitor(cells, **options):
    return tocsin.monitor(as_counts(cells, DAYS[: len(cells)]), **OPTIONS | options)


def ignoring_delays(cells):
    return tocsin.monitor(replace(as_counts(cells, DAYS), arrivals=None), **OPTIONS)


def test_the_completed_count_is_the_mean_of_the_final_one_given_what_is_in():
    rng = np.random.default_rng(1)
    final = draw(rng, 40, 8, 400_000)
    so_far, one = rng.binomial(final, 0.3), np.ones(1)
    for count in (4, 12, 25):
        found = completion(count * one, 40 * one, 8 * one, 0.3 * one, 0 * one, 0).of(count * one)
        assert found[0] == pytest.approx(final[so_far == count].mean(), rel=0.01)


def test_incomplete_days_are_no_collapse():
    cells = cells_with()
    assert ignoring_delays(cells).status.assessment == "too-low"
    result = monitor(cells)
    assert result.status.assessment == "usual"
    assert all(replay(result, day.date()).status.assessment != "too-low" for day in DAYS[-15:])
    week = result.periods.tail(7)
    assert week["observed"].sum() == pytest.approx(week["expected"].sum(), rel=0.2)


def test_a_real_collapse_is_still_seen():
    assert monitor(cells_with(0.05, days=8)).status.assessment == "too-low"


def test_an_outbreak_in_the_incomplete_days_alarms():
    cells = cells_with(1.8, days=5)
    assert ignoring_delays(cells).status.state == "quiet"
    result = monitor(cells, charts=list(tocsin.ALL_CHARTS))
    assert result.status.state == "alarm"
    assert result.status.agreeing >= 7


def test_the_count_needed_to_alarm_is_one_of_reports_so_far():
    cells = cells_with()
    result = monitor(cells)
    for change, alarms in ((0, True), (-1, False)):
        counts = np.array(result._phases.series.counts)
        counts[-1] = result.lead.needed[-1] + change
        phases = replace(result._phases, series=replace(result._phases.series, counts=counts))
        assert tocsin.monitoring.run.run_fits(phases, result._fits).lead.alarms[-1] == alarms


def test_an_earlier_day_is_seen_with_the_reports_of_that_day():
    cells, day = cells_with(1.8, days=25), DAYS[-20].date()
    then = monitor(cells[:-19])
    assert monitor(cells, until=day).periods.equals(then.periods)
    assert replay(monitor(cells), day).periods["observed"].equals(then.periods["observed"])


def test_each_region_is_judged_by_its_own_delays():
    late, prompt = cells_with(), np.zeros((len(DAYS), 41), dtype=int)
    prompt[:, 0] = cells_with(seed=2).sum(axis=1)
    counts = as_counts([late, prompt], DAYS, ["late", "prompt"])
    table = tocsin.monitor_groups(counts, **OPTIONS).to_frame()
    assert set(table["assessment"]) == {"usual"}
