"""A monitored series as it is drawn, with batches and late reports allowed for."""

import numpy as np
import pandas as pd

from tocsin.counts.batch_sums import as_means, holders
from tocsin.delays.lateness import NEARLY_ALL, Lateness
from tocsin.distribution import tabulate
from tocsin.monitoring.result import Result, expectation_of, workings
from tocsin.monitoring.schedule import rows_by_fit
from tocsin.nowcasting import estimates

_SUMS = ["observed", "expected", "lower", "upper"]


def spread(periods: pd.DataFrame) -> pd.DataFrame:
    """Each batch as its mean, in every period that it covers: as it came, it would look like a
    spike. `reported` keeps its count."""
    sizes = periods["batch"].to_numpy(np.int64)
    source = holders(sizes)
    means = {name: as_means(periods[name].to_numpy(np.float64), sizes) for name in _SUMS}
    return periods.assign(
        **means, batch=sizes[source], reported=periods["observed"].to_numpy(np.float64)[source]
    )


def every_period(result: Result) -> pd.DataFrame:
    """The baseline's and the monitored ones, `spread`."""
    return spread(pd.concat([result.history, result.periods], ignore_index=True))


def has_batches(result: Result) -> bool:
    return any((each["batch"] != 1).any() for each in (result.history, result.periods))


def nowcast_of(result: Result) -> pd.DataFrame | None:
    """As `Nowcast.to_frame`, for the baseline and the monitored periods."""
    series = workings(result).phases.series
    if (late := series.late) is None:
        return None
    rows = np.searchsorted(late.days, series.dates.astype(np.int64))
    observed = np.full(len(late.days), np.nan)
    observed[rows] = series.counts
    return estimates(late, observed).iloc[rows].reset_index(drop=True)


def incomplete_tail(nowcast: pd.DataFrame, late: Lateness) -> pd.DataFrame:
    """Its rows from the first that lacks enough to matter, or an amount that is unknown."""
    days = nowcast["date"].to_numpy("datetime64[D]").astype(np.int64)
    untold = nowcast["estimate"].isna() & nowcast["observed"].notna()
    return nowcast[(untold | (late.shares(days)[0] < NEARLY_ALL)).cummax()]


def curve_of(result: Result) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every period on the scale of complete counts, and the nowcast of the incomplete ones.

    In those, the first has the estimate as `best` and no `observed`. The second adds what is
    `due`: expected to be in by now, which is what the charts go by.
    """
    whole = every_period(result)
    whole["best"] = whole["observed"]
    nowcast, late = nowcast_of(result), workings(result).phases.series.late
    if nowcast is None or late is None:
        return whole, pd.DataFrame()
    tail = incomplete_tail(nowcast, late)
    _as_if_complete(whole, result)
    due = whole["expected"] * workings(result).phases.series.shares_in()[0]
    complete = whole["observed"].mask(nowcast.index.isin(tail.index))
    whole = whole.assign(observed=complete, best=complete.fillna(tail["estimate"]))
    return whole, tail.assign(due=due[tail.index])


def _as_if_complete(whole: pd.DataFrame, result: Result) -> None:
    shares = expectation_of(result).shares[:-1]
    for fit, span in rows_by_fit(workings(result).fits):
        own = np.arange(len(shares))[span]
        if len(own := own[shares[own] < 1]):
            rows = whole.index[own + len(result.history)]
            means = whole["expected"].to_numpy()[rows] / shares[own]
            cells = tabulate(means, fit.baseline.glm.phi_at(means))
            whole.loc[rows, "expected"] = means
            whole.loc[rows, "lower"] = cells.quantile(0.025)
            whole.loc[rows, "upper"] = cells.quantile(0.975)
