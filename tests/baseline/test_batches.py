"""Counts that cover several periods are judged against the sum expected for them."""

import numpy as np
import pytest

import tocsin
from tests.simulated import frame_of, seasonal_frame
from tests.status.feeds import QUICK, failed

SIZE, BASELINE = 1100, ("2018-01-01", "2019-12-31")
DAYS = np.arange(SIZE)
RHYTHMS = {
    "every 3 to 11 days": np.cumsum(np.random.default_rng(1).integers(3, 12, 200)),
    "twice a week": DAYS[np.isin(DAYS % 7, [0, 3])],
    "on weekdays": DAYS[(DAYS % 7 < 5) & (DAYS % 97 != 0)],
    "daily and then weekly": DAYS[(DAYS < 950) | (DAYS % 7 == 2)],
}


def reported(rhythm, between, factor=1.0, seed=1):
    """Up to the last report. The cases of the last three weeks are `factor` times as many."""
    ends = RHYTHMS[rhythm][RHYTHMS[rhythm] < SIZE]
    cases = seasonal_frame(seed, ends[-1] + 1)["count"].to_numpy().copy()
    cases[-21:] = (cases[-21:] * factor).round()
    counts = np.full(len(cases), between, dtype=float)
    counts[ends] = np.diff(cases.cumsum()[ends], prepend=0)
    return counts


def monitored(counts):
    return tocsin.monitor(frame_of(counts), baseline=BASELINE, **QUICK)


@pytest.mark.parametrize("between", [0, np.nan])
@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_each_batch_is_judged_against_its_own_days(rhythm, between):
    counts = reported(rhythm, between)
    result = monitored(counts)
    periods = result.periods.dropna()
    assert periods["observed"].sum() == np.nansum(counts[730:])
    batches = periods[periods["batch"] > 1]
    assert batches["expected"].sum() == pytest.approx(batches["observed"].sum(), rel=0.06)
    assert periods["batch"].sum() == pytest.approx(len(result.periods), abs=12)
    by_chance = monitored(seasonal_frame(1, len(counts))["count"]).episodes  # reported daily
    assert len(result.episodes) <= len(by_chance) + 1
    assert failed(result.status) == []
    assert monitored(reported(rhythm, between, factor=1.8)).status.assessment == "alarm"


@pytest.mark.parametrize(("silent", "usual"), [(6, True), (42, False), (84, False)])
def test_a_feed_of_batches_is_awaited_for_as_long_as_its_rhythm_says(silent, usual):
    status = monitored(np.append(reported("every 3 to 11 days", 0), np.zeros(silent))).status
    assert (status.assessment == "usual", status.checks[0].passed) == (usual, usual)
    assert 10 <= status.late_after <= 14


def test_a_change_of_rhythm_is_named():
    result = monitored(reported("daily and then weekly", np.nan))
    assert any("The rhythm has changed: since 12 August 2020" in note for note in result.notes)
    assert "cover 7 days" in result.status.detail


def test_a_backlog_is_no_alarm_but_a_surge_after_a_gap_is():
    cases = seasonal_frame(2, 800)["count"].to_numpy().copy()
    backlog, surge, lost = cases.copy(), cases.copy(), cases.copy()
    backlog[-1], surge[-1] = cases[-10:].sum(), 3 * cases[-1]
    for each in (backlog, surge, lost):
        each[-10:-1] = np.nan
    results = list(map(monitored, (backlog, surge, lost)))
    assert [each.periods["batch"].iloc[-1] for each in results] == [10, 1, 1]
    assert [each.status.state for each in results] == ["quiet", "alarm", "quiet"]


@pytest.mark.parametrize("mean", [0.3, 1.5, 4])
def test_zeros_that_come_by_chance_make_no_batch(mean):
    counts = np.random.default_rng(1).negative_binomial(3, 3 / (3 + mean), SIZE)
    assert (monitored(counts).periods["batch"] == 1).all()


def test_a_clinic_with_a_busy_monday_and_closed_weekends_has_no_batches():
    means = 30 * np.array([1.7, 1.1, 1, 1, 0.9, 0, 0])[DAYS % 7]
    assert (monitored(np.random.default_rng(1).poisson(means)).periods["batch"] == 1).all()


def test_later_counts_do_not_change_how_earlier_ones_were_read():
    counts = reported("every 3 to 11 days", 0)
    earlier, whole = monitored(counts[:900]).to_frame(), monitored(counts).to_frame()
    assert earlier.equals(whole[: len(earlier)])


def test_thin_groups_share_the_batches_of_their_feed():
    counts = reported("every 3 to 11 days", 0)
    thin = np.random.default_rng(1).binomial(counts.astype(int), 0.01)
    grids = {"count": np.array([counts - thin, thin])}
    both = tocsin.Counts.from_grids(
        frame_of(counts).set_index("date").index, tocsin.Frequency.DAILY, ["City", "Isle"], grids
    )
    regions = tocsin.monitor_groups(both, baseline=BASELINE, **QUICK)
    assert regions["Isle"].periods["batch"].equals(regions["Total"].periods["batch"])
    assert regions["Isle"].periods["batch"].max() == 11


def test_the_classic_chart_takes_the_counts_as_they_are():
    counts = reported("twice a week", 0)
    periods = tocsin.monitor_classic(frame_of(counts), baseline=BASELINE).periods
    assert (periods["observed"] == counts[730:]).all()
    assert periods["expected"][0] == pytest.approx(counts[:730].mean())
