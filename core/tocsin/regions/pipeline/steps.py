"""Fit, pool, calibrate, run."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from tocsin.progress import Progress
from tocsin.regions.pipeline.calibrating import shared_design, typical_of
from tocsin.regions.pipeline.fitting import Draft, drafts_due
from tocsin.regions.pipeline.member import Member
from tocsin.regions.pipeline.pooling import Key, alike_sets
from tocsin.regions.pipeline.running import Outcome, run_member
from tocsin.regions.workers import Workers
from tocsin.wording import counted


def monitor_members(
    names: Sequence[str], member: Callable[[str], Member], workers: Workers, report: Progress
) -> dict[str, Outcome | str]:
    """Each series' outcome, or the reason why it has none."""
    found: dict[str, Outcome | str] = {}
    drafts: dict[Key, Draft] = {}
    fitted = workers.map(_fit_or_run, map(member, names), len(names))
    for done, (name, answer) in enumerate(zip(names, fitted, strict=True), start=1):
        report(0.55 * done / len(names), f"Fitted {done:,} of {len(names):,} series")
        if isinstance(answer, tuple):
            drafts |= {(name, draft.first): draft for draft in answer}
        else:
            found[name] = answer

    sets, waiting = list(alike_sets(drafts)), defaultdict(list)

    jobs = ((member(key[0]), each[key], len(each)) for each in sets for key in [typical_of(each)])
    designs = workers.map(shared_design, jobs, len(sets))
    for done, (alike, design) in enumerate(zip(sets, designs, strict=True), start=1):
        kinds = counted(len(sets), "kind")
        report(0.55 + 0.2 * done / len(sets), f"Set thresholds for {done:,} of {kinds} of series")
        for (name, _), draft in alike.items():
            waiting[name].append(replace(draft, design=design))

    del drafts, sets  # so that each is freed once it has been sent
    due = list(waiting)
    outcomes = workers.map(_run, ((member(name), waiting.pop(name)) for name in due), len(due))
    for done, (name, outcome) in enumerate(zip(due, outcomes, strict=True), start=1):
        report(0.75 + 0.25 * done / len(due), f"Monitored {done:,} of {len(due):,} series")
        found[name] = outcome
    return {name: found[name] for name in names}


def _fit_or_run(member: Member) -> tuple[Draft, ...] | Outcome | str:
    """A series with no fit to pool need not wait for the others."""
    return drafts_due(member) or run_member(member)


def _run(job: tuple[Member, Sequence[Draft]]) -> Outcome | str:
    return run_member(*job)
