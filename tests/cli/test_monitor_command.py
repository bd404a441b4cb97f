import io
import json

import pandas as pd
import pytest
from typer.testing import CliRunner

import tocsin
from tests.simulated import seasonal_frame
from tests.support import shared_file
from tocsin_app.cli import app
from tocsin_app.cli.settings_flags import SettingsFlags


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def file(tmp_path):
    frame = seasonal_frame()
    frame.loc[len(frame) - 2 :, "count"] += 60
    frame.to_csv(tmp_path / "counts.csv", index=False)
    return tmp_path / "counts.csv"


def test_every_format_gives_the_librarys_numbers(file):
    result = tocsin.monitor(tocsin.read(file), rise=50, charts=["JG", "LR"], k={"JG": 0.7})
    command = ("monitor", file, "--rise", 50, "--charts", "JG,LR", "--k", "JG=0.7", "--format")
    assert json.loads(run(*command, "json").stdout) == result.to_dict()
    assert run(*command, "text").stdout == result.summary() + "\n"
    table = pd.read_csv(io.StringIO(run(*command, "csv").stdout))
    assert table["LR"].to_numpy() == pytest.approx(result.lead.values)


def test_every_setting_has_a_flag():
    assert set(SettingsFlags.__dataclass_fields__) == set(tocsin.Settings.model_fields)


@pytest.mark.parametrize(
    ("flags", "status"),
    [([], 0), (["--fail-on-alarm"], 1), (["--fail-on-alarm", "--until", "2020-03-01"], 0)],
)
def test_only_a_current_alarm_fails_and_only_when_asked(file, flags, status):
    assert run("monitor", file, "--charts", "LR", *flags).exit_code == status


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--baseline", "2018"], "such as 2006-01-01:2010-12-31"),
        (["--h", "4"], "write it as --h LR=4"),
        (["--count", "visits"], "no column “visits”"),
        (["--example", "sao-paulo"], "either a file or --example"),
        (["--example", "sao_paulo"], "no example “sao_paulo”. Choose from sao-paulo, puerto-rico"),
        (["--rise", "0.25"], "at least 1. It is a percentage"),
        (["--rise", "25%"], "“25%”: it should be a plain number. It is a percentage"),
        (["--arl0", "0.05"], "per false alarm, not a probability"),
        (["--min-cases", "2000000"], "at most 1,000,000."),
    ],
)
def test_bad_input_exits_with_2_and_a_message(file, flags, message):
    outcome = run("monitor", file, *flags)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr


def test_the_simulated_example_says_so():
    assert "simulated" in run("monitor", "--example", "sao-paulo", "--charts", "LR").stdout


@pytest.mark.parametrize(
    "name", ["rio_respiratory_admissions", "nyc_ed_respiratory_65plus", "puerto_rico_deaths"]
)
def test_real_series_run(name):
    outcome = run("monitor", shared_file(f"data/series/{name}.csv"), "--format", "json")
    charts = json.loads(outcome.stdout)["charts"]
    assert [len(chart["values"]) for chart in charts.values()] == [365] * 7
