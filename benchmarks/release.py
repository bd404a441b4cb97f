"""Run a benchmark's function in a new process, with today's library or the first release's."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks.report import CHECKOUT

RELEASE = "075fb26"


@contextmanager
def libraries() -> Iterator[dict[str, Path]]:
    """The folder that holds each, by its name in a table. The release's comes from git."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["git", "-C", str(CHECKOUT), "archive", RELEASE, "core"]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield {"Tocsin": CHECKOUT / "core", "The first release": Path(folder) / "core"}


def call(library: Path, module: str, function: str, *arguments: object) -> Any:
    """The arguments and the result go as JSON."""
    path = os.pathsep.join(map(str, (library, CHECKOUT)))
    command = [sys.executable, "-m", __name__, module, function, json.dumps(arguments)]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": path}, stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout)


if __name__ == "__main__":
    module, function, arguments = sys.argv[1:]
    print(json.dumps(getattr(import_module(module), function)(*json.loads(arguments))))
