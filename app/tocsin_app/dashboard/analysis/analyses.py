"""From a selection to its analysis: find the file, read it, monitor it, and keep the outcome."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import tocsin
from tocsin.regions.geography import map_for
from tocsin_app.dashboard.analysis import cache_keys
from tocsin_app.dashboard.analysis.opening import Openings, Record
from tocsin_app.dashboard.analysis.result import (
    Analysis,
    Dataset,
    PageTask,
    as_read,
    attempt,
    describe,
    monitored,
    total_of,
    with_region,
)
from tocsin_app.dashboard.analysis.selection import Saved, Selection, Upload
from tocsin_app.examples import EXAMPLES
from tocsin_app.monitors import Monitors
from tocsin_app.store.database import Database
from tocsin_app.store.jobs import Jobs, Progress, Report
from tocsin_app.store.readings import ReadAttempt, UploadReading, read_file
from tocsin_app.store.recent import Recent
from tocsin_app.store.uploads import LIFETIME_HOURS, Uploads

GONE = (
    "This upload is not available. Uploads belong to the browser that sent them and are deleted "
    f"after {LIFETIME_HOURS} hours. Upload the file again."
)
MAP_GONE = "The map is no longer here. Upload it again, or remove it, on the Regions page."
_QUICK_GROUPS = 50


@dataclass(frozen=True)
class Analyses:
    uploads: Uploads
    jobs: Jobs[Any]
    database: Database
    recent: Recent = field(default_factory=Recent)  # grouped counts, and their regions
    openings: Openings = field(default_factory=Openings)

    def poll(self, selection: Selection, owner: str, *, brief: bool = False) -> Analysis | Progress:
        """The analysis, or how far it has got. A brief one leaves many groups unmonitored."""
        return self._analyse(selection, owner, wait=False, brief=brief)

    def compute(self, selection: Selection, owner: str = "", *, brief: bool = False) -> Analysis:
        """The analysis, however long it takes."""
        return cast(Analysis, self._analyse(selection, owner, wait=True, brief=brief))

    def job(
        self,
        selection: Selection,
        owner: str,
        analysis: Analysis,
        task: PageTask,
        choices: Mapping[str, Any],
    ) -> tuple[str, Callable[[Report], object]]:
        """A task's key and work, for `jobs.poll` or `jobs.compute`."""
        used = {name: choices[name] for name in task.uses}
        name = f"{task.work.__module__}.{task.work.__qualname__}"
        more = analysis.record.key if analysis.record else cache_keys.grouping(selection)
        key = cache_keys.of_analysis(self._locate(selection, owner), selection, name, used, more)
        return key, partial(task.run, analysis, used)

    def sweep(self) -> None:
        self.uploads.sweep()
        self.jobs.sweep()
        self.recent.sweep()
        self.openings.sweep()

    def _analyse(
        self, selection: Selection, owner: str, *, wait: bool, brief: bool
    ) -> Analysis | Progress:
        if isinstance(selection.source, Saved):
            return self._of_saved(selection.source, selection.region, wait=wait)
        if (path := self._locate(selection, owner)) is None:
            return Analysis(describe(selection), problems=(GONE,))
        read_key = cache_keys.digest(
            path, selection, selection.reading, selection.options.get("covariates")
        )
        outcome = self.recent.get(read_key) or self._read(path, selection, wait=wait)
        if isinstance(outcome, Progress):
            return outcome
        analysis = as_read(selection, outcome)
        if outcome.counts is None:  # these problems quote cells, so they stay out of the cache
            return analysis
        if groups := outcome.counts.groups:
            self.recent.keep(read_key, outcome)
            if brief and len(groups) > _QUICK_GROUPS:
                return analysis
            return self._of_groups(analysis, path, selection, owner, wait=wait)
        run = self.jobs.compute if wait else self.jobs.poll
        found = run(
            cache_keys.of_analysis(path, selection), partial(monitored, outcome.counts, selection)
        )
        return found if isinstance(found, Progress) else replace(analysis, **found)

    def _of_groups(
        self, analysis: Analysis, path: Path, selection: Selection, owner: str, *, wait: bool
    ) -> Analysis | Progress:
        assert analysis.counts is not None
        map_path = None
        if selection.map is not None:
            analysis = replace(analysis, map_name=selection.map.name)
            if (map_path := self.uploads.find(owner, selection.map.token)) is None:
                return replace(analysis, problems=(MAP_GONE,))
        key = cache_keys.of_analysis(path, selection, selection.group_choices(), str(map_path))
        if (found := self.recent.get(key)) is None:
            run = self.jobs.compute if wait else self.jobs.poll
            found = run(key, partial(self._monitor_groups, analysis, selection, map_path))
        if isinstance(found, Progress):
            return found
        if "regions" in found:
            self.recent.keep(key, found)
        return with_region(replace(analysis, **found), selection.region)

    def _of_saved(self, source: Saved, region: str | None, *, wait: bool) -> Analysis | Progress:
        """The caller has checked the right to view."""
        monitors = Monitors(self.database)
        try:
            record = Record(monitors, monitors.assessed(monitors.summary(source.monitor)))
            opened = self.openings.get(record, None if wait else self.jobs)
        except tocsin.InputError as error:
            return Analysis(Dataset(source.monitor), problems=error.problems, unopened=True)
        if isinstance(opened, Progress):
            return opened
        summary, result = opened.summary, opened.result
        dataset = Dataset(
            summary.name,
            f"A saved monitor{' of simulated data' * summary.simulated}.",
            simulated=summary.simulated,
            is_live=True,
            is_saved=True,
            provisional_from=summary.provisional_from,
        )
        analysis = Analysis(dataset, counts=opened.counts, settings=result.settings, record=record)
        if isinstance(result, tocsin.Result):
            return replace(analysis, result=result)
        return with_region(replace(analysis, regions=result, total=total_of(result)), region)

    def _monitor_groups(
        self, analysis: Analysis, selection: Selection, map_path: Path | None, report: Report
    ) -> dict[str, Any]:
        def work(settings: tocsin.Settings) -> dict[str, Any]:
            assert analysis.counts is not None
            geography = None
            if map_path is not None:
                report(0, "Reading the map")
                geography = map_for(map_path, analysis.counts)
                self.uploads.mark_read(map_path, keep=True)  # anything but a map soon expires
            regions = tocsin.monitor_groups(
                analysis.counts,
                settings=settings,
                geography=geography,
                progress=report,
                **selection.group_choices(),
            )
            return {"regions": regions, "total": total_of(regions)}

        return attempt(selection, work)

    def _read(self, path: Path, selection: Selection, *, wait: bool) -> ReadAttempt | Progress:
        try:
            options = selection.read_options()
        except tocsin.InputError as error:
            return ReadAttempt(problems=error.problems)
        key = cache_keys.digest(path, selection, options.model_dump(mode="json"))
        if not isinstance(selection.source, Upload):
            run = self.jobs.compute if wait else self.jobs.poll
            return cast(ReadAttempt | Progress, run(key, partial(read_file, path, options)))
        reading = UploadReading(self.uploads, path, options, key)
        if wait:
            return reading.kept() or reading.run(lambda done, message: None)
        return cast(ReadAttempt | Progress, self.jobs.poll(key, reading.run, kept=reading.kept))

    def _locate(self, selection: Selection, owner: str) -> Path | None:
        # Comes before every look at the cache, so only a file's owner reaches its results.
        if isinstance(selection.source, Upload):
            return self.uploads.find(owner, selection.source.token)
        return None if isinstance(selection.source, Saved) else EXAMPLES[selection.source].path
