"""Run the lead chart with a level that is held through its episodes, and through a collapse."""

from collections.abc import Sequence

import numpy as np

from tocsin.baseline.outbreaks import row_ranges
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.chart_run import ChartRun, run_chart
from tocsin.monitoring.episodes import Span, episode_spans
from tocsin.monitoring.expectation import Expectation, Forecaster, Holds, recent_ratios
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.shortfall import collapsed, lasting_collapses


def run_lead(
    phases: Phases, fits: Sequence[CalibratedFit]
) -> tuple[Expectation, ChartRun, list[Span]]:
    """Alarms hold the level, and the level decides the alarms. But a hold changes only later
    periods, so each pass settles more of them, and the last is what a daily user would have seen.
    """
    forecaster, code = Forecaster(phases, fits), str(phases.settings.lead)
    holds = Holds.none(len(forecaster.ahead))
    while True:
        expectation = forecaster.expectation(holds)
        lead = run_chart(code, fits, expectation, phases.settings)
        spans = episode_spans(phases, expectation, lead)
        before, holds = holds, _holds(phases, expectation, spans)
        if np.array_equal(holds, before):
            return expectation, lead, spans


def _holds(phases: Phases, expectation: Expectation, spans: Sequence[Span]) -> Holds:
    """What has not doubled again for a year is the new normal, and its hold ends."""
    ahead, year = expectation.ahead, expectation.ahead.frequency.per_year
    held, in_episode, restarts = Holds.none(len(ahead))
    ratios = recent_ratios(ahead, expectation.expected, expectation.versions)
    for span in spans:
        for alarm, closes in span.alarms:
            in_episode[alarm:closes] = True
        constants = expectation.constants_at(span.first_alarm)
        grew, height = span.first_alarm, max(ratios[span.first_alarm], constants.least_height)
        for row in range(span.first_alarm, min(span.closes, len(ahead))):
            if row - grew >= year:
                break
            if ratios[row] > constants.regrowth * height:
                grew, height = row, ratios[row]
            held[row] = in_episode[row]
    for first, stop in row_ranges(collapsed(expectation)):
        held[first : min(stop, first + year)] = True
    restarts[list(lasting_collapses(phases, expectation))] = True
    applies = np.append(expectation.follows[:-1], False)
    return Holds(held & applies, in_episode & applies, restarts & applies)
