import functools

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.support import shared_file

STARTS = {"Z": "zero", "F": "fast", "S": "steady"}


def reference(*, fails):
    table = pd.read_csv(shared_file("reference/cusumdesign.csv"))
    for row in table[table["peer_fails"] == fails].itertuples():
        design = tocsin.design_cusum(
            row.ICmean,
            row.OOCmean,
            variance=None if pd.isna(row.ICvar) else row.ICvar,
            arl0=row.ARL,
            start=STARTS[row.type],
            k=None if pd.isna(row.ref_in) else row.ref_in,
        )
        yield row, design


def simulated_arl(design, mean, start, runs=6000):
    rng, k, size = np.random.default_rng(1), float(design.k_lattice), design.size
    values, periods = np.full(runs, start), 0
    while n := len(values):
        counts = rng.poisson(mean if size is None else rng.gamma(size, mean / size, n), n)
        values = np.maximum(0, values + (counts - k if design.upward else k - counts))
        values, periods = values[values < design.h - 1e-9], periods + n
    return periods / runs


def test_it_equals_cusumdesign():
    pairs = list(reference(fails=False))
    assert len(pairs) == 23
    for row, design in pairs:
        arl1 = design.out_of_control
        ours = design.k_unrounded, design.k, design.h, design.arl0, *vars(arl1).values()
        theirs = row.k_unrounded, row.ref, row.DI, row.IC_ARL
        assert ours == pytest.approx((*theirs, row.OOCARL_Z, row.OOCARL_F, row.OOCARL_S), rel=1e-6)


def test_it_answers_where_cusumdesign_fails():
    pairs = list(reference(fails=True))
    assert len(pairs) == 5
    for row, design in pairs:
        start = design.h / 2 if design.start == "fast" else 0.0
        assert design.k_unrounded == pytest.approx(row.k_unrounded, rel=1e-6)
        assert row.ARL <= design.arl0 < 1.1 * row.ARL
        assert simulated_arl(design, design.mean, start) == pytest.approx(design.arl0, rel=0.05)


def test_rogersons_examples():
    design = tocsin.design_cusum(4, 6, k=5, h=10)
    assert design.k_unrounded == pytest.approx(4.932607, abs=1e-6)
    assert design.in_control.zero == pytest.approx(421.6501, abs=1e-4)
    assert design.in_control.fast == pytest.approx(397.4706, abs=1e-4)


def test_h_is_the_least_that_reaches_the_target():
    rare = functools.partial(tocsin.design_cusum, 0.1031, 0.1031 + 0.1031**0.5 / 2, k=0.17)
    assert round(rare(h=2.87).arl0, 1) == 304.9  # where the search of R's findH stops
    least = rare(arl0=300)
    assert (round(least.k_unrounded, 2), least.h, round(least.arl0, 1)) == (0.17, 2.84, 303.7)
    assert rare(h=2.83).arl0 < 300


def test_the_delay_after_a_usual_spell_equals_a_simulation():
    design, rng = tocsin.design_cusum(4, 6, k=5, h=10), np.random.default_rng(2)
    values = np.zeros(6000)
    for _ in range(100):
        values = np.maximum(0, values + rng.poisson(4, len(values)) - 5)
        values[values >= 10] = 0
    assert simulated_arl(design, 6, values) == pytest.approx(design.delay_after_usual, rel=0.03)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"changed_mean": 4}, "Both means"),
        ({"variance": 3}, "below the mean"),
        ({"mean": float("nan")}, "mean cannot be"),
        ({"k": 5, "h": 500}, "never alarm"),
        ({"h": 1e6}, "smaller h"),
    ],
)
def test_bad_settings_are_refused(settings, words):
    with pytest.raises(tocsin.InputError, match=words):
        tocsin.design_cusum(**{"mean": 4, "changed_mean": 6} | settings)
