import pytest

from tests.cli.test_monitor_command import run
from tests.simulated import seasonal_frame


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TOCSIN_DATA_DIR", str(tmp_path / "store"))


def test_each_command_says_what_it_did():
    seasonal_frame(days=800).to_csv("counts.csv", index=False)
    run("save", "Ward", "counts.csv", "--charts", "LR", "--calibration", "independent")
    for command, said in {
        ("export", "Ward", "ward.zip"): "Exported Ward to ward.zip.",
        ("backup", "copy.sqlite"): "Backed up the store to copy.sqlite.",
    }.items():
        assert run(*command).stdout == f"{said}\n"
        assert run(*command).stdout == f"{said} The file that was there has been replaced.\n"
    assert run("delete", "Ward", "--yes").stdout == "Deleted Ward and its record.\n"
    assert run("restore", "copy.sqlite", "--yes").stdout == "Restored the store from copy.sqlite.\n"
    assert run("monitors").stdout.startswith("Ward: ")


def test_an_unknown_monitor_leads_to_the_list():
    outcome = run("export", "Ward", "ward.zip")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert "`tocsin monitors`" in outcome.stderr


def test_a_static_monitor_is_upgraded_and_takes_a_new_level():
    seasonal_frame(days=800).to_csv("counts.csv", index=False)
    run("save", "Ward", "counts.csv", "--charts", "LR", "--model", "static")
    assert "to the auto model, from 11 March 2020 on" in run("upgrade", "Ward").stdout
    assert "new level from 11 March 2020" in run("new-level", "Ward", "2020-03-11").stdout
    assert run("new-level", "Ward", "2020-03-11").exit_code == 2
    assert '"assessment": "' in run("monitors", "--format", "json").stdout
