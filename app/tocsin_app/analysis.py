"""From a selection to its analysis: find the file, read it, monitor it, and keep the outcome."""

import hashlib
import json
import logging
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import tocsin
from tocsin_app.examples import EXAMPLES
from tocsin_app.selection import Selection, Upload
from tocsin_app.store.jobs import Jobs, Progress, Report
from tocsin_app.store.uploads import LIFETIME_HOURS, Uploads

log = logging.getLogger(__name__)

UNEXPECTED = "Tocsin could not finish this. The fault is in the server's log."
GONE = (
    "This upload is not available. Uploads belong to the browser that sent them and are deleted "
    f"after {LIFETIME_HOURS} hours. Upload the file again."
)


@dataclass(frozen=True)
class Dataset:
    title: str
    description: str = ""
    credit: str = ""
    simulated: bool = False


@dataclass(frozen=True)
class Analysis:
    """As far as the work got: there is a result, or there are problems."""

    dataset: Dataset
    columns: tuple[str, ...] = ()
    counts: tocsin.Counts | None = None
    result: tocsin.Result | None = None
    problems: tuple[str, ...] = ()


@dataclass(frozen=True)
class Analyses:
    uploads: Uploads
    jobs: Jobs[Analysis]

    def poll(self, selection: Selection, owner: str) -> Analysis | Progress:
        """The analysis, or how far it has got."""
        if (path := self._locate(selection, owner)) is None:
            return Analysis(describe(selection), problems=(GONE,))
        return self.jobs.poll(_key(path, selection), partial(analyse, path, selection))

    def compute(self, selection: Selection, owner: str = "") -> Analysis:
        """The analysis, however long it takes."""
        if (path := self._locate(selection, owner)) is None:
            return Analysis(describe(selection), problems=(GONE,))
        return self.jobs.compute(_key(path, selection), partial(analyse, path, selection))

    def sweep(self) -> None:
        self.uploads.sweep()
        self.jobs.sweep()

    def _locate(self, selection: Selection, owner: str) -> Path | None:
        # Comes before every look at the cache, so only a file's owner reaches its results.
        if isinstance(selection.source, Upload):
            return self.uploads.find(owner, selection.source.token)
        return EXAMPLES[selection.source].path


def describe(selection: Selection) -> Dataset:
    if isinstance(selection.source, Upload):
        return Dataset(selection.source.name)
    example = EXAMPLES[selection.source]
    return Dataset(example.title, example.description, example.source, example.simulated)


def analyse(path: Path, selection: Selection, report: Report) -> Analysis:
    analysis = Analysis(describe(selection))
    chosen = selection.columns.get
    try:
        report(0, "Reading the file")
        counts = tocsin.read(
            path, date=chosen("date"), count=chosen("count"), population=chosen("population")
        )
        analysis = replace(analysis, counts=counts, columns=counts.reading.columns)
        settings = tocsin.Settings.of(**selection.options)
        return replace(analysis, result=tocsin.monitor(counts, settings=settings, progress=report))
    except tocsin.InputError as error:
        return replace(analysis, problems=error.problems, columns=analysis.columns or error.columns)
    except Exception:
        log.exception("The analysis failed")
        return replace(analysis, problems=(UNEXPECTED,))


def _key(path: Path, selection: Selection) -> str:
    chosen = selection.model_dump(mode="json", include={"source", "columns", "options"})
    parts = [_code_version(), str(path), path.stat().st_mtime_ns, chosen]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@cache
def _code_version() -> int:
    """Changes with the installed code, so that no cached result outlives an upgrade."""
    packages = Path(tocsin.__file__).parent, Path(__file__).parent
    return max(file.stat().st_mtime_ns for folder in packages for file in folder.rglob("*.py"))
