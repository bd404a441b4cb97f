import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import draw, frame_of, paper_means
from tests.simulated_reports import (
    WEEKS,
    as_counts,
    erratic_weeks,
    report,
    weekly_with_first_shares,
)
from tocsin.delays.estimate import Estimate
from tocsin.delays.lateness import Lateness

DAYS = pd.date_range("2021-01-01", periods=400)


def simulated(seed=1, scale=5.0):
    rng = np.random.default_rng(seed)
    wave = np.exp(np.sin(np.arange(len(DAYS)) / 25))
    return report(rng, draw(rng, scale * wave * paper_means(DAYS), 70), DAYS)


def replayed(cells, counts, days, window, step=1):
    frames = [tocsin.nowcast(counts, day.date(), window).to_frame() for day in days[150:-45:step]]
    made = pd.DataFrame([frame.iloc[-1] for frame in frames]).set_index("date")
    return made.assign(came=pd.Series(cells.sum(axis=1), days).rolling(window).sum())


def test_with_constant_delays_it_is_the_chain_ladder_worked_by_hand():
    # Half, three tenths and a fifth of each day's cases come after 0, 1 and 2 days.
    found = tocsin.nowcast(as_counts(np.tile([5000, 3000, 2000], (100, 1)), DAYS[:100]))
    last = found.to_frame().tail(3)
    assert last["observed"].tolist() == [10_000, 8000, 5000]
    assert last["estimate"].tolist() == pytest.approx([10_000] * 3, rel=1e-3)
    assert last["lower"].iloc[0] == last["upper"].iloc[0] == 10_000
    assert "about 50% is in" in found.summary()


@pytest.mark.parametrize(("scale", "window"), [(5, 7), (5, 1), (0.1, 7)])
def test_it_is_unbiased_and_its_interval_covers(scale, window):
    cells = simulated(scale=scale)
    made = replayed(cells, as_counts(cells, DAYS), DAYS, window, step=3)
    assert made["estimate"].sum() == pytest.approx(made["came"].sum(), rel=0.05)
    assert made["came"].between(made["lower"], made["upper"]).mean() >= 0.88
    assert ((made["upper"] - made["lower"]) / made["came"]).median() < (
        0.5 if scale * window > 9 else 1.5
    )
    assert (made["lower"] >= made["observed"]).all()


# With fewer cases the weekdays lean on a common pattern, which biases the small shares.
@pytest.mark.parametrize(("scale", "tolerance"), [(100, {"rel": 0.1}), (5, {"abs": 0.04})])
def test_it_knows_that_little_comes_at_weekends(scale, tolerance):
    cells = simulated(scale=scale)
    counts, days = as_counts(cells, DAYS), DAYS[200:340]
    on_the_day = [Lateness.of(counts.known_on(day.date())).estimate.shares[0, 0] for day in days]
    shares = pd.DataFrame({"found": on_the_day, "came": (cells[:, 0] / cells.sum(axis=1))[200:340]})
    by_weekday = shares.groupby(days.day_name()).mean().loc[["Monday", "Wednesday", "Sunday"]]
    assert by_weekday["found"].tolist() == pytest.approx(by_weekday["came"].tolist(), **tolerance)


def test_it_follows_delays_that_change():
    rng = np.random.default_rng(2)
    slow, quick = (
        [rng.multinomial(400, p) for _ in range(100)] for p in ([0.2, 0.3, 0.5], [0.7, 0.2, 0.1])
    )
    counts = as_counts(np.array(slow + quick), DAYS[:200])
    found = tocsin.nowcast(counts, DAYS[121].date(), window=2).to_frame().iloc[-1]
    assert found["estimate"] == pytest.approx(800, rel=0.08)  # 1,900 by the old delays


def test_later_reports_change_no_earlier_nowcast():
    cells = simulated()
    then = tocsin.nowcast(as_counts(cells[:300], DAYS[:300]), window=7)
    replay = tocsin.nowcast(as_counts(cells, DAYS), DAYS[299].date(), window=7)
    assert replay.to_dict() == then.to_dict()


def test_weekly_counts():
    weeks, rng = pd.date_range("2015-01-05", periods=300, freq="7D"), np.random.default_rng(3)
    totals = draw(rng, 60 * np.exp(np.sin(np.arange(300) / 8)), 30)
    cells = rng.multinomial(totals, [0.05, 0.45, 0.3, 0.15, 0.05])
    made = replayed(cells, as_counts(cells, weeks, frequency=tocsin.Frequency.WEEKLY), weeks, 1)
    assert (made["estimate"] - made["came"]).abs().mean() < 0.3 * made["came"].mean()
    assert made["came"].between(made["lower"], made["upper"]).mean() >= 0.88


def test_a_noisy_first_share_is_given_a_memory_that_beats_the_shortest_and_a_plain_ladder():
    cells = erratic_weeks()
    late = Lateness.of(as_counts(cells, WEEKS, frequency=tocsin.Frequency.WEEKLY))
    errors = []
    for week in range(70, len(WEEKS)):
        then = late.on(late.days[week])
        came, totals = (each[-52:].sum(axis=0) for each in then.triangle.by_report())
        plain = cells[week, 0] / np.prod(1 - came / totals) - cells[week, 0]
        to_come = [then.estimate.to_come[0, 0], Estimate(then.triangle).to_come[0, 0], plain]
        errors.append(np.abs(np.array(to_come) - cells[week, 1:].sum()))
    chosen, shortest, plain = np.mean(errors, axis=0)
    assert chosen < 0.95 * shortest
    assert chosen < plain


def test_delays_that_drift_keep_the_shortest_memory():
    shares = 0.55 + 0.3 * np.sin(np.arange(len(WEEKS)) / 25)
    cells = weekly_with_first_shares(shares, np.random.default_rng(6))
    late = Lateness.of(as_counts(cells, WEEKS, frequency=tocsin.Frequency.WEEKLY))
    assert late.estimate.memory == 1


def test_each_group_has_its_own_delays():
    prompt = np.zeros((len(DAYS), 41), dtype=int)
    prompt[:, 0] = 100
    late = simulated()
    found = tocsin.nowcast(as_counts([prompt, late], DAYS, ["prompt", "late"]), window=7)
    last = found.to_frame().groupby("group").last()
    assert last.loc["prompt", "estimate"] == pytest.approx(700, rel=0.03)
    assert last.loc["late", "lower"] < late[-7:].sum() < last.loc["late", "upper"]
    assert list(json.loads(json.dumps(found.to_dict(), allow_nan=False))["groups"]) == [
        "prompt",
        "late",
    ]


def test_too_little_history_is_said_and_nothing_is_estimated():
    found = tocsin.nowcast(as_counts(simulated()[:9], DAYS[:9]))
    assert found.to_frame()[["estimate", "lower", "upper"]].iloc[-1].isna().all()
    assert "too little history" in found.notes[0]
    assert found.to_dict()["periods"][-1]["estimate"] is None


def test_one_correction_is_not_taken_for_a_pattern_of_delays():
    cells = np.zeros((100, 5), dtype=int)
    cells[:, 0], cells[90, 3] = 50, 40
    assert Lateness.of(as_counts(cells, DAYS[:100])).estimate is None


def test_corrections_never_put_an_estimate_below_what_is_in():
    cells = np.tile([100, 40, -15], (100, 1))
    found = tocsin.nowcast(as_counts(cells, DAYS[:100]))
    assert found.to_frame()["estimate"].iloc[-1] == pytest.approx(125, rel=0.02)
    assert any("Corrections took back 1" in note for note in found.notes)


@pytest.mark.parametrize(("scale", "extended"), [(0.02, True), (20, False)])
def test_last_days_with_no_row_are_zeros_only_if_that_is_plausible(scale, extended):
    counts = as_counts(simulated(scale=scale), DAYS)
    arrivals = counts.arrivals.take(counts.arrivals.periods < counts.arrivals.as_of - 2)
    found = tocsin.nowcast(replace(counts, frame=counts.frame[:-3], arrivals=arrivals))
    assert found.to_frame()["date"].iloc[-1] == DAYS[-1 if extended else -4]
    assert any("unknown, not as zero" in note for note in found.notes) != extended


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"as_of": "2030-01-01"}, "Choose a day"),
        ({"as_of": "soon"}, "soon"),
        ({"window": 0}, "window"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(tocsin.InputError, match=message):
        tocsin.nowcast(as_counts(simulated(), DAYS), **arguments)


def test_counts_with_no_dates_of_report_are_refused():
    with pytest.raises(tocsin.InputError, match="no dates of report"):
        tocsin.nowcast(tocsin.read(frame_of([3, 4, 9, 2, 5])))


def test_an_unfinished_week_of_summed_days_is_not_said_to_have_no_case():
    rng, days = np.random.default_rng(4), pd.date_range("2022-01-03", "2023-05-17")
    onsets = days.repeat(rng.poisson(3, len(days)))
    reported = onsets + pd.to_timedelta(rng.geometric(0.2, len(onsets)) - 1, "D")
    cases = pd.DataFrame({"onset": onsets, "reported": reported})[reported <= days[-1]]
    counts = tocsin.read(cases, date="onset", reported="reported", frequency="weekly")
    assert (cases["onset"] >= "2023-05-15").any()
    assert tocsin.nowcast(counts).to_frame()["date"].iloc[-1] == pd.Timestamp("2023-05-08")
