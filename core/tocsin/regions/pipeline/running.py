"""Step 4: run one series of many, and keep a little of its result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from tocsin.arrays import Flags, Ints, Singles
from tocsin.errors import InputError
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.episodes import Episode
from tocsin.monitoring.rarity import periods_between
from tocsin.monitoring.result import Result, expectation_of, finding_of
from tocsin.monitoring.run import run_fits
from tocsin.monitoring.schedule import prepare_fits
from tocsin.progress import silently
from tocsin.regions.pipeline.calibrating import calibrated
from tocsin.regions.pipeline.fitting import Draft
from tocsin.regions.pipeline.member import Member, adapt
from tocsin.status.evidence import Comparison
from tocsin.status.status import Status

T = TypeVar("T", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Outcome:
    """Enough for an overview, and to rebuild the whole result at once."""

    fits: tuple[CalibratedFit, ...]  # without their series
    notes: tuple[str, ...]
    larger_rise: bool
    borrows_season: bool
    status: Status
    comparison: Comparison  # of the periods that explain its status, outside an episode
    episodes: tuple[Episode, ...]
    arl0: float  # attained by the lead chart, as it stands
    once_in_years: float  # how seldom chance gives this series a rise like its latest
    expected: Singles
    surprise: Singles  # deviance residuals
    level: Singles  # the lead chart over its threshold
    alarms: Flags
    onsets: Ints


def rebuild(member: Member, outcome: Outcome) -> Result:
    phases = adapt(replace(member, kept=outcome.fits)).phases
    return run_fits(phases, tuple(each.on(phases.series) for each in outcome.fits), outcome.notes)


def run_member(member: Member, drafts: Sequence[Draft] = ()) -> Outcome | str:
    """Its outcome, or the reason why it has none."""
    try:
        if drafts:
            phases, made = adapt(member).phases, {fit.first: fit for fit in member.kept}
            made |= {draft.first: calibrated(draft, phases) for draft in drafts}
            member = replace(member, kept=tuple(made[first] for first in sorted(made)))
        adapted = adapt(member)
        phases = adapted.phases
        fits, notes = prepare_fits(phases, silently, member.kept)
        result = run_fits(phases, fits, brief=True)
    except InputError as error:
        return " ".join(error.problems)
    except (ArithmeticError, np.linalg.LinAlgError):
        return "The model has no finite fit on these counts."
    monitored, lead = phases.series[phases.first_monitored :], result.lead
    expectation, comparison = expectation_of(result), finding_of(result).comparison
    expected = expectation.expected[:-1]
    level = np.minimum(lead.values / np.maximum(lead.thresholds, 1e-9), 1e6)

    def padded(values: NDArray[T], filler: float) -> NDArray[T]:
        return np.pad(values, (member.late, 0), constant_values=filler)

    return Outcome(
        fits=tuple(fit.on(None) for fit in fits),
        notes=(*adapted.notes, *notes),
        larger_rise=adapted.larger_rise,
        borrows_season=adapted.borrows_season,
        status=result.status,
        comparison=comparison._replace(rows=comparison.rows + member.late),
        episodes=result.episodes,
        arl0=lead.designs[-1].arl0,
        once_in_years=periods_between(lead, monitored, result.episodes)
        / monitored.frequency.per_year,
        expected=padded(expected.astype(np.float32), np.nan),
        surprise=padded(expectation.surprise[:-1].astype(np.float32), np.nan),
        level=padded(level.astype(np.float32), 0),
        alarms=padded(lead.alarms, False),
        onsets=padded(lead.onsets + member.late, 0),
    )
