"""Where writable state lives."""

from pathlib import Path

import platformdirs

from tocsin_app.config import Config


def private_dir(name: str) -> Path:
    """A folder of the data directory that only this user can open, made if need be."""
    root = Config.load().data_dir or platformdirs.user_data_path("tocsin", False)
    root.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = root / name
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder.resolve()
