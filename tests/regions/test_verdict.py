"""Diseases are not districts, and a large system can be usual."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import draw, frame_of, influenza_means
from tests.simulated_regions import as_counts, region_means
from tests.status.feeds import QUICK
from tocsin.progress import silently
from tocsin.regions.verdict import standing_out
from tocsin.updates.state import fits_of, method_of, resume

WEEKS = pd.date_range("2016-01-04", periods=260, freq="7D")
DAYS = pd.date_range("2018-01-01", periods=860)


def notifications(names):
    rng = np.random.default_rng(1)
    means = influenza_means(WEEKS), np.full(260, 0.5), np.full(260, 80)
    frames = (
        frame_of(draw(rng, own, 30), WEEKS[0], "7D").assign(group=name)
        for name, own in zip(names, means, strict=True)
    )
    return tocsin.read(pd.concat(frames), group="group")


@pytest.mark.parametrize(
    ("names", "kind"),
    [(["influenza", "measles", "tuberculosis"], None), (["A", "B", "C"], {"group": "unlike"})],
)
def test_unlike_groups_have_no_total_no_borrowed_season_and_a_rate_each(names, kind):
    counts = notifications(names)
    regions = tocsin.monitor_groups(counts, **QUICK, group_kind=kind)
    assert list(regions) == names
    assert regions.to_dict()["series"] in names
    rare = counts.frame[counts.frame["group"] == names[1]][["date", "count"]]
    alone = tocsin.monitor(rare, **QUICK, baseline=regions.settings.baseline)
    assert regions[names[1]].to_frame().equals(alone.to_frame())
    shared = tocsin.monitor_groups(counts, **QUICK, group_kind=kind, false_alarms="system")
    assert shared[names[1]].settings.arl0 == 3 * alone.settings.arl0


def test_the_user_can_say_that_diseases_are_parts_of_one_whole():
    counts = notifications(["influenza", "measles", "tuberculosis"])
    assert "Total" in tocsin.monitor_groups(counts, **QUICK, group_kind="alike")
    with pytest.raises(tocsin.InputError, match="not grouped by “disease”"):
        tocsin.monitor_groups(counts, group_kind={"disease": "alike"})


@pytest.fixture(scope="module")
def system():
    """150 quiet series, and a way to run their fits on other counts."""
    rng = np.random.default_rng(1)
    grid = 1.0 * draw(rng, region_means(rng.lognormal(0.5, 1.2, 150), DAYS), 30)
    baseline = ("2018-01-01", "2019-12-31")
    saved = tocsin.monitor_groups(as_counts(grid, DAYS), **QUICK, baseline=baseline, workers=1)
    method, fits = method_of(saved), fits_of(saved)
    return grid, lambda own: resume(as_counts(own, DAYS[: own.shape[1]]), method, fits, silently)


def test_a_quiet_system_is_usual_on_most_days_though_some_series_are_not(system):
    grid, run = system
    found = [run(grid[:, :end]) for end in range(780, 861, 20)]
    assert [each.assessment for each in found].count("usual") >= 3
    tables = pd.concat(each.to_frame() for each in found)
    assert 0 < (tables["assessment"] != "usual").mean() < 0.06

    high = tables[tables["assessment"] == "elevated"]
    assert (high["observed"] > 1.1 * high["expected"]).all()
    assert tables["once_in_years"][tables["assessment"] == "usual"].isna().all()


def test_one_dead_series_among_many_takes_the_tick(system):
    grid, run = system
    middling = int(np.abs(grid.mean(axis=1) - 3).argmin())
    dead = grid.copy()
    dead[middling, -10:] = 0
    regions = run(dead)
    assert regions.assessment != "usual"
    assert f"Region {middling}" in standing_out(regions)


def test_thin_weekly_districts_at_their_summer_peak_can_tell():
    rng = np.random.default_rng(2)
    season = np.exp(1.1 * np.cos(2 * np.pi * (WEEKS.day_of_year.to_numpy() - 220) / 365))
    grid = draw(rng, np.outer(rng.lognormal(0, 0.8, 47), season)[:, :240], 2.5)
    names, weekly = [f"Prefecture {n}" for n in range(47)], tocsin.Frequency.WEEKLY
    counts = tocsin.Counts.from_grids(WEEKS[:240], weekly, names, {"count": 1.0 * grid})
    assessments = tocsin.monitor_groups(counts).to_frame()["assessment"]
    assert (assessments == "cannot-tell").sum() <= 4
