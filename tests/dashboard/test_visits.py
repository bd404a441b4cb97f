"""The steps from a request to a page, each alone."""

from types import SimpleNamespace

import pytest

from tocsin_app.dashboard import access, pages, visits
from tocsin_app.dashboard.analysis.result import Analysis, Dataset
from tocsin_app.dashboard.analysis.selection import Saved, Selection, Upload
from tocsin_app.store.jobs import Progress

EXAMPLE, SAVED = Selection.of_example(), Selection(source=Saved(monitor="Ward"))
MONITOR, DESIGN = pages.find("/"), pages.find("/design")


def answering(outcome):
    return SimpleNamespace(poll=lambda *_, **__: outcome)


@pytest.mark.parametrize(
    ("rights", "asked", "given"),
    [
        ({"view", "analyse"}, (SAVED, DESIGN), (SAVED, DESIGN)),
        ({"view"}, (SAVED, MONITOR), (SAVED, MONITOR)),
        ({"view"}, (SAVED, DESIGN), (SAVED, pages.OVERVIEW)),
        ({"view"}, (EXAMPLE, MONITOR), (EXAMPLE, pages.OVERVIEW)),
        ({"analyse"}, (SAVED, MONITOR), (EXAMPLE, MONITOR)),
        ({"analyse"}, (EXAMPLE, pages.OVERVIEW), (EXAMPLE, None)),
    ],
)
def test_a_user_gets_the_nearest_page_that_they_may_see(monkeypatch, rights, asked, given):
    monkeypatch.setattr(access, "allowed", rights.__contains__)
    monkeypatch.setattr(access, "require", lambda right: None)
    assert visits.permitted(visits.Visit(*asked)) == visits.Visit(*given)


def test_unfinished_work_leaves_the_page_as_it_is():
    working = Progress(0.5, "Fitting")
    answer = visits.answer(answering(working), visits.Visit(EXAMPLE, MONITOR))
    assert (answer.body, answer.progress) == (None, working)


def test_a_cancelled_analysis_is_not_started():
    cancelled = EXAMPLE.model_copy(update={"cancelled": True})
    assert visits.answer(None, visits.Visit(cancelled, MONITOR)).cancelled


def test_a_deleted_upload_is_asked_of_the_browser_that_holds_it():
    upload = Upload(token="t", name="cases.csv")
    analyses = answering(Analysis(Dataset("cases.csv"), wanted=upload))
    visit = visits.Visit(Selection(source=upload), MONITOR, held="t")
    assert visits.answer(analyses, visit).resend == "t"
