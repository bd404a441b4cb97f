import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.simulated import plain_cusum
from tocsin.charts.recursion import least_count, run_cusum

STEPS = np.array([1, -3, 2, np.nan, 1, 1, -0.5, 2])
H = np.full(len(STEPS), 3.0)


def test_it_holds_over_an_unknown_day_alarms_above_h_and_restarts():
    path = run_cusum(STEPS, H)
    assert path.values.tolist() == [1, 0, 2, 2, 3, 4, 0, 2]
    assert np.flatnonzero(path.alarms).tolist() == [5]
    assert path.onsets[5] == 2


def test_it_can_carry_on_after_an_alarm():
    assert run_cusum(STEPS, H, restart=False).values.tolist() == [1, 0, 2, 2, 3, 4, 3.5, 5.5]


@given(st.lists(st.floats(-5, 5), min_size=1, max_size=60), st.floats(0, 8))
def test_it_agrees_with_a_plain_loop(steps, h):
    steps = np.array(steps)
    expected, _ = plain_cusum(steps[:, None], h)
    assert run_cusum(steps, np.full(len(steps), h)).alarms.tolist() == expected[:, 0].tolist()


@given(st.lists(st.integers(0, 10**12), min_size=1, max_size=9), st.floats(0, 1e6))
def test_the_least_count_is_found_from_any_guess(answers, guess):
    found = least_count(lambda counts: counts >= np.array(answers), np.full(len(answers), guess))
    assert found.tolist() == answers
