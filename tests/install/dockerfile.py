"""Carries out the Dockerfile in a scratch folder, for machines with no Docker engine."""

import json
import os
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from string import Template
from typing import Any

from tests.support import CHECKOUT

_IMAGE_PATH = re.compile(r"(?<![\w/:.])/(?=(opt|src|var|nonexistent)\b)")
_ADDRESS = re.compile(r"(0\.0\.0\.0|127\.0\.0\.1):8050")


@dataclass
class Image:
    """What the instructions leave behind: files under `root`, and how to start them."""

    root: Path
    port: int
    workdir: Path
    env: dict[str, str]
    user: str = "0:0"
    command: list[str] = field(default_factory=list)
    health_check: list[str] = field(default_factory=list)

    def as_container(self) -> dict[str, Any]:
        """Options for subprocess: the image's user, folder and environment, and no more."""
        user, group = map(int, self.user.split(":"))
        return {
            "user": user,
            "group": group,
            "extra_groups": [],
            "cwd": self.workdir,
            "env": self.env,
        }


def build(root: Path, python: Path, port: int) -> Image:
    """Follows each instruction, with its paths moved under `root` and its address to loopback."""
    base = root / "bin"
    base.mkdir()
    (base / "python").symlink_to(python)
    image = Image(root, port, root, {"PATH": f"{base}:/usr/bin:/bin"})
    for line in (CHECKOUT / "Dockerfile").read_text().replace("\\\n", " ").splitlines():
        if line and not line.startswith("#"):
            moved = _ADDRESS.sub(f"127.0.0.1:{port}", _IMAGE_PATH.sub(f"{root}/", line))
            _follow(image, *moved.split(maxsplit=1))
    return image


def _follow(image: Image, instruction: str, text: str) -> None:
    match instruction:
        case "ENV":
            pairs = shlex.split(Template(text).substitute(image.env))
            image.env.update(pair.split("=", 1) for pair in pairs)
        case "WORKDIR":
            _refuse_outside_paths(image, text)
            image.workdir /= text
            image.workdir.mkdir(parents=True, exist_ok=True)
        case "COPY":
            _refuse_outside_paths(image, text)
            *sources, target = text.split()
            for source in sources:
                _copy(source, image.workdir / target)
        case "RUN":
            _refuse_outside_paths(image, text)
            # The machine's environment is kept for the build: pip finds its index through it.
            env = os.environ | image.env
            subprocess.run(text, shell=True, check=True, cwd=image.workdir, env=env, umask=0o022)
        case "USER":
            image.user = text
        case "CMD":
            image.command = json.loads(text)
        case "HEALTHCHECK":
            image.health_check = json.loads(text.partition("CMD")[2])
        case "FROM" | "EXPOSE" | "VOLUME":
            pass  # only an engine gives these a meaning
        case _:
            raise ValueError(f"this check cannot follow {instruction}")


def _refuse_outside_paths(image: Image, text: str) -> None:
    """The build runs as root on the real machine, so it must stay in the scratch folder."""
    for word in shlex.split(text):
        if word.startswith("/") and not Path(word).is_relative_to(image.root):
            raise ValueError(f"{word} is outside the scratch folder: add it to _IMAGE_PATH")


def _copy(source: str, target: Path) -> None:
    if f"!{source}" not in (CHECKOUT / ".dockerignore").read_text().splitlines():
        raise ValueError(f".dockerignore keeps {source} out of the build")
    if (CHECKOUT / source).is_dir():
        shutil.copytree(CHECKOUT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
    else:
        shutil.copy(CHECKOUT / source, target)
