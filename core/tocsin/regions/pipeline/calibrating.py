"""Step 3: one simulation for each set of alike series, and each one's thresholds from it."""

import math
from dataclasses import replace

import numpy as np

from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.calibration import Calibrator
from tocsin.monitoring.phases import Phases
from tocsin.progress import silently
from tocsin.regions.pipeline.fitting import Draft
from tocsin.regions.pipeline.member import Member, adapt
from tocsin.regions.pipeline.pooling import Drafts, Key
from tocsin.thresholds.departure_rate import rate_at, weighted
from tocsin.thresholds.search import Design

_FINEST_ERROR = 0.07  # of a shared ARL₀; the sets' errors average out in the system's


def typical_of(alike: Drafts) -> Key:
    return sorted(alike, key=lambda key: alike[key].mean)[len(alike) // 2]


def shared_design(job: tuple[Member, Draft, int]) -> Design | None:
    """Of a set's typical series, for so many. Only the default LR's threshold is on a scale that
    carries over to an alike series."""
    member, draft, sharing = job
    phases = adapt(member).phases
    settings = phases.settings
    own = "LR" in {*settings.k, *settings.h} or settings.shift or settings.poisson_scores
    if own or "LR" not in settings.charts or member.error is None:
        return None
    error = max(member.error / math.sqrt(sharing), min(member.error, _FINEST_ERROR))
    try:
        return _calibrator(draft, phases, error).design("LR", draft.arl0)[0]
    except (ArithmeticError, np.linalg.LinAlgError):  # each then tries alone
        return None


def calibrated(draft: Draft, phases: Phases) -> CalibratedFit:
    """With its set's design for LR, but its own watch for departures at that design's rate."""
    design = draft.design and replace(draft.design, shift=1 + draft.rise / 100)
    if design and design.departure and draft.departure:
        rate = rate_at(design.departure, design.h)
        design = replace(design, departure=weighted(draft.departure, design.h, rate))
    calibrator = _calibrator(draft, phases, phases.lean_error)
    return calibrator.calibrate(draft.rows, draft.first, draft.arl0, silently, design)


def _calibrator(draft: Draft, phases: Phases, error: float | None) -> Calibrator:
    baseline = draft.baseline.on(phases.series[draft.rows])
    settings = phases.settings.model_copy(update={"rise": draft.rise})
    return Calibrator(baseline, draft.periodogram, settings, error)
