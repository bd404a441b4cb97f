"""What the server keeps of an upload, and how often it reads it."""

import io
from dataclasses import replace

import pytest

import tocsin
from tests.dashboard import series
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.selection import Selection, Upload
from tocsin_app.dashboard.pages.data.callbacks import edited
from tocsin_app.dashboard.pages.data.catalogue import AUTOMATIC, CHOICES, COLUMNS, named
from tocsin_app.store.database import Database
from tocsin_app.store.jobs import Abandoned, Jobs, Progress
from tocsin_app.store.readings import UploadReading
from tocsin_app.store.uploads import Uploads

CASES = series.admissions()


@pytest.fixture
def analyses(tmp_path):
    (tmp_path / "uploads").mkdir()
    database = Database(tmp_path / "store.sqlite")
    return Analyses(Uploads(tmp_path / "uploads"), Jobs(tmp_path / "jobs"), database)


def sent(analyses, text):
    token = analyses.uploads.save("ana", io.BytesIO(text.encode()))
    return Upload(token=token, name="a.csv")


def analysed(analyses, upload, reading=None, **options):
    options |= {"charts": ["LR"], "calibration": "independent"}
    selection = Selection(source=upload, reading=reading or {}, options=options)
    return analyses.compute(selection, "ana")


def names_on_disk(folder):
    return sum(file.read_bytes().count(b"Zebedee") for file in folder.rglob("*") if file.is_file())


def test_of_a_list_of_cases_only_the_counts_are_kept(analyses, tmp_path):
    upload = sent(analyses, CASES)
    assert names_on_disk(tmp_path) > 0
    assert analysed(analyses, upload).counts.total == CASES.count("Zebedee")
    assert names_on_disk(tmp_path) == 0
    assert analysed(analyses, upload, rise=50).result.settings.rise == 50
    assert analysed(analyses, upload, {"frequency": "weekly"}).wanted == upload


def test_a_problem_that_quotes_a_cell_is_short_lived(analyses, tmp_path):
    lines = CASES.splitlines()
    lines[9] = "Smith,Zebedee,=1+1"
    selection = Selection(source=sent(analyses, "\n".join(lines)))
    while isinstance(analysis := analyses.poll(selection, "ana"), Progress):
        pass
    assert "Zebedee" in analysis.problems[0]
    uploads = analyses.uploads
    replace(uploads, lifetime_seconds=uploads.lifetime_seconds - uploads.brief_seconds).sweep()
    analyses.jobs._pool.shutdown()
    assert names_on_disk(tmp_path) == 0


def test_an_abandoned_or_unread_file_is_deleted(analyses, tmp_path):
    def abandon(done, message):
        raise Abandoned

    path = analyses.uploads.find("ana", sent(analyses, CASES).token)
    with pytest.raises(Abandoned):
        UploadReading(analyses.uploads, path, tocsin.ReadOptions(), "key").run(abandon)
    assert names_on_disk(tmp_path) == 0
    sent(analyses, CASES)
    replace(analyses.uploads, brief_seconds=-1).sweep()
    assert names_on_disk(tmp_path) == 0


def test_a_fault_logs_no_cell_and_keeps_no_row(analyses, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(tocsin, "read", lambda file, **_: int(file.read(100)))
    assert "could not finish" in analysed(analyses, sent(analyses, CASES)).problems[0]
    assert "ValueError" in caplog.text
    assert "Zebedee" not in caplog.text
    assert names_on_disk(tmp_path) == 0


def test_counts_are_read_once_for_each_set_of_options(analyses, tmp_path, monkeypatch):
    upload = sent(analyses, series.write(tmp_path / "a.csv", series.usual(800)).read_text())
    read, calls = tocsin.read, []
    monkeypatch.setattr(tocsin, "read", lambda *a, **k: calls.append(1) or read(*a, **k))
    for reading, rise in [({}, 25), ({}, 50), ({"frequency": "weekly"}, 50), ({}, 30)]:
        assert analysed(analyses, upload, reading, rise=rise).counts is not None
    assert len(calls) == 2


def test_a_population_is_never_a_path_on_the_server(analyses, tmp_path):
    (tmp_path / "people.csv").write_text("year,population\n2020,1000\n")
    reading = {"population": str(tmp_path / "people.csv")}
    assert "no column" in analysed(analyses, sent(analyses, CASES), reading).problems[0]


def test_the_date_of_report_is_chosen_and_unchosen():
    chosen = edited({}, "reported", named("Meldedatum"))
    assert (chosen, edited(chosen, "reported", AUTOMATIC)) == ({"reported": "Meldedatum"}, {})


def test_every_read_option_has_a_control():
    controls = {*CHOICES, *COLUMNS, "sheet", "reported", "where", "population", "covariates"}
    assert controls == set(tocsin.ReadOptions.model_fields)
