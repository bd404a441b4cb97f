"""From a run of the charts to its status. The judging itself is in `tocsin.status`."""

import math
from collections.abc import Collection, Sequence
from functools import cache, partial

import numpy as np

from tocsin.baseline.batches import usual_gap
from tocsin.delays.lateness import NEARLY_ALL
from tocsin.monitoring.calibrated_fit import CalibratedFit
from tocsin.monitoring.chart_run import ChartRun
from tocsin.monitoring.episodes import KIND_WORDS, Episode
from tocsin.monitoring.expectation import Expectation
from tocsin.monitoring.phases import Phases
from tocsin.monitoring.rarity import periods_between
from tocsin.monitoring.rules import RULE, reached_in
from tocsin.monitoring.sensitivity import in_words, median_delay
from tocsin.monitoring.shortfall import collapsed, since_collapse
from tocsin.status import sentences
from tocsin.status.arriving import late_after
from tocsin.status.assessment import Finding, assess
from tocsin.status.check import OF_THE_FEED
from tocsin.status.checks import Failures, checks_with, failures_of
from tocsin.status.direction import trend_of
from tocsin.status.evidence import WEEK, Evidence
from tocsin.status.season import may_be_high, season_of
from tocsin.status.seeing import present_level
from tocsin.status.sentences import on_or_in
from tocsin.status.severity import severity_of
from tocsin.status.status import State, Status
from tocsin.status.step import step_since
from tocsin.wording import counted, number, period_name


def evidence_of(
    phases: Phases, fit: CalibratedFit, expectation: Expectation, lead: ChartRun
) -> Evidence:
    """`fit` is the one in force."""
    settings, ahead = phases.settings, expectation.ahead
    known, none = np.flatnonzero(ahead.known), np.zeros(0, dtype=np.int64)
    warned, climb, collapse = False, none, none
    if len(known):
        warned = bool(lead.warnings[known[-1]])
        if periods_between(lead, ahead, ()) > (phases.own_arl0 or math.inf):
            climb = known[known >= lead.onsets[known[-1]]]
        if collapsed(expectation)[known[-1]] and not expectation.learning[known[-1]]:
            collapse = since_collapse(expectation)
    expected_next = float(expectation.expected[-1])
    return Evidence(
        series=phases.series.after(phases.earlier),
        counts=ahead.counts,
        expected=expectation.expected,
        phi=expectation.phi,
        shares=expectation.shares,
        learning=expectation.learning,
        collapse=collapse,
        lowered=np.flatnonzero(expectation.restarts),
        baseline=fit.baseline,
        as_fitted=lambda: fit.baseline.expected(ahead) * expectation.shares,
        lag_one=fit.lag_one,
        needed_next=lead.needed_next,
        delay=cache(partial(median_delay, fit, phases.series, expected_next, settings)),
        warned=warned,
        climb=climb,
        feed=phases.feed and phases.feed[phases.feed.dates <= phases.series.dates[-1]],
        late_after=settings.late_after,
        new_levels=settings.new_levels,
    )


def status_of(
    phases: Phases,
    evidence: Evidence,
    runs: Collection[ChartRun],
    episodes: Sequence[Episode],
    *,
    brief: bool,
) -> tuple[Status, Finding]:
    """A `brief` status has no sensitivity, and a season only if it may be high: they are slow."""
    series, frequency, settings = evidence.series, evidence.frequency, phases.settings
    as_of = series[series.known].day(-1)
    episode = episodes[-1] if episodes and episodes[-1].current else None
    failures = failures_of(evidence)
    too_low = any(each.low is not None for each in failures.values())
    broken = any(name in failures for name in OF_THE_FEED)
    trend = trend_of(phases.series, settings.holidays, too_low=too_low, broken=broken)
    season = None if brief and not may_be_high(series) else season_of(series, blind=trend.blind)
    high_season = bool(season and season.is_high)
    finding = assess(evidence, failures, alarmed=episode is not None, high_season=high_season)

    week = evidence.compare(evidence.last(WEEK, evidence.known))
    so_far = bool((evidence.shares[week.rows] < NEARLY_ALL).any())
    rule = reached_in(episode, phases) if episode else None
    state: State = "alarm" if episode else "warning" if evidence.warned else "quiet"
    if episode:
        details, agreeing = [_of_episode(episode, phases, rule, so_far=so_far)], episode.agreeing
    else:
        details = [sentences.of_finding(finding, evidence, settings.counted, so_far=so_far)]
        agreeing = sum(not run.alarms[week.rows].any() for run in runs)
    if state == "warning":
        details.insert(0, "The lead chart is above its warning limit.")
        agreeing = sum(bool(r.warnings[week.rows[-1]] or r.alarms[week.rows].any()) for r in runs)
    if episodes and not episode:
        details.append(f"The last alarm was {on_or_in(episodes[-1].last_alarm, frequency)}.")
    details += [_of_batch(evidence), sentences.of_failures(failures, finding.assessment)]

    severity = None
    if finding.assessment in ("alarm", "elevated"):
        began = episode.onset if episode else evidence.day(finding.comparison.rows[0])
        before = series[series.dates < np.datetime64(began)]
        span = evidence.weeks_in(week.rows)
        severity = severity_of(before, week, span, season, by_rule=bool(rule))
    new_level_from = None
    # A stuck feed is steady too, and so is the top of a heavy season.
    if episode and "arriving" not in failures and not high_season:
        new_level_from = step_since(evidence, episode.onset)
    when = period_name(as_of, frequency)
    status = Status(
        state=state,
        as_of=as_of,
        headline=sentences.headline_of(
            finding.assessment, when, failures, season, warned=state == "warning"
        ),
        detail=" ".join(filter(None, details)),
        outlook=_outlook(evidence, alarmed=episode is not None, so_far=so_far),
        agreeing=agreeing,
        needed_next=evidence.needed_next,
        assessment=finding.assessment,
        sensitivity=""
        if brief
        else _sensitivity(evidence, settings.factor(), failures, alarmed=bool(episode)),
        direction=trend.direction,
        growth=trend.growth,
        growth_lower=trend.lower,
        growth_upper=trend.upper,
        trend=trend.sentence,
        season=season,
        checks=checks_with(failures),
        severity=severity,
        late_after=late_after(series, settings.late_after),
        new_level_from=new_level_from,
    )
    return status, finding


def _of_episode(episode: Episode, phases: Phases, rule: int | None, *, so_far: bool) -> str:
    frequency, noun = phases.series.frequency, phases.settings.counted
    compared = sentences.against(episode.observed, episode.expected, noun, so_far=so_far)
    detail = (
        f"Since {period_name(episode.onset, frequency)}: {compared}. The first alarm was "
        f"{on_or_in(episode.first_alarm, frequency)}, for {KIND_WORDS[episode.kind]}"
    )
    if episode.last_alarm != episode.first_alarm:
        detail += f", and the latest {on_or_in(episode.last_alarm, frequency)}"
    if rule is None:
        return f"{detail}."
    also = "The rule is" if episode.kind == RULE else "It has also reached your rule"
    return f"{detail}. {also} to alert at {rule:,} or more in a {frequency.unit}."


def _of_batch(evidence: Evidence) -> str:
    periods = evidence.periods_in(evidence.known[-1:])
    if periods <= 1:
        return ""
    span = counted(periods, evidence.frequency.unit)
    return f"The last count is taken to cover {span}, and is judged against their sum."


def _outlook(evidence: Evidence, *, alarmed: bool, so_far: bool) -> str:
    frequency = evidence.frequency
    when = on_or_in(evidence.series.extended(1).day(-1), frequency)
    if evidence.learning[-1]:
        return f"No chart can alarm {when}."
    count = "A complete count" if so_far else "A count"
    if evidence.periods_in(evidence.known[-7:]) > len(evidence.known[-7:]):
        count = f"A single {frequency.unit}'s count"
    alarm = "alarm again" if alarmed else "alarm"
    return (
        f"{count} of {evidence.needed_next:,} or more would {alarm} {when}, against "
        f"{number(float(evidence.expected[-1]))} expected."
    )


def _sensitivity(evidence: Evidence, rise: float, failures: Failures, *, alarmed: bool) -> str:
    if not alarmed and {"arriving", "fit"} & {*failures}:
        return "With counts like the latest, nobody can say how soon a rise would be caught."
    level = 1.0 if alarmed else present_level(evidence)

    def delay(factor: float) -> float:
        # A chart that is nearly there needs less than the simulated ones, which start from zero.
        at_once = not alarmed and factor * evidence.expected[-1] >= evidence.needed_next
        return 1.0 if at_once and not evidence.learning[-1] else evidence.delay(factor)

    wait = usual_gap(evidence.series) // 2  # for the next batch
    delays = {factor: delay(factor * level) + wait for factor in (2.0, rise)}
    who = "From usual counts, this monitor" if alarmed else "This monitor"
    if level < 1:
        who = "From the present counts, which are below those expected, this monitor"
    return in_words(delays, evidence.frequency, who)
