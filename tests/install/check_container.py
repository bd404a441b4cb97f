"""The Dockerfile's own install, start and health commands work for its unprivileged user."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pytest

from tests.install.dockerfile import Image, build
from tests.install.serving import assert_example_is_drawn, free_port, serving

# Stands in for the base image's. One under root's home would be closed to the image's user.
SYSTEM_PYTHON = Path("/usr/bin/python3")


@pytest.fixture(scope="module")
def image() -> Iterator[Image]:
    if os.geteuid() != 0:
        pytest.skip("needs root, to change to the image's user")
    # Not tmp_path, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="tocsin-image-") as folder:
        Path(folder).chmod(0o755)
        yield build(Path(folder), SYSTEM_PYTHON, free_port())


def test_the_user_can_write_only_to_the_data_folder(image: Image) -> None:
    command = ["find", str(image.root), "-writable", "-prune", "-print"]
    found = subprocess.check_output(command, text=True, **image.as_container())
    assert found.splitlines() == [image.env["TOCSIN_DATA_DIR"]]
    assert Path(image.env["HOME"]).is_relative_to(image.root)


def test_the_start_command_serves_the_example_once_set_up(image: Image, tmp_path: Path) -> None:
    printed = tmp_path / "printed"
    with (
        printed.open("w") as output,
        serving(image.command, image.port, stdout=output, **image.as_container()),
    ):
        assert subprocess.call(image.health_check, **image.as_container()) == 0
        assert_example_is_drawn(image.port, re.findall(r"/set-up\S+", printed.read_text())[0])


def test_the_health_check_fails_without_a_server(image: Image) -> None:
    check = subprocess.run(image.health_check, capture_output=True, **image.as_container())
    assert check.returncode == 1
    assert b"Connection refused" in check.stderr
