"""The classic chart on dated counts: its false-alarm rate and the command."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.cli.test_monitor_command import run
from tocsin import InputError, Settings, classic_cusum, monitor_classic
from tocsin.classic.chart import ClassicChart
from tocsin.classic.false_alarms import false_alarms
from tocsin.monitoring.calibration import Calibrator
from tocsin.monitoring.phases import series_of
from tocsin.reading import read


def weekly(counts):
    dates = pd.date_range("2015-01-05", periods=len(counts), freq="7D")
    return pd.DataFrame({"date": dates, "count": counts})


def seasonal(weeks=260):
    mean = 20 * np.exp(0.4 * np.cos(2 * np.pi * np.arange(weeks) / 52.18))
    return weekly(np.random.default_rng(3).negative_binomial(15, 15 / (15 + mean)))


@pytest.mark.parametrize("options", [{}, {"transform": "none", "k": 26, "h": 8}])
def test_the_rate_is_that_of_the_chart_run_on_counts_from_the_baseline(options):
    settings = Settings.of(calibration="independent")
    counts = read(seasonal())
    calibrator = Calibrator.fit(series_of(counts, settings), settings)
    stated = false_alarms(calibrator, ClassicChart.of(**options), np.full(52, 21.0)).arl0
    means, phi = np.tile(calibrator.year.means, 3000), calibrator.year.phi
    drawn = np.random.default_rng(1).negative_binomial(phi, phi / (phi + means))
    alarms = classic_cusum(drawn, 21, **options, restart=True)["alarm"]
    assert stated == pytest.approx(1 / alarms.mean(), rel=0.05)


def test_modelling_the_season_and_the_spread_makes_false_alarms_rarer():
    flat = monitor_classic(seasonal())
    season = monitor_classic(seasonal(), expected="glm")
    spread = monitor_classic(seasonal(), expected="glm", transform="pearsonNegBin", alpha=1 / 15)
    assert flat.arl0 < season.arl0 < flat.target_arl0 < spread.arl0
    assert "set to one every 71 weeks" in flat.verdict


def test_given_means_for_part_of_a_year_still_get_a_rate():
    result = monitor_classic(seasonal(), baseline="2015-01-01:2019-12-08", expected=[60, 61, 62])
    assert result.periods["expected"].tolist() == [60, 61, 62]
    assert "less than once in 100 years" in result.verdict
    assert "keeps its ratio" in result.notes[-2]
    assert "may miss real rises" in result.notes[-1]


@pytest.mark.parametrize("expected", ["mean", "glm"])
def test_a_baseline_with_no_cases_alarms_on_the_first(expected):
    result = monitor_classic(weekly([0] * 150 + [np.nan, 1]), expected=expected)
    assert result.headline == "1 alarm in 51 weeks"
    assert "any case is an alarm" in " ".join(result.notes)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["periods"][-1]["needed"] == 1


def test_dates_left_out_do_not_enter_the_mean():
    frame = weekly([900] + [4, 6] * 75 + [5])
    settings = Settings.of(exclude=["2015-01-05:2015-01-11"])
    result = monitor_classic(frame, baseline="2015-01-05:2016-12-11", settings=settings)
    assert set(result.periods["expected"]) == {5}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"expected": "median"}, "give mean, glm"),
        ({"expected": [1, 2]}, "2 values for 52 periods"),
        ({"trend": True}, "Set expected to glm"),
        ({"expected": "glm", "harmonics": 9}, "harmonics cannot be"),
    ],
)
def test_bad_settings_are_named(options, message):
    with pytest.raises(InputError, match=message):
        monitor_classic(seasonal(), **options)


def test_the_command_gives_the_librarys_numbers_in_every_format(tmp_path):
    seasonal().to_csv(file := tmp_path / "weekly.csv", index=False)
    result = monitor_classic(seasonal(), expected="glm", trend=True, h=2, restart=True)
    flags = ["classic", file, "--expected", "glm", "--trend", "--h", "2", "--restart"]
    assert result.headline in run(*flags).stdout
    assert json.loads(run(*flags, "--format", "json").stdout) == result.to_dict()
    table = pd.read_csv(io.StringIO(run(*flags, "--format", "csv").stdout))
    assert table["needed"].tolist() == result.periods["needed"].tolist()
    assert run("classic", file, "--expected", "20").exit_code == 0
    assert run("classic", file, "--expected", "20,21").exit_code == 2
