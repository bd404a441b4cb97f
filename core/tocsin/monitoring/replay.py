"""A result as it stood on an earlier day. Nothing looks ahead, so nothing need be fitted again."""

from dataclasses import replace
from datetime import date

import numpy as np

from tocsin.monitoring.result import Result, workings
from tocsin.monitoring.run import run_fits


def replay(result: Result, day: date) -> Result:
    """`day` is kept within the monitored periods. Counts with no dates of report are as now."""
    phases, fits = workings(result)
    whole = phases.series
    known = int(np.searchsorted(whole.dates, np.datetime64(day), side="right"))
    if known >= len(whole):
        return result
    series = whole[: max(known, phases.first_monitored + 1)].as_it_stood()
    settings = phases.settings.model_copy(
        update={"until": series.frequency.last_day(series.day(-1))}
    )
    earlier = replace(phases, series=series, settings=settings, notes=())
    return run_fits(earlier, tuple(fit for fit in fits if fit.first <= len(series)))
