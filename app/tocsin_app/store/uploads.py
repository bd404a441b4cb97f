"""Temporary uploads, each reachable only by the browser that sent it."""

import hashlib
import os
import secrets
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from tocsin.reading.limits import FILE_BYTES, MEGABYTE

LIFETIME_HOURS = 12
BRIEF_MINUTES = 5  # for what may hold cells of a list of cases
_READ = ".read"  # marks an upload as read, and stands for it once it is deleted


class UploadRefusedError(Exception):
    """The file was not kept. The message is for the user."""


@dataclass(frozen=True)
class Uploads:
    folder: Path
    max_file_bytes: int = FILE_BYTES
    max_total_bytes: int = 8 * FILE_BYTES
    lifetime_seconds: float = LIFETIME_HOURS * 3600
    brief_seconds: float = BRIEF_MINUTES * 60

    def save(self, owner: str, stream: IO[bytes], announced_bytes: int = 0) -> str:
        """Copy a stream to disk a piece at a time, and return the token that finds it again."""
        room = self.max_total_bytes - self.sweep()
        self._check_size(announced_bytes, room)
        token = secrets.token_urlsafe(16)
        path = self._path(owner, token)
        try:
            with path.open("xb") as file:
                while piece := stream.read(MEGABYTE):
                    self._check_size(file.tell() + len(piece), room)
                    file.write(piece)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        self._sweep_soon()
        return token

    def find(self, owner: str, token: str) -> Path | None:
        """Where a live upload is, or was until it had been read."""
        path = self._path(owner, token)
        return None if self._sent(path) is None else path

    def mark_read(self, path: Path, *, keep: bool) -> None:
        if (sent := self._sent(path)) is not None:
            self._write(path.with_suffix(_READ), b"", sent)
        if not keep:
            with suppress(PermissionError):  # on Windows another reader has it, and will delete it
                path.unlink(missing_ok=True)

    def remember(self, path: Path, name: str, content: bytes, *, brief: bool) -> None:
        """Keep something about an upload for as long as the upload lasts, or only briefly."""
        if (sent := self._sent(path)) is None:
            return
        nearly_expired = time.time() - self.lifetime_seconds + self.brief_seconds
        self._write(path.with_suffix(f".{name}"), content, nearly_expired if brief else sent)
        if brief:
            self._sweep_soon()

    def recall(self, path: Path, name: str) -> bytes | None:
        kept = path.with_suffix(f".{name}")
        try:
            return None if self._expired(kept.stat().st_mtime) else kept.read_bytes()
        except FileNotFoundError:
            return None

    def sweep(self) -> int:
        """Delete expired uploads, and return the bytes that the rest take."""
        used = 0
        for path in self.folder.iterdir():
            with suppress(FileNotFoundError, PermissionError):  # another worker may be at it
                status = path.stat()
                unread = not path.suffix and not path.with_suffix(_READ).exists()
                forsaken = unread and time.time() - status.st_mtime > self.brief_seconds
                if forsaken or self._expired(status.st_mtime):
                    path.unlink()
                else:
                    used += status.st_size
        return used

    def _sweep_soon(self) -> None:
        """An idle server gets no request that would sweep."""

        def sweep() -> None:
            with suppress(FileNotFoundError):
                self.sweep()

        timer = threading.Timer(self.brief_seconds + 1, sweep)
        timer.daemon = True
        timer.start()

    def _sent(self, path: Path) -> float | None:
        for each in (path, path.with_suffix(_READ)):
            with suppress(FileNotFoundError):
                sent = each.stat().st_mtime
                return None if self._expired(sent) else sent
        return None

    def _write(self, path: Path, content: bytes, modified: float) -> None:
        draft = path.with_suffix(f".draft-{secrets.token_hex(8)}")  # so that none reads a part
        draft.write_bytes(content)
        os.utime(draft, (modified, modified))
        draft.replace(path)

    def _path(self, owner: str, token: str) -> Path:
        # The name needs both secrets, so a token is useless in any other browser.
        return self.folder / hashlib.sha256(f"{owner}/{token}".encode()).hexdigest()

    def _expired(self, modified: float) -> bool:
        return time.time() - modified > self.lifetime_seconds

    def _check_size(self, size: int, room: int) -> None:
        if size > self.max_file_bytes:
            raise UploadRefusedError(
                f"The file is larger than the limit of {self.max_file_bytes / MEGABYTE:g} MB."
            )
        if size > room:
            raise UploadRefusedError("The server has no room for more uploads. Try again later.")
