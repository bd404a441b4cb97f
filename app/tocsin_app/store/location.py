"""Where writable state lives."""

import os
from pathlib import Path

import platformdirs


def private_dir(name: str) -> Path:
    """A folder of the data directory that only this user can open, made if need be."""
    root = Path(os.environ.get("TOCSIN_DATA_DIR") or platformdirs.user_data_dir("tocsin", False))
    root.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder = root / name
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder.resolve()
