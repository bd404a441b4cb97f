import json

import pytest
from typer.testing import CliRunner

import tocsin
from tests.simulated import AS_IN_THE_PAPER, seasonal_frame
from tocsin_app.cli import app

OPTIONS = AS_IN_THE_PAPER | {"charts": ["LR"]}


def test_each_year_is_monitored_from_the_five_before_it():
    frame = seasonal_frame(days=2400)
    frame.loc[frame["date"].dt.year == 2021, "count"] = None
    frame.loc[frame["date"] == "2024-03-05", "count"] = 200
    frame.loc[frame["date"].between("2024-04-01", "2024-04-10"), "count"] = None
    shares = []
    found = tocsin.backtest(frame, progress=lambda done, _: shares.append(done), **OPTIONS)
    assert list(found.years) == [2019, 2020, 2022, 2023, 2024]
    assert found.skipped == {
        2018: "Less than a year of counts comes before it.",
        2021: "None of its counts is known.",
    }
    alone = tocsin.monitor(frame, baseline=("2019-01-01", "2023-12-31"), **OPTIONS)
    last = found.to_dict()["years"][-1]
    assert "2024-03-05" in last["dates"]
    assert last["dates"] == alone.to_dict()["charts"]["LR"]["alarms"]
    assert last["promised"] == pytest.approx((len(alone.periods) - 10) / 500, rel=0.01)
    assert shares == sorted(shares)


def test_alarms_in_an_outbreak_are_told_from_the_rest():
    frame = seasonal_frame(days=1826)
    outbreak = frame["date"].between("2022-03-01", "2022-04-15")
    frame.loc[outbreak, "count"] *= 2
    found = tocsin.backtest(frame, **OPTIONS)
    years = {row["year"]: row for row in found.to_dict()["years"]}
    inside = sum("2022-03-01" <= day <= "2022-04-15" for day in years[2022]["dates"])
    assert years[2022]["in_outbreaks"] == inside > 10
    assert years[2019]["in_outbreaks"] == years[2020]["in_outbreaks"] == 0
    assert f"{inside} alarms in known outbreaks" in found.headline


def test_so_are_those_of_an_epidemic_that_has_not_ended():
    frame = seasonal_frame(days=1826)
    frame.loc[frame["date"] >= "2021-10-01", "count"] *= 4
    last = tocsin.backtest(frame, **OPTIONS).to_dict()["years"][-1]
    assert last["in_outbreaks"] == last["alarms"] > 10


def test_too_short_a_series_is_explained():
    with pytest.raises(tocsin.InputError, match="needs a year of counts before a 1 January"):
        tocsin.backtest(seasonal_frame(days=300))


@pytest.mark.parametrize("name", ["backtest", "design"])
def test_the_commands_give_the_librarys_numbers(name, tmp_path):
    file = tmp_path / "counts.csv"
    seasonal_frame().to_csv(file, index=False)
    expected = getattr(tocsin, name)(tocsin.read(file), **OPTIONS)
    command = [name, str(file), "--charts=LR", "--model=paper", "--calibration=independent"]
    assert json.loads(CliRunner().invoke(app, [*command, "--format=json"]).stdout) == (
        expected.to_dict()
    )
    assert CliRunner().invoke(app, command).stdout == expected.summary() + "\n"
    assert CliRunner().invoke(app, [*command, "--rise=0"]).exit_code == 2
