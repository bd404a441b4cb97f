import json

import pytest
from typer.testing import CliRunner

import tocsin
from tocsin_app.cli import app
from tocsin_app.examples import EXAMPLES

FILE = str(EXAMPLES["late-reports"].path)


def nowcast(*words):
    return CliRunner().invoke(app, ["nowcast", *words], catch_exceptions=False)


def test_it_gives_the_librarys_numbers():
    flags = ["--reported", "reported", "--as-of", "2024-03-01", "--window", "7"]
    found = json.loads(nowcast(FILE, *flags, "--format", "json").stdout)
    assert (
        found == tocsin.nowcast(tocsin.read(FILE, reported="reported"), "2024-03-01", 7).to_dict()
    )


def test_the_example_is_called_simulated():
    outcome = nowcast("--example", "late-reports", "--format", "csv")
    assert outcome.stdout.startswith("date,observed,estimate,lower,upper")
    assert "(simulated)" in outcome.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--example", "puerto-rico"], "no dates of report"),
        (["--example", "late-reports", "--as-of", "2030-01-01"], "no nowcast as of"),
        (["--example", "late-reports", "--as-of", "soon"], "soon"),
        (["--example", "late-reports", "--window", "0"], "window"),
    ],
)
def test_bad_input_is_explained(words, message):
    outcome = nowcast(*words)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message in outcome.stderr
