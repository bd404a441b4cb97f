"""Shares enter the expected counts of a saved monitor's last periods, which a release must keep."""

from datetime import timedelta

import pytest

import tocsin
from tests.simulated_reports import WEEKS, as_counts, erratic_weeks
from tocsin.monitoring.result import expectation_of
from tocsin.progress import silently
from tocsin.updates.state import fits_of, method_of, resume

# The share that was in of each of the last four weeks, by the release of format 2.
RELEASED = {
    "Total": [0.983205, 0.948436, 0.860236, 0.645312],
    "South": [0.99017, 0.964626, 0.885117, 0.671491],
}


@pytest.fixture(scope="module")
def shares_shown():
    cells = erratic_weeks()
    counts = as_counts([cells, cells // 30], WEEKS, ["North", "South"], tocsin.Frequency.WEEKLY)
    saved = tocsin.monitor_groups(counts, charts=["LR"], workers=1)

    def shown(name, judged_from):
        method = method_of(saved) | {"judged_from": judged_from and str(judged_from.date())}
        opened = resume(counts, method, fits_of(saved), silently)
        return expectation_of(opened[name]).shares[-5:-1].tolist()

    return shown


@pytest.mark.parametrize("name", RELEASED)
def test_a_monitor_of_an_earlier_format_keeps_its_shares(shares_shown, name):
    assert shares_shown(name, WEEKS[-1] + timedelta(7)) == pytest.approx(RELEASED[name], abs=1e-6)


@pytest.mark.parametrize("name", RELEASED)
def test_its_later_weeks_take_the_chosen_memory(shares_shown, name):
    shown, new = shares_shown(name, WEEKS[-1]), shares_shown(name, None)
    assert shown == pytest.approx([*RELEASED[name][:-1], new[-1]], abs=1e-6)
    assert abs(new[-1] - RELEASED[name][-1]) > 0.001
