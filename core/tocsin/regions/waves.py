"""Monitor a set of series: fit each, pool what they know, simulate once for each kind, and run."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from tocsin.progress import Progress
from tocsin.regions.drafts import Draft
from tocsin.regions.member import Outcome, finish, survey
from tocsin.regions.pooling import Key, alike_sets
from tocsin.regions.task import Task, adapt
from tocsin.regions.workers import Workers
from tocsin.thresholds.search import Design
from tocsin.wording import counted

_FINEST_ERROR = 0.07  # of a shared ARL₀; the sets' errors average out in the system's


def monitor_wave(
    names: Sequence[str], task: Callable[[str], Task], workers: Workers, report: Progress
) -> dict[str, Outcome | str]:
    """Each series' outcome, or the reason why it has none."""
    found: dict[str, Outcome | str] = {}
    drafts: dict[Key, Draft] = {}
    surveys = workers.map(survey, map(task, names), len(names))
    for done, (name, answer) in enumerate(zip(names, surveys, strict=True), start=1):
        report(0.55 * done / len(names), f"Fitted {done:,} of {len(names):,} series")
        if isinstance(answer, tuple):
            drafts |= {(name, draft.first): draft for draft in answer}
        else:
            found[name] = answer

    sets, waiting = list(alike_sets(drafts)), defaultdict(list)
    jobs = (
        (task(name), each[name, first], len(each))
        for each in sets
        for name, first in [_typical(each)]
    )
    designs = workers.map(_shared_design, jobs, len(sets))
    for done, (alike, design) in enumerate(zip(sets, designs, strict=True), start=1):
        kinds = counted(len(sets), "kind")
        report(0.55 + 0.2 * done / len(sets), f"Set thresholds for {done:,} of {kinds} of series")
        for (name, _), draft in alike.items():
            waiting[name].append(replace(draft, design=design))

    del drafts, sets  # so that each is freed once it has been sent
    due = list(waiting)
    outcomes = workers.map(finish, ((task(name), waiting.pop(name)) for name in due), len(due))
    for done, (name, outcome) in enumerate(zip(due, outcomes, strict=True), start=1):
        report(0.75 + 0.25 * done / len(due), f"Monitored {done:,} of {len(due):,} series")
        found[name] = outcome
    return {name: found[name] for name in names}


def _typical(alike: dict[Key, Draft]) -> Key:
    return sorted(alike, key=lambda key: alike[key].mean)[len(alike) // 2]


def _shared_design(job: tuple[Task, Draft, int]) -> Design | None:
    """Only the default LR's threshold is on a scale that carries over to an alike series."""
    task, draft, members = job
    phases = adapt(task).phases
    settings = phases.settings
    own = "LR" in {*settings.k, *settings.h} or settings.shift or settings.poisson_scores
    if own or "LR" not in settings.charts or task.error is None:
        return None
    error = max(task.error / math.sqrt(members), min(task.error, _FINEST_ERROR))
    try:
        return draft.calibrator(phases, error).design("LR", draft.arl0)[0]
    except (ArithmeticError, np.linalg.LinAlgError):  # each then tries alone
        return None
