"""Reads an upload once for each set of options, and deletes it if it may be a list of cases.

Outcomes are files beside the upload, not rows of the job cache: SQLite leaves what it deletes in
its free pages, and a problem's text can quote a cell.
"""

import hashlib
import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

import tocsin
from tocsin_app.faults import UNEXPECTED, log_fault
from tocsin_app.store.jobs import Report
from tocsin_app.store.uploads import Uploads


@dataclass(frozen=True)
class ReadAttempt:
    """Counts; or problems; or neither, if the file is no longer here to be read."""

    counts: tocsin.Counts | None = None
    reading: tocsin.Reading = field(default_factory=tocsin.Reading)
    problems: tuple[str, ...] = ()

    @property
    def needs_file(self) -> bool:
        return self.counts is None and not self.problems


def read_file(path: Path, options: tocsin.ReadOptions, report: Report) -> ReadAttempt:
    try:
        report(0, "Reading the file")
        with path.open("rb") as file:
            # Never as keywords, of which `population` may name a path on this server.
            counts = tocsin.read(file, options=options, progress=report)
    except FileNotFoundError:
        return ReadAttempt()
    except tocsin.InputError as error:
        return ReadAttempt(None, error.reading or tocsin.Reading(), error.problems)
    except Exception as error:
        log_fault("Reading failed", error)
        return ReadAttempt(problems=(UNEXPECTED,))
    return ReadAttempt(counts, counts.reading)


@dataclass(frozen=True)
class UploadReading:
    uploads: Uploads
    path: Path
    options: tocsin.ReadOptions
    key: str  # of the upload, the options and the code

    def kept(self) -> ReadAttempt | None:
        """None if the file has yet to be read."""
        present = self.path.exists()  # asked first: the attempt is stored before the file goes
        if (stored := self.uploads.recall(self.path, self._name)) is not None:
            return cast(ReadAttempt, pickle.loads(stored))
        return None if present else ReadAttempt()

    def run(self, report: Report) -> ReadAttempt:
        attempt = ReadAttempt()
        try:
            attempt = read_file(self.path, self.options, report)
            if not attempt.needs_file:
                brief = bool(attempt.problems)
                self.uploads.remember(self.path, self._name, pickle.dumps(attempt), brief=brief)
            return attempt
        finally:  # also when the reading is abandoned
            self.uploads.mark_read(self.path, keep=attempt.reading.layout not in (None, "cases"))

    @property
    def _name(self) -> str:
        return hashlib.sha256(self.key.encode()).hexdigest()[:24]
