"""counts → the classic mean → the classic chart → its real false-alarm rate."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tocsin.arrays import Floats
from tocsin.baseline.series import Series
from tocsin.classic.chart import DEFAULT_H, DEFAULT_K, ClassicChart, given_means
from tocsin.classic.false_alarms import false_alarms
from tocsin.classic.means import MeanRule
from tocsin.classic.result import ClassicResult
from tocsin.counts import Counts
from tocsin.errors import InputError
from tocsin.monitoring.amendments import Amendments
from tocsin.monitoring.calibration import Calibrator
from tocsin.monitoring.phases import phases_of, series_of
from tocsin.monitoring.run import resolve
from tocsin.monitoring.settings import Settings
from tocsin.progress import Progress
from tocsin.wording import counted, number, quoted

_FAR_OFF = 1.2


def monitor_classic(
    counts: Counts | pd.DataFrame,
    *,
    baseline: tuple[date | str, date | str] | str | None = None,
    until: date | str | None = None,
    expected: ArrayLike = "mean",
    harmonics: int = 1,
    trend: bool = False,
    k: float = DEFAULT_K,
    h: float = DEFAULT_H,
    transform: str = "standard",
    alpha: float | None = None,
    restart: bool = False,
    settings: Settings | None = None,
    progress: Progress | None = None,
) -> ClassicResult:
    """Run the classic chart after the baseline, and find how often it really alarms falsely.

    `expected` is "mean", "glm", a number, or a number for each monitored period.
    `settings` give the periods, the dates to leave out, and the model that judges the chart.
    """
    chart = ClassicChart.of(k=k, h=h, transform=transform, alpha=alpha, restart=restart)
    rule = MeanRule.of(expected=_way(expected), harmonics=harmonics, trend=trend)
    periods: dict[str, Any] = {"baseline": baseline, "until": until}
    given = {name: value for name, value in periods.items() if value is not None}
    counts, settings = resolve(counts, settings, given)
    if settings.method.follows:  # its mean is fixed, so a fixed level must judge it
        settings = settings.changed(model="static", new_levels=())
    as_given = Amendments(judged_from=date.max)  # as in R, no count is read as a batch
    phases = phases_of(series_of(counts, settings), settings, as_given)
    past, monitored = (
        phases.series[: phases.first_monitored],
        phases.series[phases.first_monitored :],
    )

    reach = max(len(monitored), counts.frequency.per_year)  # the rate is that of a whole year
    if rule.expected == "given":
        means = given_means(expected, len(monitored))
        means = np.full(reach, means[0]) if np.size(expected) == 1 else means
    else:
        means = rule.estimate(past, past.known & ~past.within(settings.exclude), reach)
    used = means[: len(monitored)]
    table = pd.DataFrame({"date": monitored.dates, "observed": monitored.counts, "expected": used})
    table = table.join(chart.run(monitored.counts, used))
    notes = [*counts.notes, *phases.notes, *_notes(chart, rule, past, monitored, used)]
    if not chart.restart and (held := int((table["alarm"] & table["needed"].eq(0)).sum())):
        notes.append(
            f"In {counted(held, counts.frequency.unit)} the chart was still so high that it would "
            "have alarmed with no cases. Restarting after each alarm avoids this."
        )

    if progress:
        progress(0.3, "Simulating the classic chart's false alarms")
    try:
        rate = false_alarms(Calibrator.fit(past, phases.settings), chart, means)
    except InputError as error:
        rate = None
        notes += ["The false-alarm rate needs a baseline that Tocsin can model.", *error.problems]
    if rate and (len(means) < counts.frequency.per_year or np.isnan(means).any()):
        notes.append(
            "The false-alarm rate is that of a whole year. Where you gave no mean, it assumes "
            "that yours keeps its ratio to the one that Tocsin expects."
        )
    if rate and transform != "none" and not 1 / _FAR_OFF < rate.mean_ratio < _FAR_OFF:
        effect = "may miss real rises" if rate.mean_ratio > 1 else "may alarm on usual counts"
        notes.append(
            f"The classic mean is {number(100 * rate.mean_ratio)}% of what Tocsin expects over "
            f"a year, so the chart {effect}."
        )
    return ClassicResult(
        periods=table,
        chart=chart,
        mean=rule,
        frequency=counts.frequency,
        baseline=(past.day(0), counts.frequency.last_day(past.day(-1))),
        false_alarms=rate,
        target_arl0=phases.arl0,
        notes=tuple(notes),
    )


def _way(expected: ArrayLike) -> str:
    if not isinstance(expected, str):
        return "given"
    if expected not in ("mean", "glm"):
        raise InputError(
            f"The setting expected cannot be {quoted(expected)}: "
            "give mean, glm, a number, or a number for each monitored period."
        )
    return expected


def _notes(
    chart: ClassicChart, rule: MeanRule, past: Series, monitored: Series, means: Floats
) -> Iterator[str]:
    unit = past.frequency.unit
    if (alpha := chart.alpha_used()) is None and chart.alpha is not None:
        yield f"The transform {chart.transform} does not use alpha."
    elif alpha is not None and chart.alpha is None:
        yield f"No alpha was given, so it is {alpha:g}, as in R. It is not estimated."
    if rule.expected == "glm" and rule.harmonics and len(past) < past.frequency.per_year:
        yield "The baseline is shorter than a year, so the regression's season is a guess."
    if unknown := int(np.isnan(chart.scores(monitored.counts, means)).sum()):
        yield f"The chart holds its value over {counted(unknown, unit)} with no count or no mean."
    if chart.transform == "none":
        yield "With no transform the mean plays no part, and k and h are numbers of cases."
    elif zero := int((means == 0).sum()):
        yield f"The mean is 0 in {counted(zero, unit)}. There, any case is an alarm."
    if (chart.scores(np.zeros(len(means)), means) > chart.k).any():
        yield f"At so small a mean, a {unit} with no cases raises the chart. Change the transform."
    if past.population is not None and rule.expected != "given":
        yield "The classic chart's mean ignores the population, as in R."
