import io
import json

import pandas as pd
import pytest

import tocsin
from tests.cli.test_monitor_command import run
from tests.dashboard import series

QUICK = {"charts": "JG", "model": "paper", "calibration": "independent"}
FLAGS = [word for name, value in QUICK.items() for word in (f"--{name}", value)]


@pytest.fixture
def file(tmp_path):
    columns = {"heat": [week % 11 for week in range(209)], "population": range(900, 1109)}
    return series.write(tmp_path / "weekly.csv", series.usual(209), every="7D", **columns)


def test_design_gives_the_librarys_numbers(file):
    counts = tocsin.read(file, covariates=["heat"])
    study = tocsin.design(counts, convention="first-day", covariates=["heat"], **QUICK)
    flags = ["--covariate", "heat", "--convention", "first-day", "--format", "json"]
    assert json.loads(run("design", file, *FLAGS, *flags).stdout) == study.to_dict()


def test_backtest_gives_the_librarys_numbers(file):
    counts = tocsin.read(file, covariates=["heat"], population=False)
    backtest = tocsin.backtest(counts, covariates=["heat"], **QUICK)
    command = ("backtest", file, *FLAGS, "--covariate", "heat", "--no-population")
    assert run(*command).stdout == backtest.summary() + "\n"
    table = pd.read_csv(io.StringIO(run(*command, "--format", "csv").stdout))
    assert table["promised"].tolist() == pytest.approx(backtest.to_frame()["promised"].tolist())


@pytest.mark.parametrize("name", ["design", "backtest"])
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--covariate", "rain"], "no column “rain”"),
        (["--population", "heat", "--no-population"], "not both"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(file, name, flags, message):
    outcome = run(name, file, *flags)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
