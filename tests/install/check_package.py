"""Installed outside the checkout, from a wheel or a git URL, Tocsin runs its example."""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tests.install.serving import assert_example_is_drawn, free_port, serving
from tests.support import CHECKOUT


@pytest.fixture(scope="module")
def environment(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Shared by both sources, so that the dependencies are downloaded once."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True, symlinks=True)
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def program(
    request: pytest.FixtureRequest, environment: Path, tmp_path_factory: pytest.TempPathFactory
) -> str:
    if request.param == "wheel":
        # `build` makes the wheel from the source archive, which checks that too.
        dist = tmp_path_factory.mktemp("dist")
        subprocess.run([sys.executable, "-m", "build", "--outdir", dist, CHECKOUT], check=True)
        source = str(next(dist.glob("*.whl")))
    else:
        source = f"git+{CHECKOUT.as_uri()}"  # the last commit, not the work tree
    pip = [environment / "bin" / "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "tocsin"], cwd=environment, check=True)
    subprocess.run([*pip, "install", "--no-compile", source], cwd=environment, check=True)
    return str(environment / "bin" / "tocsin")


def away_from_checkout(home: Path) -> dict[str, object]:
    """Options for subprocess with no way back to the checkout, or to this user's files."""
    return {"cwd": home, "env": {"PATH": os.defpath, "HOME": str(home)}}


def test_the_example_runs_on_the_command_line(program: str, tmp_path: Path) -> None:
    command = [program, "monitor", "--example", "sao-paulo", "--format", "json"]
    charts = json.loads(subprocess.check_output(command, **away_from_checkout(tmp_path)))["charts"]
    assert [chart["alarms"][0][:7] for chart in charts.values()] == ["2011-01"] * 7


def test_the_example_runs_in_the_browser(program: str, tmp_path: Path) -> None:
    port = free_port()
    command = [program, "serve", "--host", "127.0.0.1", "--port", str(port)]
    with serving(command, port, **away_from_checkout(tmp_path)):
        assert_example_is_drawn(port)
