"""What went into an analysis, for a report to list: its fits and its counts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

import tocsin
from tocsin.baseline.terms import BORROWED_SEASON
from tocsin.monitoring.result import workings
from tocsin.regions.result import system_workings
from tocsin.subject import Subject, as_of, stages_by_series, whole_scope
from tocsin_app.assessments import assessment_of, mark_of, state_of
from tocsin_app.monitors import staleness


@dataclass(frozen=True)
class Fit:
    series: str
    applies_from: date
    start: date
    end: date
    baseline: tocsin.Baseline
    designs: Mapping[str, tocsin.Design]


def fits(subject: Subject) -> Iterator[Fit]:
    ahead = whole_scope(subject).series.extended(1)
    ends: dict[int, date] = {}
    for name, own in stages_by_series(subject).items():
        for stage in own:
            start, stop = stage.rows.start, stage.rows.stop
            if stop not in ends:
                ends[stop] = subject.frequency.last_day(ahead.day(stop - 1))
            days = ahead.day(stage.first), ahead.day(start), ends[stop]
            yield Fit(name, *days, stage.baseline, stage.designs)


def mark(subject: Subject) -> str:
    """Its assessment, as a reader of today should take it."""
    stale = bool(staleness(as_of(subject), subject.frequency))
    return mark_of(assessment_of(subject), state_of(subject), stale=stale)


def upgraded_from(subject: Subject) -> date | None:
    """When a saved monitor that began with the static model took up the auto model."""
    every = list(fits(subject))
    if subject.settings.model != "auto" or all(fit.baseline.level for fit in every):
        return None
    return min((fit.applies_from for fit in every if fit.baseline.level), default=None)


def is_one_of_many(subject: Subject) -> bool:
    """A group taken out of `Regions`, whose thresholds depend on the other groups."""
    return isinstance(subject, tocsin.Result) and workings(subject).scope.lean_error is not None


def counts(subject: Subject) -> pd.DataFrame:
    """Date, group if there are any, count, and whatever else the model was given."""
    if isinstance(subject, tocsin.Regions):
        return _grouped_counts(subject)
    series = workings(subject).scope.series
    columns = {"count": series.counts, "population": series.population, **series.covariates}
    columns.pop(BORROWED_SEASON, None)
    frame = pd.DataFrame(
        {"date": series.dates.astype("datetime64[s]")}
        | {name: values for name, values in columns.items() if values is not None}
    )
    if subject.settings.model != "logit" or series.lags is None or np.isnan(series.lags[0]).all():
        return frame
    # The logit model also looks at the two periods before its baseline.
    step = {"daily": "D", "weekly": "7D", "monthly": "MS"}[subject.frequency]
    days = pd.date_range(end=series.day(0), periods=3, freq=step, unit="s")[:2]
    before = pd.DataFrame({"date": days, "count": series.lags[0, ::-1]})
    return pd.concat([before, frame], ignore_index=True)


def _grouped_counts(regions: tocsin.Regions) -> pd.DataFrame:
    plan = system_workings(regions).plan
    given, frame = plan.counts, plan.counts.frame
    if not plan.options.neighbours:
        return frame
    # On each group's first row alone: the reader averages them, which would move the last digit.
    places = np.full((len(frame), 2), np.nan)
    places[:: len(given.dates)] = [
        plan.geography.coordinates.get(name, (np.nan, np.nan)) for name in given.groups
    ]
    return frame.assign(latitude=places[:, 0], longitude=places[:, 1])
