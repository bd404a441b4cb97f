"""What went into an analysis, for a report to list: its fits and its counts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

import tocsin
from tocsin.any_result import AnyResult, fits_by_series, shared_phases
from tocsin.arrays import Ints
from tocsin.counts.arrivals import Arrivals
from tocsin.monitoring.result import workings
from tocsin.reading.dates import as_index, as_numbers
from tocsin.regions.result import system_workings
from tocsin.updates.merged_arrivals import cells_of, sums_of
from tocsin_app.verdicts import Verdict


@dataclass(frozen=True)
class Fit:
    series: str
    applies_from: date
    start: date
    end: date
    baseline: tocsin.Baseline
    designs: Mapping[str, tocsin.Design]


def fits(result: AnyResult) -> Iterator[Fit]:
    ahead = shared_phases(result).series.extended(1)
    ends: dict[int, date] = {}
    for name, own in fits_by_series(result).items():
        for fit in own:
            start, stop = fit.rows.start, fit.rows.stop
            if stop not in ends:
                ends[stop] = result.frequency.last_day(ahead.day(stop - 1))
            days = ahead.day(fit.first), ahead.day(start), ends[stop]
            yield Fit(name, *days, fit.baseline, fit.designs)


def amendments(result: AnyResult) -> list[date]:
    """The days from which a saved monitor's rules or thresholds were changed."""
    if isinstance(result, tocsin.Regions):
        changed = system_workings(result).plan.amendments
        return sorted({*changed.new_thresholds, *(day for day, _ in changed.rules)})
    phases = workings(result).phases
    return sorted({*phases.new_thresholds, *(day for day, _ in phases.rules)} - {date.min})


def upgraded_from(result: AnyResult) -> date | None:
    """When a saved monitor that began with the static model took up the auto model."""
    every = list(fits(result))
    if result.settings.model != "auto" or all(fit.baseline.level for fit in every):
        return None
    return min((fit.applies_from for fit in every if fit.baseline.level), default=None)


def is_one_of_many(result: AnyResult) -> bool:
    """A group taken out of `Regions`, whose thresholds depend on the other groups."""
    return isinstance(result, tocsin.Result) and workings(result).phases.lean_error is not None


def needs_more_than_counts(result: AnyResult) -> bool:
    """Whether a count is a batch or lacks a part, or the file's other rows cast doubt on it."""
    exposure = shared_phases(result).series.exposure
    if exposure is not None and (exposure != 1).any():
        return True
    return any(each.name == "whole" and not each.passed for each in Verdict.of(result).checks)


def counts(result: AnyResult) -> pd.DataFrame:
    """Date, group if there are any, count, and whatever else the model was given."""
    if isinstance(result, tocsin.Regions):
        return _grouped_counts(result)
    series = workings(result).phases.series
    columns = {"count": series.counts, "population": series.population, **series.covariates}
    frame = pd.DataFrame(
        {"date": series.dates.astype("datetime64[s]")}
        | {name: values for name, values in columns.items() if values is not None}
    )
    if result.settings.model != "logit" or series.lags is None or np.isnan(series.lags[0]).all():
        return frame
    # The logit model also looks at the two periods before its baseline.
    step = {"daily": "D", "weekly": "7D", "monthly": "MS"}[result.frequency]
    days = pd.date_range(end=series.day(0), periods=3, freq=step, unit="s")[:2]
    before = pd.DataFrame({"date": days, "count": series.lags[0, ::-1]})
    return pd.concat([before, frame], ignore_index=True)


def by_report(result: AnyResult, frame: pd.DataFrame, column: str) -> pd.DataFrame | None:
    """The `counts`, if their dates of report are known, as the new cases of each of those."""
    if isinstance(result, tocsin.Regions):
        arrivals = system_workings(result).plan.counts.arrivals
    elif late := workings(result).phases.series.late:
        arrivals, frame = (
            late.arrivals,
            _with_unmonitored(frame, late.arrivals, late.days[late.known], late.days),
        )
    else:
        arrivals = None
    if arrivals is None:
        return None
    dates = pd.DatetimeIndex(frame["date"].unique())
    own = arrivals.take(np.isin(arrivals.periods, as_numbers(dates)))
    # Each period keeps its row, with its other columns and any cases that came at unknown times.
    rest = frame["count"] - sums_of(own, len(frame) // len(dates), dates).ravel()
    days = as_numbers(pd.DatetimeIndex(frame["date"])).clip(arrivals.first_day, None)
    keys = [name for name in ("date", "group") if name in frame]
    # A last row of none says up to when the reports are in.
    reports = frame[keys].iloc[np.append(cells_of(own, dates), 0)]
    both = pd.concat([frame, reports])
    both["count"] = np.concatenate([rest, own.counts, [0]])
    both[column] = as_index(np.concatenate([days, own.reported, [own.as_of]]))
    both = both.sort_index(kind="stable")
    return both[[*keys, column, *frame.columns.drop(keys)]].reset_index(drop=True)


def _with_unmonitored(
    frame: pd.DataFrame, arrivals: Arrivals, known: Ints, days: Ints
) -> pd.DataFrame:
    """Delays are learnt from periods before the baseline, and after the last monitored one, too."""
    first = min(
        arrivals.periods.min(initial=days[-1]), as_numbers(pd.DatetimeIndex(frame["date"]))[0]
    )
    dates = as_index(days[days >= first])
    sums = sums_of(arrivals.take(arrivals.periods <= days[-1]), 1, dates)[0]
    wider = frame.set_index("date").reindex(dates.rename("date"))
    outside = ~dates.isin(frame["date"]) & np.isin(as_numbers(dates), known)
    wider.loc[outside, "count"] = sums[outside]
    return wider.reset_index()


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
