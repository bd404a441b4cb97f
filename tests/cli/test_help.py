import subprocess
import sys
from importlib.metadata import version

import pytest

from tests.cli.test_monitor_command import run


def test_the_version_is_the_packages():
    outcome = run("--version")
    assert (outcome.exit_code, outcome.stdout) == (0, f"tocsin {version('tocsin')}\n")


@pytest.mark.parametrize("command", [(), ("monitor",), ("accounts",)])
def test_help_has_a_short_flag(command):
    short = run(*command, "-h")
    assert (short.exit_code, short.stdout) == (0, run(*command, "--help").stdout)


def test_the_commands_load_nothing_heavy():
    code = "import sys, tocsin_app.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"tocsin", "numpy", "pydantic", "dash", "flask", "sqlalchemy"} & set(loaded)
