"""The counts that went into an analysis, as tables from which it can be repeated."""

import numpy as np
import pandas as pd

from tocsin.counts.arrival_sums import cells_of, sums_of
from tocsin.counts.arrivals import Arrivals
from tocsin.delays.lateness import Lateness
from tocsin.monitoring.phases import Phases
from tocsin.reading.dates import as_index, as_numbers
from tocsin.regions.plan import Plan


def of_series(phases: Phases) -> pd.DataFrame:
    series = phases.series
    columns = {"count": series.counts, "population": series.population, **series.covariates}
    frame = pd.DataFrame(
        {"date": series.dates.astype("datetime64[s]")}
        | {name: values for name, values in columns.items() if values is not None}
    )
    if (
        not phases.settings.method.uses_lags
        or series.lags is None
        or np.isnan(series.lags[0]).all()
    ):
        return frame
    # The logit model also looks at the two periods before its baseline.
    step = {"daily": "D", "weekly": "7D", "monthly": "MS"}[series.frequency]
    days = pd.date_range(end=series.day(0), periods=3, freq=step, unit="s")[:2]
    before = pd.DataFrame({"date": days, "count": series.lags[0, ::-1]})
    return pd.concat([before, frame], ignore_index=True)


def by_report(frame: pd.DataFrame, arrivals: Arrivals, column: str) -> pd.DataFrame:
    """The counts as the new cases of each date of report, which goes in `column`."""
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


def with_unmonitored(frame: pd.DataFrame, late: Lateness) -> pd.DataFrame:
    """Delays are learnt from periods before the baseline, and after the last monitored one, too."""
    arrivals, days, known = late.arrivals, late.days, late.days[late.known]
    first = min(
        arrivals.periods.min(initial=days[-1]), as_numbers(pd.DatetimeIndex(frame["date"]))[0]
    )
    dates = as_index(days[days >= first])
    sums = sums_of(arrivals.take(arrivals.periods <= days[-1]), 1, dates)[0]
    wider = frame.set_index("date").reindex(dates.rename("date"))
    outside = ~dates.isin(frame["date"]) & np.isin(as_numbers(dates), known)
    wider.loc[outside, "count"] = sums[outside]
    return wider.reset_index()


def of_groups(plan: Plan) -> pd.DataFrame:
    given, frame = plan.counts, plan.counts.frame
    if not plan.options.neighbours:
        return frame
    # On each group's first row alone: the reader averages them, which would move the last digit.
    places = np.full((len(frame), 2), np.nan)
    places[:: len(given.dates)] = [
        plan.geography.coordinates.get(name, (np.nan, np.nan)) for name in given.groups
    ]
    return frame.assign(latitude=places[:, 0], longitude=places[:, 1])
