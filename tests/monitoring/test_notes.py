"""Notes' ranks and remedies, and the word for what is counted."""

import pickle

import numpy as np
import pytest

import tocsin
from tests.simulated import AS_IN_THE_PAPER, frame_of, seasonal_frame
from tocsin.notes import Rank, rank_of
from tocsin.nouns import guess_noun

PLAIN = AS_IN_THE_PAPER | {"charts": ["LR"], "baseline": ("2018-01-01", "2019-12-31")}


def remedies(result):
    return {
        note.remedy.label: note.remedy.settings
        for note in pickle.loads(pickle.dumps(result.notes))  # as a cached analysis has them
        if getattr(note, "remedy", None)
    }


@pytest.mark.parametrize(
    ("frame", "options", "label"),
    [
        (seasonal_frame(days=1400), {"refit_months": 0}, "Refit every 12 months"),
        (seasonal_frame(scale=0.01), {}, "Use the rare-event chart"),
        (seasonal_frame(), {"rise": 1, "arl0": 5000}, "Look for a rise of 100%"),
        (
            frame_of(np.random.default_rng(1).poisson(30, 300).repeat(3)),
            {},
            "Use the robust calibration",
        ),
    ],
)
def test_a_remedy_removes_its_warning(frame, options, label):
    before = tocsin.monitor(frame, **PLAIN | options)
    ranks = [rank_of(note) for note in before.notes]
    assert ranks == sorted(ranks)
    assert ranks[0] is Rank.WARNING
    after = tocsin.monitor(frame, **PLAIN | options | remedies(before)[label])
    assert not any(each.startswith(label[:12]) for each in remedies(after))


@pytest.mark.parametrize(
    ("headings", "noun"),
    [
        (["Deaths"], "deaths"),
        (["n_óbitos"], "deaths"),
        (["newAdmissions"], "admissions"),
        (["Internações"], "admissions"),
        (["ed_visits"], "visits"),
        (["studied"], None),
        (["count"], None),
        (["deaths", "visits"], None),
    ],
)
def test_the_noun_is_guessed_from_the_column(headings, noun):
    assert guess_noun(headings) == noun


def test_deaths_are_called_deaths_unless_the_user_says_otherwise():
    frame = seasonal_frame().rename(columns={"count": "deaths"})
    assert " deaths against " in tocsin.monitor(frame, **PLAIN).status.detail
    assert " burials against " in tocsin.monitor(frame, counted="burials", **PLAIN).status.detail
    with pytest.raises(tocsin.InputError, match="plural noun"):
        tocsin.Settings.of(counted="<a href=x>")
