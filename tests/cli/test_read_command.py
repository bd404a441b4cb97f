import pytest
from typer.testing import CliRunner

import tocsin
from tocsin_app.cli import app
from tocsin_app.cli.source_flags import SourceFlags

REGIONS = "day,region,cases\n" + "".join(
    f"2024-01-0{day},{region},{'' if (day, count) == (2, 7) else count + day}\n"
    for day in (1, 2, 3)
    for region, count in [("=1+1", 7), ("North", 20), ("South", 50)]
)


def read(*flags):
    return CliRunner().invoke(app, ["read", "-", *flags], input=REGIONS, catch_exceptions=False)


def test_counts_go_to_standard_output_and_the_rest_to_standard_error():
    outcome = read("--group", "region", "--where", "region==1+1", "--where", "region=North")
    lines = outcome.stdout.splitlines()
    assert (lines[0], len(lines)) == ("date,group,count", 7)
    assert {"2024-01-01,'=1+1,8", "2024-01-02,'=1+1,", "2024-01-03,North,23"} <= set(lines)
    for fact in ["“cases”", "1 Jan 2024 to 3 Jan 2024", "84 cases", "1 unknown count"]:
        assert fact in outcome.stderr


def test_every_read_option_has_a_flag():
    flags = {*SourceFlags.__dataclass_fields__, "covariates"}
    assert set(tocsin.ReadOptions.model_fields) <= flags


def test_the_population_is_a_number_or_a_file(tmp_path):
    (tmp_path / "people.csv").write_text("year,population\n2023,1000\n2024,2000\n")
    assert "As given" in read("--population", "5000").stderr
    assert "interpolated" in read("--population", str(tmp_path / "people.csv")).stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--where", "North"], "--where Region=North"),
        (["--blank", "seven"], "blank cannot be “seven”"),
        (["--population", "9", "--no-population"], "not both"),
    ],
)
def test_a_bad_flag_is_explained(flags, message):
    outcome = read(*flags)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
