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
class Outcome:
    """Counts; or problems; or neither, if the file is no longer here to be read."""

    counts: tocsin.Counts | None = None
    reading: tocsin.Reading = field(default_factory=tocsin.Reading)
    problems: tuple[str, ...] = ()

    @property
    def needs_file(self) -> bool:
        return self.counts is None and not self.problems


def read_file(path: Path, options: tocsin.ReadOptions, report: Report) -> Outcome:
    try:
        report(0, "Reading the file")
        with path.open("rb") as file:
            # Never as keywords, of which `population` may name a path on this server.
            counts = tocsin.read(file, options=options, progress=report)
    except FileNotFoundError:
        return Outcome()
    except tocsin.InputError as error:
        return Outcome(None, error.reading or tocsin.Reading(), error.problems)
    except Exception as error:
        log_fault("Reading failed", error)
        return Outcome(problems=(UNEXPECTED,))
    return Outcome(counts, counts.reading)


@dataclass(frozen=True)
class UploadReading:
    uploads: Uploads
    path: Path
    options: tocsin.ReadOptions
    key: str  # of the upload, the options and the code

    def kept(self) -> Outcome | None:
        """None if the file has yet to be read."""
        present = self.path.exists()  # asked first: the outcome is stored before the file goes
        if (stored := self.uploads.recall(self.path, self._name)) is not None:
            return cast(Outcome, pickle.loads(stored))
        return None if present else Outcome()

    def run(self, report: Report) -> Outcome:
        outcome = Outcome()
        try:
            outcome = read_file(self.path, self.options, report)
            if not outcome.needs_file:
                brief = bool(outcome.problems)
                self.uploads.remember(self.path, self._name, pickle.dumps(outcome), brief=brief)
            return outcome
        finally:  # also when the reading is abandoned
            self.uploads.mark_read(self.path, keep=outcome.reading.layout not in (None, "cases"))

    @property
    def _name(self) -> str:
        return hashlib.sha256(self.key.encode()).hexdigest()[:24]
