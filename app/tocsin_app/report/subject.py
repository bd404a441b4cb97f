"""What went into an analysis, the same for one series and for many.

Only this module looks inside results: rebuilding thousands of regions to ask them is too slow.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

import tocsin
from tocsin.baseline.terms import BORROWED_SEASON

Subject = tocsin.Result | tocsin.Regions


@dataclass(frozen=True)
class Fit:
    series: str
    applies_from: date
    start: date
    end: date
    baseline: tocsin.Baseline
    designs: Mapping[str, tocsin.Design]


def fits(subject: Subject) -> Iterator[Fit]:
    if isinstance(subject, tocsin.Result):
        calendar, stages = subject._scope.series, {"": subject._stages}
    else:
        calendar = subject._plan.whole.series
        stages = {name: outcome.stages for name, outcome in subject._outcomes.items()}
    ahead = calendar.extended(1)
    ends: dict[int, date] = {}
    for name, own in stages.items():
        for stage in own:
            start, stop = stage.rows.start, stage.rows.stop
            if stop not in ends:
                ends[stop] = subject.frequency.last_day(ahead.day(stop - 1))
            days = ahead.day(stage.first), ahead.day(start), ends[stop]
            yield Fit(name, *days, stage.baseline, stage.designs)


def episodes(subject: Subject) -> list[tuple[str, tocsin.Episode]]:
    """With the series' names, the latest alarm first."""
    own = {"": subject} if isinstance(subject, tocsin.Result) else subject._outcomes
    found = [(name, episode) for name, each in own.items() for episode in each.episodes]
    return sorted(found, key=lambda pair: pair[1].last_alarm, reverse=True)


def as_of(subject: Subject) -> date:
    own = [subject] if isinstance(subject, tocsin.Result) else subject._outcomes.values()
    return max(each.status.as_of for each in own)


def group_options(regions: tocsin.Regions) -> dict[str, object]:
    return regions._plan.options.model_dump()


def is_one_of_many(subject: Subject) -> bool:
    """A group taken out of `Regions`, whose thresholds depend on the other groups."""
    return isinstance(subject, tocsin.Result) and subject._scope.lean_error is not None


def counts(subject: Subject) -> pd.DataFrame:
    """Date, group if there are any, count, and whatever else the model was given."""
    if isinstance(subject, tocsin.Regions):
        return _grouped_counts(subject)
    series = subject._scope.series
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
    given = regions._plan.counts
    frame = given.frame
    if not regions._plan.options.neighbours:
        return frame
    # On each group's first row alone: the reader averages them, which would move the last digit.
    places = np.full((len(frame), 2), np.nan)
    places[:: len(given.dates)] = [
        regions.geography.coordinates.get(name, (np.nan, np.nan)) for name in given.groups
    ]
    return frame.assign(latitude=places[:, 0], longitude=places[:, 1])
