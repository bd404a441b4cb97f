"""The report of many series says which borrow their model, and whose eras are whose."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated import frame_of
from tocsin.system.eras import eras_of, own_eras
from tocsin_app.report import html_report
from tocsin_app.reports.methods import methods

OPTIONS = {"baseline": ("2018-01-01", "2021-12-31"), "charts": ["LR"], "workers": 1}


def districts(sizes):
    """Simulated weeks, with half a year in which every district has three times the cases."""
    rng, weeks = np.random.default_rng(0), np.arange(230)
    shape = np.exp(0.3 * np.cos(2 * np.pi * weeks / 52.18))
    shape[110:136] *= 3
    return pd.concat(
        frame_of(rng.poisson(size * shape), freq="7D").assign(group=name)
        for name, size in sizes.items()
    )


@pytest.fixture(scope="module")
def regions():
    return tocsin.monitor_groups(districts({"City": 200, "Hill": 0.5, "Vale": 0.6}), **OPTIONS)


def test_the_methods_count_the_series_that_borrow(regions):
    text = methods(regions, simulated=True)
    assert "Each series had a model of its own" not in text
    assert "fitted to 2 of the 4 series. The other 2 had only a level fitted" in text
    assert "took the rest of its model from the total" in methods(regions["Hill"], simulated=True)
    assert "rest of its model" not in methods(regions["City"], simulated=True)


def test_series_that_borrow_nothing_are_said_to_have_their_own_models():
    regions = tocsin.monitor_groups(districts({"City": 200, "Town": 150}), **OPTIONS)
    assert "Each series had a model of its own" in methods(regions, simulated=True)


def test_a_borrowed_era_is_not_shown_as_the_series_own(regions):
    assert [era.high for era in own_eras(regions["City"])] == [True]
    assert own_eras(regions["Hill"]) == []
    assert [era.found_in for era in eras_of(regions["Hill"])] == ["the total"]
    borrower, own = (html_report(regions[name], name) for name in ("Hill", "City"))
    assert "as abnormal in the total, whose model it borrows" in borrower
    assert "Abnormally high" not in borrower
    assert "Abnormally high" in own
