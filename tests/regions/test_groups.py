import json
import pickle

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_regions import as_counts, names, region_means
from tocsin.arrays import compiled
from tocsin.regions.geography import read_map
from tocsin.regions.joint import share_of_signals
from tocsin.regions.neighbourhoods import Neighbourhoods

DAYS = pd.date_range("2018-01-01", "2020-12-31")
BASELINE = ("2018-01-01", "2019-12-31")


def simulated(sizes, seed=1):
    return np.random.default_rng(seed).poisson(region_means(sizes, DAYS)).astype(float)


def monitor(grid, **options):
    counts = as_counts(grid, DAYS[: grid.shape[1]])
    return tocsin.monitor_groups(counts, baseline=BASELINE, charts="LR", **options)


@pytest.fixture(scope="module")
def grid():
    counts = simulated([4000, 20, 0.2, 10])
    counts[1, -6:] += 30
    return counts


@pytest.fixture(scope="module")
def regions(grid):
    return monitor(grid)


def test_what_needs_attention_comes_first_and_a_groups_alarm_is_not_the_totals(regions):
    assert list(regions) == ["Total", *names(4)]
    assert regions.to_frame().iloc[0][["group", "state"]].tolist() == ["Region 1", "alarm"]
    assert regions.headline == "1 of 5 series in alarm as of 31 December 2020"
    assert regions.by_period("alarms").loc["Region 1"].tolist() == list(
        regions["Region 1"].lead.alarms
    )


def test_the_groups_add_up_to_the_total_in_json_too(regions):
    found = json.loads(json.dumps(pickle.loads(pickle.dumps(regions)).to_dict(), allow_nan=False))
    observed = [[each["observed"] for each in part["periods"]] for part in found["groups"].values()]
    assert np.sum(observed, axis=0).tolist() == [each["observed"] for each in found["periods"]]


def test_the_rate_is_the_systems_or_each_series(grid, regions):
    # The two largest series are quieter than their share even at h = 0.
    assert regions.to_frame()["arl0"].min() == pytest.approx(5 * 500, rel=0.03)
    assert regions["Region 3"].lead.design.arl0 == pytest.approx(2500, rel=0.02)
    assert regions.false_alarms_a_year == pytest.approx({"system": 0.7305, "series": 3.6525})
    each = monitor(grid, false_alarms="series")
    assert each["Region 3"].lead.design.arl0 == pytest.approx(500, rel=0.02)


def test_a_thin_series_borrows_its_season_and_says_so(regions):
    thin, total = regions["Region 2"], regions["Total"]
    share = thin.periods["expected"] / total.periods["expected"]
    assert (len(thin.baseline.terms), share.std() / share.mean()) == (1, pytest.approx(0, abs=0.03))
    assert sum("borrows" in note or "look for one of" in note for note in thin.notes) == 2


def test_a_series_that_cannot_be_monitored_stops_nothing_else(grid):
    late = grid.copy()
    late[3, :720] = np.nan
    regions = monitor(late)
    assert list(regions) == names(3)
    assert "10 usable days. At least 28" in regions.skipped["Region 3"]
    assert "Region 3” is not monitored" in regions.summary()


def test_later_days_change_nothing_earlier(grid):
    earlier, later = (monitor(grid[:, :days], neighbours=2, refit_months=5) for days in (930, 1096))
    for value in ("level", "expected", "alarms"):
        pd.testing.assert_frame_equal(
            earlier.by_period(value), later.by_period(value).iloc[:, :200]
        )


def test_neighbourhoods_catch_a_cluster_that_separate_charts_miss():
    counts = simulated([2] * 25, seed=1)
    inside = np.arange(25).reshape(5, 5)[1:4, 1:4].ravel()
    counts[inside, -12:] += np.random.default_rng(3).poisson(1.0, (9, 12))
    regions = monitor(counts, neighbours=8)
    assert not set(regions.in_alarm) & set(names(25))
    assert "Around Region 12" in regions.in_alarm
    assert len(regions.clusters) < regions.by_period("alarms").to_numpy().sum()
    during = [each for each in regions.clusters if each.date >= DAYS[-12].date()]
    assert during
    assert all(set(each.members) & {f"Region {n}" for n in inside} for each in during)


@compiled
def climb(steps: np.ndarray, echoes: np.ndarray) -> np.ndarray:
    """Alarms of charts with h = 1, a row each; without those that `echoes` makes an echo."""
    alarms = np.zeros(steps.shape, dtype=np.bool_)
    values, onsets, latest = np.zeros(len(steps)), np.zeros(len(steps)), np.full(len(steps), -1)
    for t in range(steps.shape[1]):
        for i in range(len(steps)):
            if values[i] == 0:
                onsets[i] = t
            values[i] = max(values[i] + steps[i, t], 0)
            if values[i] > 1:
                alarms[i, t] = not (echoes[i] & (latest >= onsets[i])).any()
                values[i], latest[i] = 0, t
    return alarms


def test_the_share_of_alarms_that_are_no_echo_equals_that_of_a_plain_simulation():
    points = np.array([(n // 6, n % 6) for n in range(36)]) / 10
    local = Neighbourhoods.around(points, np.ones(36), 8)
    correlation = local.correlation().toarray()
    scores = np.linalg.cholesky(correlation + 1e-9 * np.eye(36)) @ np.random.default_rng(1).normal(
        size=(36, 200_000)
    )
    steps = (scores - 1) / (np.log(2 * 5000) / 2 - 1.166)
    signals, alarms = (climb(steps, correlation >= bar).sum() for bar in (0.2, 2))
    assert share_of_signals(local, 5000) == pytest.approx(signals / alarms, rel=0.1)


def square(name, east):
    ring = [[east, 0], [east + 1, 0], [east + 1, 1], [east, 1], [east, 0]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"n": 7, "NAME": name}, "geometry": geometry}


def test_a_region_that_the_map_lacks_is_listed_and_still_monitored(grid):
    features = [square(f"REGION-{n}", n) for n in range(3)]
    regions = monitor(grid, geography=json.dumps({"features": features}).encode(), neighbours=2)
    assert regions.geography.coordinates["Region 2"] == (0.5, 2.5)
    assert ("Region 3" in regions, "Around Region 3" in regions) == (True, False)
    assert any("not on the map" in note and "Region 3" in note for note in regions.notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ([1], "not a GeoJSON"),
        ({"features": [square("Elsewhere", 0)]}, "No property"),
        ({"features": [square("Region 0", 500_000)]}, "not in degrees"),
        ({"features": [square("Region 0", 0) | {"geometry": {"type": "Blob"}}]}, "cannot be read"),
    ],
)
def test_bad_maps_are_refused(content, message):
    with pytest.raises(tocsin.InputError, match=message):
        read_map(json.dumps(content).encode(), names(2))


def test_a_gross_surge_in_one_of_many_thin_regions_alarms_at_once():
    weeks, rng = pd.date_range("2018-01-01", periods=260, freq="7D"), np.random.default_rng(1)
    grid = rng.negative_binomial(1.5, 1.5 / (1.5 + rng.lognormal(0.5, 0.7, (47, 1))), (47, 260))
    grid[5, -1] = 216
    frame = pd.DataFrame(grid.T, index=weeks).melt(ignore_index=False, value_name="count")
    table = frame.rename_axis("date").reset_index().astype({"variable": str})
    regions = tocsin.monitor_groups(tocsin.read(table, group="variable"), workers=1)
    assert regions["5"].lead.alarms[-1]
    rows = regions.to_frame()
    assert (rows["assessment"] == "alarm").sum() <= 2  # with the total
