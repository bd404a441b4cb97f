"""From a selection to its analysis: find the file, read it, monitor it, and keep the outcome."""

import hashlib
import json
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any, cast

import tocsin
from tocsin_app.examples import EXAMPLES
from tocsin_app.selection import NO_COLUMN, Selection, Upload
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
    settings: tocsin.Settings | None = None  # as chosen, without the defaults that a result adds


@dataclass(frozen=True)
class Failure:
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Task:
    """A page's own long work. It is given only the choices that it `uses`, and reruns with them."""

    work: Callable[[Analysis, Mapping[str, Any], Report], object]
    uses: tuple[str, ...] = ()

    def run(self, analysis: Analysis, choices: Mapping[str, Any], report: Report) -> object:
        try:
            return self.work(analysis, choices, report)
        except tocsin.InputError as error:
            return Failure(error.problems)
        except Exception:
            log.exception("A page's task failed")
            return Failure((UNEXPECTED,))


@dataclass(frozen=True)
class Analyses:
    uploads: Uploads
    jobs: Jobs[Any]

    def poll(self, selection: Selection, owner: str) -> Analysis | Progress:
        """The analysis, or how far it has got."""
        if (path := self._locate(selection, owner)) is None:
            return Analysis(describe(selection), problems=(GONE,))
        work = partial(analyse, path, selection)
        return cast(Analysis | Progress, self.jobs.poll(_key(path, selection), work))

    def compute(self, selection: Selection, owner: str = "") -> Analysis:
        """The analysis, however long it takes."""
        if (path := self._locate(selection, owner)) is None:
            return Analysis(describe(selection), problems=(GONE,))
        work = partial(analyse, path, selection)
        return cast(Analysis, self.jobs.compute(_key(path, selection), work))

    def job(
        self,
        selection: Selection,
        owner: str,
        analysis: Analysis,
        task: Task,
        choices: Mapping[str, Any],
    ) -> tuple[str, Callable[[Report], object]]:
        """A task's key and work, for `jobs.poll` or `jobs.compute`."""
        used = {name: choices[name] for name in task.uses}
        name = f"{task.work.__module__}.{task.work.__qualname__}"
        key = _key(self._locate(selection, owner), selection, name, used)
        return key, partial(task.run, analysis, used)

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
    try:
        report(0, "Reading the file")
        counts = _read(path, selection)
        analysis = replace(analysis, counts=counts, columns=counts.reading.columns)
        settings = tocsin.Settings.of(**selection.options)
        analysis = replace(analysis, settings=settings)
        return replace(analysis, result=tocsin.monitor(counts, settings=settings, progress=report))
    except tocsin.InputError as error:
        return replace(analysis, problems=error.problems, columns=analysis.columns or error.columns)
    except Exception:
        log.exception("The analysis failed")
        return replace(analysis, problems=(UNEXPECTED,))


def _read(path: Path, selection: Selection) -> tocsin.Counts:
    chosen = selection.columns.get
    return tocsin.read(
        path,
        date=chosen("date"),
        count=chosen("count"),
        population=False if chosen("population") == NO_COLUMN else chosen("population"),
        covariates=tocsin.Settings.of(
            covariates=selection.options.get("covariates", ())
        ).covariates,
    )


def _key(path: Path | None, selection: Selection, *more: object) -> str:
    chosen = selection.model_dump(mode="json", include={"source", "columns", "options"})
    parts = [_code_version(), str(path), path and path.stat().st_mtime_ns, chosen, *more]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


@cache
def _code_version() -> int:
    """Changes with the installed code, so that no cached result outlives an upgrade."""
    packages = Path(tocsin.__file__).parent, Path(__file__).parent
    return max(file.stat().st_mtime_ns for folder in packages for file in folder.rglob("*.py"))
