"""The shipped examples are what their descriptions say, and show what they are there to show."""

import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import tocsin
from scripts import simulate_late_reports, simulate_sao_paulo
from tests.support import CHECKOUT
from tocsin_app.examples import EXAMPLES, Example

SAO_PAULO = EXAMPLES["sao-paulo"]
PUERTO_RICO = EXAMPLES["puerto-rico"]
CHARTS = ["RS", "JK", "GN", "JG", "DR", "RY", "LR"]


def analyse(example: Example) -> dict[str, Any]:
    return tocsin.monitor(tocsin.read(example.path), baseline=example.baseline).to_dict()


@pytest.fixture(scope="module")
def sao_paulo() -> dict[str, Any]:
    return analyse(SAO_PAULO)


@pytest.fixture(scope="module")
def puerto_rico() -> dict[str, Any]:
    return analyse(PUERTO_RICO)


def test_the_script_reproduces_the_simulated_file(tmp_path: Path) -> None:
    target = tmp_path / "again.csv"
    command = [sys.executable, "-m", "scripts.simulate_sao_paulo", str(target)]
    subprocess.run(command, cwd=CHECKOUT, check=True)
    assert target.read_text().splitlines() == SAO_PAULO.path.read_text().splitlines()


@pytest.mark.parametrize("example", EXAMPLES.values(), ids=list(EXAMPLES))
def test_simulated_examples_and_no_others_say_so(example: Example) -> None:
    for label in (example.title, example.description, example.path.name):
        assert ("simulated" in label.lower()) == example.simulated


def test_the_fit_recovers_the_papers_coefficients() -> None:
    result = tocsin.monitor(
        tocsin.read(SAO_PAULO.path),
        baseline=SAO_PAULO.baseline,
        model="paper",
        calibration="independent",
        charts=["LR"],
    )
    baseline = result.to_dict()["baseline"]
    for term, truth in zip(baseline["terms"], simulate_sao_paulo.COEFFICIENTS, strict=True):
        assert term["estimate"] == pytest.approx(truth, abs=3 * term["se"]), term["name"]
    assert baseline["phi"] == pytest.approx(simulate_sao_paulo.PHI, rel=0.15)


def test_the_rise_peaks_on_the_papers_nine_days() -> None:
    counts = pd.read_csv(SAO_PAULO.path, index_col="date", parse_dates=True)["count"]
    ratio = counts / simulate_sao_paulo.usual_mean()
    highest = ratio.loc["2011-01":"2011-02"].nlargest(9)
    assert set(highest.index) == set(simulate_sao_paulo.PEAK_DAYS)
    assert highest.min() > 1.5


@pytest.mark.parametrize("chart", CHARTS)
def test_every_chart_flags_january_2011_and_nothing_after_the_rise(
    sao_paulo: dict[str, Any], chart: str
) -> None:
    alarms = sao_paulo["charts"][chart]["alarms"]
    assert alarms[0].startswith("2011-01")
    assert alarms[-1] <= "2011-02-15"


def test_puerto_rico_has_every_day_of_its_stated_span() -> None:
    deaths = pd.read_csv(PUERTO_RICO.path, parse_dates=["date"])
    assert list(deaths["date"]) == list(pd.date_range("2015-01-01", "2018-04-15"))
    assert deaths["count"].notna().all()


@pytest.mark.parametrize("chart", CHARTS)
def test_every_chart_flags_maria_within_four_days(puerto_rico: dict[str, Any], chart: str) -> None:
    alarms = puerto_rico["charts"][chart]["alarms"]
    assert next(day for day in alarms if day >= "2017-09-20") <= "2017-09-24"


def test_late_reports_hide_an_outbreak_that_the_monitor_finds() -> None:
    example = EXAMPLES["late-reports"]
    shipped = pd.read_csv(example.path)
    assert shipped.to_csv(index=False) == simulate_late_reports.simulate().to_csv(index=False)
    counts = tocsin.read(example.path, **example.reading)
    so_far = counts.frame["count"]
    assert so_far[-7:].sum() < so_far[-14:-7].sum()
    with_delays, without = (
        tocsin.monitor(each, charts=["LR"], **example.settings)
        for each in (counts, counts.frame[["date", "count"]])
    )
    assert with_delays.status.state == "alarm"
    assert str(with_delays.episodes[-1].first_alarm) >= "2024-06-04"
    assert without.status.state != "alarm"
