"""Notes on the system as a whole. Each series has its own besides."""

from collections.abc import Iterator

from tocsin.regions.pipeline.running import Outcome
from tocsin.regions.plan import Plan
from tocsin.wording import listed, quoted


def system_notes(plan: Plan, kept: dict[str, Outcome], skipped: dict[str, str]) -> Iterator[str]:
    yield from plan.whole.notes
    yield from plan.geography.notes
    places = plan.geography.coordinates
    if places and (missing := [quoted(name) for name in plan.counts.groups if name not in places]):
        yield f"Monitored, but not on the map and in no neighbourhood: {listed(missing, 20)}."
    if next(iter(plan.members)) in skipped:
        yield "The total cannot be monitored. It is unknown whenever one of the groups is."
    if plan.matrix:
        yield from plan.matrix.notes(plan.counts.groups)
    elif (apart := list(map(quoted, plan.counts.apart))) and not (plan.whole_group or plan.unlike):
        yield f"Not added into the total: {listed(apart)}."
    among = f"of {len(kept):,} series"
    if thin := sum(each.borrows_season for each in kept.values()):
        yield f"{thin:,} {among} borrow their season from a total that they are part of."
    if small := sum(each.larger_rise for each in kept.values()):
        yield f"{small:,} {among} look for a larger rise than asked, which their noise would hide."
    year = plan.counts.frequency.per_year
    lead = str(plan.whole.settings.lead)
    blind = sum(each.fits[-1].designs[lead].delay > year for each in kept.values())
    if blind and plan.options.false_alarms != "series":
        yield (
            f"{blind:,} {among} would take over a year to catch the rise that they "
            "look for. To see it sooner, set the false-alarm rate for each series."
        )
    if plan.neighbourhoods:
        yield (
            f"Neighbourhoods overlap, so only {plan.signal_share:.0%} of their false alarms are "
            "new clusters and the rest are echoes. Their thresholds allow for that."
        )
