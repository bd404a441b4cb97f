"""Only counts that are usual, on a monitor that could tell, are called usual."""

import numpy as np
import pytest

import tocsin
from benchmarks.rerunning import Fitted
from tests.simulated import draw, frame_of, seasonal_frame

TWO_YEARS = ("2018-01-01", "2019-12-31")


def status_with(last_days, scale=3.0, **options):
    """The last days are the given multiples of their expected counts."""
    frame = seasonal_frame(days=1000, scale=scale)
    options |= {"baseline": TWO_YEARS, "charts": ["LR"]}
    expected = tocsin.monitor(frame, **options).periods["expected"].to_numpy()
    frame.loc[1000 - len(last_days) :, "count"] = (expected[-len(last_days) :] * last_days).round()
    return tocsin.monitor(frame, **options).status


@pytest.mark.parametrize(
    ("last_days", "options", "state", "assessment"),
    [
        ([1] * 14, {}, "quiet", "usual"),
        ([1] * 13 + [3], {}, "alarm", "alarm"),
        ([1] * 7 + [1.25] * 7, {"arl0": 1e6}, "quiet", "elevated"),
        ([1] * 13 + [0], {}, "quiet", "too-low"),
        ([0.1] * 50, {}, "quiet", "too-low"),
        ([0.1] * 120, {}, "quiet", "cannot-tell"),
        ([0.5] * 7, {}, "quiet", "too-low"),
        ([1] * 14 + [np.nan] * 20, {}, "quiet", "cannot-tell"),
        ([1.25] * 7 + [np.nan] * 20, {"arl0": 1e6}, "quiet", "cannot-tell"),
        ([1] * 14, {"h": {"LR": 1000}}, "quiet", "cannot-tell"),
    ],
)
def test_the_assessment(last_days, options, state, assessment):
    status = status_with(last_days, **options)
    assert (status.state, status.assessment) == (state, assessment)
    assert status.headline.startswith("No alarm") == (assessment == "usual")


def test_a_collapse_that_became_the_level_is_not_usual_after_a_refit_unless_it_is_accepted():
    frame = seasonal_frame(days=1250, scale=3)
    frame.loc[950:, "count"] = np.random.default_rng(1).binomial(
        frame["count"][950:].astype(int), 0.1
    )
    options = {"baseline": TWO_YEARS, "charts": ["LR"]}
    result = tocsin.monitor(frame, **options)
    assert result.refits
    assert result.periods["expected"].iloc[-1] < 15
    assert result.status.assessment == "cannot-tell"
    assert "the level was lowered" in result.status.detail
    accepted = tocsin.monitor(frame, new_levels=[frame["date"][950].date()], **options)
    assert accepted.status.assessment == "usual"


def test_a_thin_series_is_judged_by_the_extra_cases_that_would_alarm():
    status = status_with([1] * 30, scale=0.003)
    assert status.assessment == "usual"
    assert status.needed_next < 8
    assert "within a day" not in status.sensitivity


def test_ordinary_counts_are_nearly_always_usual():
    found = [
        tocsin.monitor(
            seasonal_frame(seed, days=800 + 9 * seed), baseline=TWO_YEARS, charts=["LR"]
        ).status.assessment
        for seed in range(20)
    ]
    assert found.count("usual") >= 17


def test_the_stated_delay_is_the_one_that_simulated_rises_meet():
    rng, means = np.random.default_rng(1), np.full(800, 12.0)
    frame = frame_of(draw(rng, means, 30))
    result = tocsin.monitor(frame, baseline=TWO_YEARS, charts=["LR"])
    words = result.status.sensitivity.split()
    assert words[:8] == ["This", "monitor", "would", "catch", "a", "doubling", "in", "about"]
    stated = int(words[-2]) * (7 if words[-1] == "weeks." else 1)

    fitted = Fitted(frame, baseline=TWO_YEARS)
    runs = [fitted.run(draw(rng, 1.25 * means[:70], 30))[1].alarms for _ in range(100)]
    met = np.median([np.append(alarms, True).argmax() + 1 for alarms in runs])
    assert stated == pytest.approx(met, rel=0.3)


@pytest.mark.parametrize("arl0", [20, 500, 1e7])
@pytest.mark.parametrize(("step", "mean", "surge"), [("D", 0.2, 40), ("7D", 3.6, 216)])
def test_a_gross_surge_alarms_at_once_at_any_false_alarm_rate(arl0, step, mean, surge):
    counts = draw(np.random.default_rng(1), np.full(1100 if step == "D" else 260, mean), 3)
    counts[-1] = surge
    result = tocsin.monitor(frame_of(counts, freq=step), charts=["LR"], arl0=arl0, refit_months=0)
    assert result.lead.alarms[-1]
    assert result.lead.kinds[-1] == "surge"
