"""Temporary uploads, each reachable only by the browser that sent it."""

import hashlib
import secrets
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 250 * MEGABYTE
LIFETIME_HOURS = 12


class UploadRefusedError(Exception):
    """The file was not kept. The message is for the user."""


@dataclass(frozen=True)
class Uploads:
    folder: Path
    max_file_bytes: int = MAX_FILE_BYTES
    max_total_bytes: int = 8 * MAX_FILE_BYTES
    lifetime_seconds: float = LIFETIME_HOURS * 3600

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
        return token

    def find(self, owner: str, token: str) -> Path | None:
        path = self._path(owner, token)
        try:
            return None if self._expired(path.stat().st_mtime) else path
        except FileNotFoundError:
            return None

    def sweep(self) -> int:
        """Delete expired uploads, and return the bytes that the rest take."""
        used = 0
        for path in self.folder.iterdir():
            with suppress(FileNotFoundError):  # another worker may be sweeping too
                status = path.stat()
                if self._expired(status.st_mtime):
                    path.unlink()
                else:
                    used += status.st_size
        return used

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
