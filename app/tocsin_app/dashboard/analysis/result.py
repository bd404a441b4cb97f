"""An analysis as the pages get it, and the steps that fill it in."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import tocsin
from tocsin.nouns import guess_noun
from tocsin.system import system_of
from tocsin.system.grouped import lacks_total
from tocsin_app.dashboard.analysis.opening import Record
from tocsin_app.dashboard.analysis.selection import GROUP_KIND, Saved, Selection, Upload
from tocsin_app.examples import EXAMPLES
from tocsin_app.faults import UNEXPECTED, log_fault
from tocsin_app.store.jobs import Report
from tocsin_app.store.readings import ReadAttempt

NEEDS_FILE = (
    "A file that may list single cases is deleted as soon as it has been read. To read it with "
    "these choices, Tocsin needs it once more."
)


@dataclass(frozen=True)
class Dataset:
    title: str
    description: str = ""
    credit: str = ""
    simulated: bool = False
    is_live: bool = False  # its status is taken as today's, so an old one is stale
    is_saved: bool = False  # it is expected to go on, so a late one fails its check
    provisional_from: date | None = None


@dataclass(frozen=True)
class Analysis:
    """As far as the work got: there is a result, or regions, or there are problems."""

    dataset: Dataset
    reading: tocsin.Reading | None = None  # none if there was no file to read
    counts: tocsin.Counts | None = None
    result: tocsin.Result | None = None
    problems: tuple[str, ...] = ()
    settings: tocsin.Settings | None = None  # as chosen, without the defaults that a result adds
    decisions: Mapping[str, Any] = field(default_factory=dict)  # the read options, as chosen
    wanted: Upload | None = None  # the deleted file that must be sent again
    regions: tocsin.Regions | None = None  # of grouped counts
    total: str = ""  # the name of their total
    region: str = ""  # the name of the series that `result` is of
    group_kind: Any = None  # as chosen
    map_name: str | None = None
    record: Record | None = None  # of a saved monitor
    unopened: bool = False  # a saved monitor that is gone, or cannot be read

    @property
    def noun(self) -> str | None:
        """What is counted."""
        said = self.settings.counted if self.settings else None
        return said or guess_noun(self.reading.count if self.reading else ())


@dataclass(frozen=True)
class TaskFailure:
    problems: tuple[str, ...]


@dataclass(frozen=True)
class PageTask:
    """A page's own long work. It is given only the choices that it `uses`, and reruns with them."""

    work: Callable[[Analysis, Mapping[str, Any], Report], object]
    uses: tuple[str, ...] = ()

    def run(self, analysis: Analysis, choices: Mapping[str, Any], report: Report) -> object:
        try:
            return self.work(analysis, choices, report)
        except tocsin.InputError as error:
            return TaskFailure(error.problems)
        except Exception as error:
            log_fault("A page's task failed", error)
            return TaskFailure((UNEXPECTED,))


def describe(selection: Selection) -> Dataset:
    if isinstance(selection.source, Upload):
        return Dataset(selection.source.name)
    if isinstance(selection.source, Saved):
        return Dataset(selection.source.monitor)
    example = EXAMPLES[selection.source]
    return Dataset(example.title, example.description, example.source, example.simulated)


def as_read(selection: Selection, outcome: ReadAttempt) -> Analysis:
    analysis = Analysis(
        describe(selection),
        decisions=selection.reading,
        group_kind=selection.options.get(GROUP_KIND),
    )
    if outcome.needs_file and isinstance(selection.source, Upload):
        return replace(analysis, problems=(NEEDS_FILE,), wanted=selection.source)
    if outcome.counts is not None and isinstance(selection.source, Upload):
        # The panel fills in the last day as soon as any setting is edited. ISO text sorts by time.
        until = selection.options.get("until")
        is_live = not until or str(until) >= str(outcome.counts.end)
        analysis = replace(analysis, dataset=replace(analysis.dataset, is_live=is_live))
    return replace(
        analysis, reading=outcome.reading, counts=outcome.counts, problems=outcome.problems
    )


def monitored(counts: tocsin.Counts, selection: Selection, report: Report) -> dict[str, Any]:
    """The fields that monitoring adds to an analysis."""
    return attempt(
        selection,
        lambda settings: {"result": tocsin.monitor(counts, settings=settings, progress=report)},
    )


def attempt(
    selection: Selection, work: Callable[[tocsin.Settings], dict[str, Any]]
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    try:
        found["settings"] = selection.settings()
        found |= work(found["settings"])
    except tocsin.InputError as error:
        found["problems"] = error.problems
    except Exception as error:
        log_fault("The analysis failed", error)
        found["problems"] = (UNEXPECTED,)
    return found


def total_of(regions: tocsin.Regions) -> str:
    """Its name, or "" if there is none to show."""
    return system_of(regions).total or ""


def has_no_total(analysis: Analysis) -> bool:
    """Whether its groups are unlike things, even if they have yet to be monitored."""
    if analysis.regions is not None:
        return not analysis.total
    if analysis.counts is None or not analysis.counts.groups:
        return False
    return lacks_total(analysis.counts, analysis.group_kind)


def with_region(analysis: Analysis, name: str | None) -> Analysis:
    if (regions := analysis.regions) is None:
        return analysis
    if name is None or not (name in regions or name in regions.skipped):
        name = analysis.total or system_of(regions).by_urgency[0]
    return replace(analysis, region=name, result=regions.get(name))


def plain_words(text: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z0-9]+", plain.lower().removesuffix(".csv"))[:8]


def file_stem(dataset: Dataset, content: str) -> str:
    """A plain file name, which says so if the data are simulated."""
    words = plain_words(dataset.title)
    if dataset.simulated and "simulated" not in words:
        words.append("simulated")
    return "-".join(["tocsin", *words, content])
