"""From counts and settings to one series, and its baseline and monitored periods."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from tocsin.arrays import Floats, Ints
from tocsin.baseline.batches import with_batches
from tocsin.baseline.fitting import SHORTEST_BASELINE
from tocsin.baseline.series import Series, as_days
from tocsin.counts import BATCH, Counts
from tocsin.delays.lateness import Lateness
from tocsin.errors import InputError
from tocsin.monitoring.amendments import Amendments
from tocsin.monitoring.settings import DEFAULT_ARL0_DAYS, Settings
from tocsin.wholeness import Wholeness
from tocsin.wording import counted, date_range, long_date, quoted

DEFAULT_BASELINE_YEARS = 5


@dataclass(frozen=True, eq=False)
class Phases:
    """In process control the baseline is Phase I, and monitoring is Phase II."""

    series: Series  # from the baseline's first period to the last monitored one
    first_monitored: int
    settings: Settings  # with every default filled in
    notes: tuple[str, ...]
    lean_error: float | None = None  # set for one series of many: see `Calibrator`
    own_arl0: float | None = None  # and if they share one rate, that rate
    earlier: Series | None = None  # before the baseline: only the status reads it
    feed: Series | None = None  # of one series of many: their sum, which shows the feed alive
    rules: tuple[tuple[date, int | None], ...] = ()  # each `alert_at`, with the day that it began
    new_thresholds: tuple[date, ...] = ()  # the days from which its sensitivity was changed
    judged_from: date = date.min  # see `Amendments`

    @property
    def arl0(self) -> float:
        assert self.settings.arl0 is not None
        return self.settings.arl0


def series_of(counts: Counts, settings: Settings) -> Series:
    whole = counts.combined()
    frame = whole.frame

    def filled(column: str) -> Floats | None:
        if column not in frame or frame[column].isna().all():
            return None
        # The last known figure, not an interpolated one: later rows must not change earlier ones.
        return frame[column].ffill().bfill().to_numpy(dtype=np.float64)

    covariates = {}
    for name in settings.covariates:
        if name in ("date", "group", "count") or (values := filled(name)) is None:
            raise InputError(
                f"The counts have no covariate {quoted(name)} with values. "
                "Name it among the covariates when the file is read."
            )
        covariates[name] = values
    dates = as_days(pd.DatetimeIndex(frame["date"]))
    observed = frame["count"].to_numpy(dtype=np.float64)
    series = Series(dates, observed, counts.frequency, filled("population"), covariates)
    batch = batches_of(whole.grids(), [0])
    series = replace(series, late=Lateness.of(whole), batch=batch, wholeness=Wholeness.of(counts))
    return series.with_counts(observed)


def batches_of(grids: Mapping[str, Floats], rows: list[int]) -> Ints | None:
    """Of the sum of these rows, as far as the file itself shows them."""
    if BATCH not in grids:
        return None
    return np.asarray(np.nan_to_num(grids[BATCH][rows], nan=1).max(axis=0), dtype=np.int64)


def phases_of(series: Series, settings: Settings, amendments: Amendments | None = None) -> Phases:
    amendments = amendments or Amendments()
    frequency, notes = series.frequency, []
    if series.late and amendments.judged_from:
        series = replace(series, late=replace(series.late, chosen_from=amendments.judged_from))
    if settings.until is not None:
        if settings.until < series.day(0):
            raise InputError(
                f"Monitoring is to end on {long_date(settings.until)}, but the counts start on "
                f"{long_date(series.day(0))}. Choose a later last day."
            )
        series = series[series.dates <= np.datetime64(settings.until)]
    shortest = SHORTEST_BASELINE[frequency]
    if len(series) <= shortest:
        raise InputError(
            f"The counts cover {counted(len(series), frequency.unit)}. At least {shortest + 1} are "
            f"needed: {shortest} for a baseline and one to monitor. A season needs a year or more."
        )
    start, split = _given_rows(series, settings) if settings.baseline else _default_rows(series)
    baseline = (series.day(start), frequency.last_day(series.day(split - 1)))
    if settings.baseline is None:
        notes.append(
            f"No baseline was given, so it is {date_range(*baseline)}, and the last "
            f"{counted(len(series) - split, frequency.unit)} are monitored."
        )
    elif (baseline[0] - settings.baseline[0]).days >= frequency.days:
        notes.append(f"The counts start on {long_date(baseline[0])}, so the baseline does too.")
    filled_in: dict[str, object] = {
        "baseline": baseline,
        "until": frequency.last_day(series.day(-1)),
        "arl0": settings.arl0 or float(frequency.periods_in(DEFAULT_ARL0_DAYS)),
        "lead": settings.lead or ("LR" if "LR" in settings.charts else settings.charts[0]),
    }
    rules = amendments.rules
    if isinstance(settings.alert_at, int):
        rules.insert(0, (date.min, settings.alert_at))
    if rules:
        filled_in["alert_at"] = rules[-1][1]
    return Phases(
        with_batches(series[start:], split - start, amendments.judged_from),
        split - start,
        settings.model_copy(update=filled_in),
        tuple(notes),
        earlier=series[:start],
        rules=tuple(rules),
        judged_from=amendments.judged_from or date.min,
        new_thresholds=tuple(amendments.new_thresholds),
    )


def _given_rows(series: Series, settings: Settings) -> tuple[int, int]:
    assert settings.baseline is not None
    rows = np.flatnonzero(series.within([settings.baseline]))
    given, held = date_range(*settings.baseline), date_range(series.day(0), series.day(-1))
    if not len(rows):
        raise InputError(f"The baseline, {given}, holds no counts. Choose one within {held}.")
    if rows[-1] == len(series) - 1:
        raise InputError(
            f"The baseline, {given}, leaves nothing to monitor. "
            f"End it before {long_date(series.day(-1))}."
        )
    return int(rows[0]), int(rows[-1]) + 1


def _default_rows(series: Series) -> tuple[int, int]:
    """The last year is monitored; of less than two years, the last quarter of them."""
    year = series.frequency.per_year
    monitored = year if len(series) >= 2 * year else len(series) // 4
    split = max(len(series) - monitored, SHORTEST_BASELINE[series.frequency])
    return _start_for(split, series), split


def _start_for(split: int, series: Series) -> int:
    return max(0, split - series.frequency.periods_in(DEFAULT_BASELINE_YEARS * 365.25))
