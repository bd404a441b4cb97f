"""Two grouping columns: subtotals, no sum of unlike things, and the same again once saved."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_matrix import DISTRICTS, QUICK, crossed, district_map
from tocsin.regions.matrix import Matrix
from tocsin.regions.unlike import holds_unlike_things
from tocsin.system import system_of
from tocsin.updates.state import fits_of, method_of, resume

BY = ["syndrome", "district"]


def monitored(frame, group=BY, read=None, **options):
    counts = tocsin.read(frame, group=group, **read or {})
    return counts, tocsin.monitor_groups(counts, **QUICK, **options)


def observed(result):
    return np.concatenate([result.history["observed"], result.periods["observed"]]).tolist()


def summed(frame):
    return frame.groupby("date")["count"].sum().tolist()


def resumed(counts, regions, method=None):
    """From what a store keeps: no reading, and plain values."""
    bare = tocsin.Counts(counts.frame, counts.frequency, apart=counts.apart)
    method = json.loads(json.dumps(method or method_of(regions)))
    return resume(bare, method, fits_of(regions), lambda *_: None)


@pytest.fixture(scope="module")
def syndromes():
    frame = crossed(["Fever", "Rash / itch"], ["North", "South / East"])
    frame.loc[(frame["syndrome"] == "Fever") & (frame["date"] >= "2023-04-25"), "count"] *= 4
    return frame, *monitored(frame)


def test_each_value_has_its_subtotal(syndromes):
    frame, _, regions = syndromes
    table = regions.to_frame()
    assert set(table["group"][table["kind"] == "subtotal"]) == {
        "Fever / All",
        "Rash / itch / All",
        "All / North",
        "All / South / East",
    }
    assert observed(regions["Rash / itch / All"]) == summed(frame[frame["syndrome"] != "Fever"])
    assert observed(regions["All / South / East"]) == summed(frame[frame["district"] != "North"])
    assert "Fever / All" in regions.in_alarm


def test_unlike_things_have_no_grand_total_but_it_still_answers(syndromes):
    frame, _, regions = syndromes
    assert regions["Total"].status.state == "alarm"
    assert observed(regions["Total"]) == summed(frame)
    named = [
        *regions,
        *regions.in_alarm,
        *regions.to_frame()["group"],
        *dict(system_of(regions).distinct_episodes()),
    ]
    assert "Total" not in named
    assert any("no grand total" in note and "syndrome" in note for note in regions.notes)
    rates = regions.false_alarms_a_year
    assert rates["series"] / rates["system"] == pytest.approx(len(regions)) == 8
    assert {"status", "periods", "groups", "subtotals"} <= regions.to_dict().keys()


def test_a_saved_matrix_comes_back_the_same(syndromes):
    _, counts, regions = syndromes
    again = resumed(counts, regions)
    pd.testing.assert_frame_equal(again.to_frame(), regions.to_frame())
    assert "Total" in fits_of(regions)


def test_a_monitor_saved_without_a_matrix_keeps_its_series(syndromes):
    _, counts, _ = syndromes
    plain = replace(counts, reading=tocsin.Reading())
    released = tocsin.monitor_groups(plain, **QUICK, group_kind="alike")
    method = method_of(released)
    del method["groups"]["group_kind"]  # which earlier formats lack
    assert "matrix" not in method
    again = resume(counts, method, fits_of(released), lambda *_: None)
    assert list(again) == ["Total", *counts.groups]


def test_a_later_group_joins_the_subtotals_only_if_it_joins_the_total(syndromes):
    _, _, regions = syndromes
    frame = crossed(["Fever", "Rash / itch"], ["North", "South / East", "West"])
    counts = replace(tocsin.read(frame, group=BY), apart=("Fever / West",))
    later = Matrix.restored(method_of(regions)["matrix"], counts)
    sizes = {each.name: len(each.rows) for each in later.margins(counts.groups)}
    assert (sizes["Fever / All"], sizes["Rash / itch / All"]) == (2, 3)
    assert any("Fever / West" in note for note in later.notes(counts.groups))


def test_ages_keep_their_total_and_the_files_own_is_not_added_twice():
    parts = crossed(["0-14", "15+"], ["North", "South"]).rename(columns={"syndrome": "age"})
    given = parts.groupby(["date", "age"], as_index=False)["count"].sum().assign(district="Total")
    _, regions = monitored(pd.concat([parts, given]), ["age", "district"], {"totals": "keep"})
    assert next(iter(regions)) == "Total"
    assert observed(regions["Total"]) == summed(parts)
    assert observed(regions["15+ / All"]) == summed(parts[parts["age"] == "15+"])


def test_a_whole_is_not_added_to_its_parts():
    frame = crossed(["Fever", "Rash", "All visits"], ["North", "South"])
    frame.loc[frame["syndrome"] == "All visits", "count"] += 200
    counts, regions = monitored(frame)
    assert "Fever / North" in counts.apart
    assert [name for name in regions if name not in counts.groups] == [
        "Total",
        "Fever / All",
        "Rash / All",
    ]
    assert observed(regions["Total"]) == summed(frame[frame["syndrome"] == "All visits"])
    assert observed(regions["Fever / All"]) == summed(frame[frame["syndrome"] == "Fever"])


def test_neighbourhoods_pool_one_syndrome_and_a_map_names_the_districts():
    frame = crossed(["Fever", "Rash"], DISTRICTS[:4])
    frame = frame[(frame["syndrome"] == "Fever") | (frame["district"] != DISTRICTS[3])]
    frame.loc[(frame["syndrome"] == "Rash") & (frame["date"] >= "2023-04-25"), "count"] *= 5
    counts, regions = monitored(frame, neighbours=3, geography=district_map(DISTRICTS[:4]))
    assert len(regions.neighbourhoods) == 7
    assert set(regions.geography.outlines) == set(DISTRICTS[:4])
    assert not [name for name in regions.in_alarm if "Fever" in name]
    assert sorted(regions.clusters[-1].members) == [f"Rash / {each}" for each in DISTRICTS[:3]]
    assert list(resumed(counts, regions)) == list(regions)


@pytest.mark.parametrize(
    ("column", "labels", "unlike"),
    [
        ("Síndrome", ["a", "b"], True),
        ("Todesursache", ["a", "b"], True),
        ("CID10", ["a", "b"], True),
        ("type", ["Influenza", "Dengue", "Other"], True),
        ("code", ["J09-J18", "A09.0"], True),
        ("series", ["cases", "deaths"], True),
        ("cidade", ["A01", "A02"], False),
        ("age at diagnosis", ["0-14", "15+"], False),
        ("town", ["Cardiff", "Swansea", "Newport"], False),
    ],
)
def test_what_is_unlike(column, labels, unlike):
    assert holds_unlike_things(column, labels) is unlike
