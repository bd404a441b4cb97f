"""A copy of the whole store, and back."""

import sqlite3
from contextlib import closing
from pathlib import Path

from tocsin_app.store.database import PATIENCE_SECONDS, Database, StoreError, now, require_known

_WORTH_KEEPING = ("monitors", "users", "recipients")


def back_up(store: Path, target: Path) -> None:
    """A consistent copy, also while others write. It replaces `target` only when whole."""
    if target.resolve() == store.resolve():
        raise StoreError("A backup cannot replace the store itself. Name another file.")
    partial = target.with_name(f"{target.name}.partial")
    try:
        if not store.is_file() or _is_empty(store):
            raise StoreError(
                f"The store in {store.parent.parent} holds nothing, so no backup was written. "
                "Check TOCSIN_DATA_DIR."
            )
        partial.unlink(missing_ok=True)
        partial.touch(0o600)
        _copy(store, partial, journal="DELETE")
        _check(partial)
        partial.replace(target)
    except (sqlite3.Error, OSError) as error:
        raise StoreError(f"The backup could not be written: {error}.") from None


def restore(store: Path, backup: Path) -> Path | None:
    """Replaces everything, once the backup has been found whole and of a known format.

    A store that cannot be used is first moved aside, and its new path returned.
    """
    try:
        _check(backup)
        aside = None if _is_sound(store) else _move_aside(store)
        _copy(backup, store, journal="WAL")
    except (sqlite3.Error, OSError) as error:
        raise StoreError(f"That backup cannot be restored: {error}. Choose another.") from None
    Database(store)  # migrates it
    return aside


def _is_empty(store: Path) -> bool:
    with closing(sqlite3.connect(store, timeout=PATIENCE_SECONDS)) as file:
        return not any(file.execute(f"SELECT 1 FROM {name}").fetchone() for name in _WORTH_KEEPING)


def _check(path: Path) -> None:
    address = f"{path.resolve().as_uri()}?mode=ro"
    with closing(sqlite3.connect(address, uri=True, timeout=PATIENCE_SECONDS)) as file:
        version = file.execute("SELECT version_num FROM alembic_version").fetchone()[0]
        if file.execute("PRAGMA integrity_check").fetchone()[0] != "ok":
            raise sqlite3.DatabaseError("it is damaged")
    require_known(version)


def _is_sound(store: Path) -> bool:
    try:
        _check(store)
    except (sqlite3.Error, StoreError):
        return not store.exists()
    return True


def _move_aside(store: Path) -> Path:
    aside = store.with_stem(f"{store.stem}-set-aside-{now():%Y%m%d-%H%M%S}")
    for ending in ("-wal", "-shm", ""):
        if (part := Path(f"{store}{ending}")).exists():
            part.rename(f"{aside}{ending}")
    return aside


def _copy(source: Path, target: Path, journal: str) -> None:
    with (
        closing(sqlite3.connect(source, timeout=PATIENCE_SECONDS)) as old,
        closing(sqlite3.connect(target, timeout=PATIENCE_SECONDS)) as new,
    ):
        old.backup(new)
        new.execute(f"PRAGMA journal_mode = {journal}")
