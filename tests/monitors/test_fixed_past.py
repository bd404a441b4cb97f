"""A saved monitor's past is worked out again when it is opened, so any change to the code that
runs the charts could rewrite it. If one of these fails, make that change hold from now on only."""

import gzip
import json
import shutil
from dataclasses import asdict
from hashlib import sha256
from unittest import mock

import pandas as pd
import pytest

import tocsin
from tests.monitors.make_fixed_past import MONITORS, SHOWN, STORE, past_of
from tests.simulated import seasonal_frame
from tests.support import shared_file
from tocsin.constants import LATEST, VERSIONS, ByFrequency
from tocsin.monitoring.result import workings
from tocsin.notes import Rank, rank_of
from tocsin.updates.fits import fit_of, fit_values
from tocsin_app.monitors import Monitors
from tocsin_app.store.database import Database

RELEASED = json.loads(gzip.decompress(SHOWN.read_bytes()))


def copy_of(store, folder):
    return Monitors(Database(shutil.copyfile(store, folder / "copy.sqlite")))


def assert_as_released(monitors, name, *, grown=False):
    """If it has `grown`, later periods are not compared, and its last episode may have gone on."""
    shown = past_of(monitors.open(name).result)
    assert list(shown) == list(RELEASED[name])
    for series, then in RELEASED[name].items():
        now = shown[series]
        if grown:
            closed = len(then["episodes"][:-1])
            then = then | {"episodes": then["episodes"][:closed]}
            now = {
                "expected": now["expected"][: len(then["expected"])],
                "alarms": {c: days[: len(then["alarms"][c])] for c, days in now["alarms"].items()},
                "episodes": now["episodes"][:closed],
            }
        assert now["expected"] == pytest.approx(then["expected"], rel=1e-5)
        assert (now["alarms"], now["episodes"]) == (then["alarms"], then["episodes"])


@pytest.mark.parametrize("name", MONITORS)
def test_a_monitor_of_format_2_shows_the_past_that_its_release_did(tmp_path, empty, name):
    assert any(each["episodes"] for each in RELEASED[name].values())
    monitors = copy_of(STORE, tmp_path)
    assert_as_released(monitors, name)
    empty.import_(monitors.export(name))
    assert_as_released(empty, name)


@pytest.mark.parametrize("name", ["Eventful", "Batches", "Running total", "Diseases"])
def test_its_past_stays_through_an_update_and_an_undo(tmp_path, name):
    monitors = copy_of(STORE, tmp_path)
    opened = monitors.open(name)
    last = opened.counts.frame.groupby("group", observed=True).tail(1)
    later = last.assign(date=last["date"] + pd.Timedelta(days=7)).rename(
        columns={"group": "disease"}
    )
    if name == "Running total":
        later["count"] = 23_200
    monitors.update(name, later if opened.counts.groups else later[["date", "count"]], by="tester")
    assert monitors.open(name).counts.end > opened.counts.end
    assert_as_released(monitors, name, grown=True)
    monitors.undo(name, by="tester")
    assert_as_released(monitors, name)


@pytest.mark.parametrize("name", ["Eventful", "Diseases"])
def test_its_past_stays_whatever_the_latest_constants_are(tmp_path, name):
    others = {key: 2 * value for key, value in vars(LATEST).items() if type(value) in (int, float)}
    others |= {"version": LATEST.version, "allowance_and_ceiling": ByFrequency(*[(0.1, 9)] * 3)}
    with mock.patch.dict(vars(LATEST), others):
        assert_as_released(copy_of(STORE, tmp_path), name)


@pytest.mark.parametrize(("version", "digest"), [(1, "b61465ab6319"), (2, "0d2423c6547c")])
def test_a_version_of_the_constants_that_fits_may_name_is_never_changed(version, digest):
    """A new constant changes these too. Give it the value that keeps the old behaviour."""
    assert sha256(json.dumps(asdict(VERSIONS[version])).encode()).hexdigest()[:12] == digest


def test_real_monitors_of_format_2_show_the_past_that_their_release_did(tmp_path):
    folder = shared_file("data/released/format_2")
    monitors = copy_of(folder / "store.sqlite", tmp_path)
    released = pd.read_csv(folder / "periods.csv").fillna({"Series": ""})
    results = {name: monitors.open(name).result for name in released["Monitor"].unique()}
    for (name, series), then in released.groupby(["Monitor", "Series"]):
        now = (results[name][series] if series else results[name]).to_frame()
        assert now["date"].astype(str).tolist() == then["Date"].tolist()
        assert now["expected"].tolist() == pytest.approx(then["Expected"].tolist(), abs=1e-3)
        assert now["alarm"].tolist() == then["Alarm"].tolist()


@pytest.mark.parametrize(("number", "export"), [(1, "rio.zip"), (2, "japan.zip")])
def test_real_monitors_still_have_the_alarms_and_episodes_on_their_record(tmp_path, number, export):
    folder = shared_file(f"data/released/format_{number}")
    monitors = copy_of(folder / "store.sqlite", tmp_path)
    monitors.import_((folder / export).read_bytes(), "Imported")
    compared = 0
    for name in [each.name for each in monitors.overview()]:
        shown, record = past_of(monitors.open(name).result), monitors.history(name)
        alarms = {(s, day) for s, own in shown.items() for day in own["alarms"]["LR"]}
        assert alarms == {(row.series, str(row.date)) for row in record.alarms.itertuples()}
        episodes = {(s, *each[:3]) for s, own in shown.items() for each in own["episodes"]}
        assert episodes == {
            (row.series, *map(str, (row.onset, row.first_alarm, row.last_alarm)))
            for row in record.episodes.itertuples()
        }
        compared += len(episodes)
    assert compared


def test_a_fits_warning_is_still_a_warning_after_saving_and_opening():
    result = tocsin.monitor(seasonal_frame(days=200), charts=["LR"])
    stored = json.loads(json.dumps(fit_values(workings(result).fits[0])))
    of_format_2 = {key: value for key, value in stored.items() if key != "ranks"}
    for values in (stored, of_format_2):
        notes = fit_of(values, result.frequency).baseline.notes
        assert notes == result.baseline.notes
        assert [rank_of(note) for note in notes if "no season" in note] == [Rank.WARNING]
