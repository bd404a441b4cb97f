"""The keys that results are kept under. Each changes with all that its result depends on."""

import hashlib
import json
from functools import cache
from pathlib import Path

import tocsin
from tocsin_app.dashboard.analysis.selection import Selection


def grouping(selection: Selection) -> object:
    return [selection.group_choices(), selection.map and selection.map.token]


def of_analysis(path: Path | None, selection: Selection, *more: object) -> str:
    chosen = selection.model_dump(mode="json", include={"reading", "options"})
    return digest(path, selection, chosen, *more)


def digest(path: Path | None, selection: Selection, *more: object) -> str:
    # An upload never changes, and may have been deleted.
    changed = path.stat().st_mtime_ns if path and isinstance(selection.source, str) else None
    parts = [_code_version(), str(path), changed, *more]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@cache
def _code_version() -> int:
    """Changes with the installed code, so that no cached result outlives an upgrade."""
    packages = Path(tocsin.__file__).parent, Path(__file__).parents[1]
    return max(file.stat().st_mtime_ns for folder in packages for file in folder.rglob("*.py"))
