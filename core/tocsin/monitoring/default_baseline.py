"""With no baseline given, end it before any epidemic that is under way.

Such an epidemic would be learnt as normal, and its onset lost. It is found as it would have been
at the time: by monitoring the baseline's last year from the years before.
"""

from dataclasses import replace

from tocsin.baseline.series import Series
from tocsin.errors import InputError
from tocsin.monitoring.episodes import find_episodes
from tocsin.monitoring.holding import run_lead
from tocsin.monitoring.phases import Phases, baseline_ending_at, phases_of
from tocsin.monitoring.schedule import prepare_fits
from tocsin.monitoring.settings import Settings
from tocsin.progress import silently
from tocsin.wording import counted, date_range, period_name

_RUN_IN_DAYS = 14
_ROUGH_ERROR = 0.1
_LEAST_EXCESS = 0.25


def choose_phases(series: Series, settings: Settings) -> Phases:
    """As `phases_of`, which takes the calendar alone into account."""
    phases, frequency = phases_of(series, settings), series.frequency
    if settings.baseline or settings.model != "auto" or not settings.recipe().discount_outbreaks:
        return phases
    split = int(series.rows_of([phases.series.day(phases.first_monitored)])[0])
    if (onset := _under_way(series[:split], settings)) is None:
        return phases
    earlier = onset - frequency.periods_in(_RUN_IN_DAYS)
    if series.known[: max(earlier, 0)].sum() < 0.9 * frequency.per_year:
        return phases
    baseline = baseline_ending_at(earlier, series)
    moved = phases_of(series, settings.changed(baseline=baseline))
    note = (
        f"No baseline was given, so it is {date_range(*baseline)}, and the last "
        f"{counted(len(moved.series) - moved.first_monitored, frequency.unit)} are monitored. It "
        f"ends before a rise that began with {period_name(series.day(onset), frequency)}."
    )
    return replace(moved, notes=(note,))


def _under_way(past: Series, settings: Settings) -> int | None:
    """The row of the onset of an episode that is open when these periods end."""
    year = past.frequency.per_year
    split = max(len(past) - year, year)
    if split >= len(past):
        return None
    terms = {"harmonics", "weekdays", "trend", "holidays", "covariates"}
    fitting = settings.model_dump(include=terms | {"exclude", "include", "new_levels"})
    plain = Settings.of(**fitting, charts=["LR"], baseline=baseline_ending_at(split, past))
    try:
        trial = replace(phases_of(past, plain.changed(refit_months=0)), lean_error=_ROUGH_ERROR)
        fits = prepare_fits(trial, silently)[0]
    except InputError:  # too few counts to tell
        return None
    expectation, lead, spans = run_lead(trial, fits)
    for episode in find_episodes(trial, fits[0], expectation, spans[-1:], lead, [lead]):
        if episode.current and episode.excess > _LEAST_EXCESS * episode.expected:
            return int(past.rows_of([episode.onset]).max(initial=0))
    return None
