import json

import pytest

from tests.cli.test_monitor_command import run

RATES = ("--usual", 0.2, "--changed", 0.3, "--positives", 3)


def test_a_file_and_typed_values_give_the_same_chart(tmp_path):
    (file := tmp_path / "births.csv").write_text("month,negatives\n1,5\n2,0\n", encoding="utf-16")
    typed = run("proportions", "--values", "5 0", *RATES, "--format", "csv").stdout
    assert typed == run("proportions", file, *RATES, "--format", "csv").stdout
    assert typed.splitlines()[2].endswith("True")
    assert "Alarm at set 2" in run("proportions", file, *RATES).stdout


def test_a_start_from_a_previous_chart():
    answer = run("proportions", "--values", "9", *RATES, "--start", 4.5, "--format", "json")
    assert json.loads(answer.stdout)["last_value"] == pytest.approx(4.609, abs=1e-3)


def test_the_calculator():
    flags = ("calculator", "--mean", 4, "--changed-mean", 6, "--k", 5, "--h", 10)
    assert "421.65" in run(*flags).stdout
    assert json.loads(run(*flags, "--format", "json").stdout)["arl0"] == pytest.approx(421.6501)


def test_the_calculator_needs_both_means():
    answer = run("calculator", "--mean", 4)
    assert answer.exit_code == 2
    assert "--changed-mean" in answer.stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), "either a file"),
        (("--values", "3"), "both proportions"),
        (("no-such.csv", *RATES), "cannot be read"),
    ],
)
def test_bad_input_exits_with_a_remedy(flags, words):
    answer = run("proportions", *flags)
    assert answer.exit_code == 2
    assert words in answer.stderr
