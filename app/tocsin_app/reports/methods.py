"""The methods paragraph, written from what was really done."""

from collections.abc import Iterator

import tocsin
from tocsin.baseline.level import lag_of, learning_periods
from tocsin.system import AnyResult, system_of
from tocsin.system.curve import has_batches
from tocsin.wording import counted, date_range, listed, long_date, number, run_length
from tocsin_app import in_force

REFERENCE = (
    "Alencar, Ho and Albarracin (2015), CUSUM control charts to monitor series of Negative "
    "Binomial count data, doi:10.1177/0962280215592427"
)


def methods(result: AnyResult, *, simulated: bool) -> str:
    if isinstance(result, tocsin.Regions):
        models, lead = _models_of_groups(result), _groups(result)
    else:
        models, lead = _model_of_series(result), _lead_of_series(result)
    sentences = ["The counts are simulated."] if simulated else []
    sentences += [_periods(result), *models, *_baseline(result), *_charts(result)]
    sentences += [*_thresholds(result), *lead, *_rules(result)]
    return " ".join(sentences)


def _periods(result: AnyResult) -> str:
    settings, frequency = result.settings, result.frequency
    assert settings.baseline is not None
    assert settings.until is not None
    return (
        f"{frequency.capitalize()} counts were monitored up to {long_date(settings.until)}, "
        f"against a baseline fitted on {date_range(*settings.baseline)}."
    )


def _model_of_series(result: tocsin.Result) -> Iterator[str]:
    baseline = result.baseline
    offset = "" if baseline.series.population is None else ", with the population as an offset"
    yield f"The model was: {baseline.describe_fully()}{offset}."
    if lender := system_of(result).lender:
        yield f"The series had a level of its own, and took the rest of its model from {lender}."
    if has_batches(result):
        yield (
            f"A count that covered several {result.frequency.units} was judged against their sum."
        )


def _models_of_groups(regions: tocsin.Regions) -> Iterator[str]:
    system = system_of(regions)
    if borrowers := len(system.borrowers):
        yield (
            f"A whole model was fitted to {len(regions) - borrowers:,} of the {len(regions):,} "
            f"series. The other {borrowers:,} had only a level fitted, and took the rest of the "
            "model from a total."
        )
        if regions.settings.method.pools and regions.settings.recipe().discount_outbreaks:
            yield "A series that borrowed a total's model also left out that total's abnormal eras."
    else:
        yield "Each series had a model of its own."
    if system.pools:
        yield "Series that were alike enough pooled their estimates of dispersion and dependence."


def _baseline(result: AnyResult) -> Iterator[str]:
    settings, frequency = result.settings, result.frequency
    if settings.method.adapts:
        yield "Terms that were not set were learnt from the baseline's counts."
    if settings.method.follows:
        yield from _level(result)
    elif settings.method.takes_terms and settings.recipe().discount_outbreaks:
        yield "Any past outbreak found in the baseline was left out of the fit."
    if settings.include:
        ranges = [date_range(*days) for days in settings.include]
        yield f"The analyst had {listed(ranges, len(ranges))} treated as normal."
    if settings.exclude:
        ranges = [date_range(*days) for days in settings.exclude]
        yield f"The analyst left {listed(ranges, len(ranges))} out of the fit."
    if refits := sorted({fit.applies_from for fit in system_of(result).dated_fits()})[1:]:
        yield (
            f"The baseline was refitted every {counted(settings.months_per_refit(), 'month')} "
            f"from earlier counts alone; the latest fit applies from {long_date(refits[-1])}."
        )
    yield f"A {frequency.unit} with an unknown count was skipped, not taken as zero."


def _level(result: AnyResult) -> Iterator[str]:
    settings, frequency = result.settings, result.frequency
    if day := system_of(result).upgraded_from:
        yield (
            f"Before {long_date(day)} the level was fixed, and the lead chart did not watch for a "
            "departure; what follows of both applies from then on."
        )
    yield (
        "The model's mean was multiplied by a level, an exponentially weighted average that "
        f"followed counts at least {counted(lag_of(frequency), frequency.unit)} old. The level was "
        "held while an episode was open or counts had collapsed, until a year had passed in which "
        "they had not doubled, or until a collapse had become the new level."
    )
    if settings.recipe().discount_outbreaks:
        yield (
            "Abnormal eras, which are stretches far above or below the season and trend of the "
            "rest of the baseline, were left out of the season and the usual variation."
        )
    if days := [long_date(day) for day in settings.new_levels]:
        wait = counted(learning_periods(frequency), frequency.unit)
        yield (
            f"The analyst accepted a new level from {listed(days, len(days))}; no count could "
            f"alarm in the first {wait} of one."
        )


def _charts(result: AnyResult) -> Iterator[str]:
    settings = result.settings
    lead = tocsin.ALL_CHARTS[str(settings.lead)]
    yield (
        f"A cumulative sum (CUSUM) chart, {lead.code} ({lead.name}), set the status and the "
        f"episodes. The rise to catch was {number(settings.rise)}%."
    )
    if any(fit.designs[lead.code].departure for fit in system_of(result).dated_fits()):
        yield (
            "One false-alarm rate covered both a lasting rise and a departure from the recent "
            "past. For the latter, each count was predicted from the errors before it, and what "
            "remained was tested for a step or a ramp by a generalised likelihood ratio."
        )
    if settings.method.follows:
        yield "An episode stayed open while counts stayed clearly above expected."
    if others := [code for code in settings.charts if code != lead.code]:
        yield f"{listed(others)} ran beside it for comparison only."
    yield f"After an alarm a chart {'restarted from zero' if settings.restart else 'carried on'}."
    if settings.min_cases > 1:
        yield f"An alarm needed at least {settings.min_cases:,} cases."
    if settings.warning_run:
        yield (
            f"A run of {counted(settings.warning_run, result.frequency.unit)} above "
            f"{settings.warning_share:.0%} of the threshold also alarmed."
        )
    for used, sentence in (
        (settings.shift, f"The LR and RY scores used Δ = {settings.shift or 0:g}."),
        (settings.poisson_scores, "The scores were used in their Poisson form."),
        (settings.jk_offsets, "The JK score used a = 0.5 and b = 0.375."),
        (settings.ry_weights, "The RY score used Rogerson's weights."),
    ):
        if used:
            yield sentence


def _thresholds(result: AnyResult) -> Iterator[str]:
    settings, frequency = result.settings, result.frequency
    assert settings.arl0 is not None
    how = (
        "by simulation, allowing for dependence between counts and for error in the baseline"
        if settings.calibration == "robust"
        else "assuming independent counts and an exact baseline"
    )
    given = [
        f"{name} = {value:g} for {code}"
        for name, values in (("k", settings.k), ("h", settings.h))
        for code, value in values.items()
    ]
    if given:
        yield f"The analyst set {listed(given, len(given))}."
    if set(settings.h) == set(settings.charts):
        yield f"False-alarm rates were worked out {how}."
    else:
        yield (
            f"{'The other thresholds' if settings.h else 'Thresholds'} were set for one false "
            f"alarm every {run_length(settings.arl0, frequency)}, {how}."
        )


def _lead_of_series(result: tocsin.Result) -> Iterator[str]:
    design, frequency = result.lead.designs[-1], result.frequency
    yield (
        f"The lead chart's threshold, h = {design.h:g}, gives one false alarm every "
        f"{run_length(design.arl0, frequency)} and catches a lasting rise of "
        f"{number(result.settings.rise)}% after {run_length(design.delay, frequency)} on average."
    )
    if design.surge and not design.departure:
        yield (
            f"Within the same false-alarm rate it also watched for a sudden surge of "
            f"{design.surge.size:g} standard deviations."
        )


def _rules(result: AnyResult) -> Iterator[str]:
    if rules := in_force.rules_in_words(result):
        yield (
            f"By the analyst's rule, any {result.frequency.unit} also alarmed at a count of "
            f"{rules}. Such alarms are outside the false-alarm rate."
        )
    if days := [long_date(day) for day in system_of(result).amended_from]:
        yield (
            f"The rules or the sensitivity were changed from {listed(days, len(days))} on. Those "
            "given here are the latest; earlier periods were judged by those of their time."
        )
    yield (
        "Counts were called usual only if they passed five checks: that they were arriving and "
        "whole, that the model had enough history and fitted, and that a doubling would be seen."
    )


def _groups(regions: tocsin.Regions) -> Iterator[str]:
    system = system_of(regions)
    neighbours = system.group_settings["neighbours"]
    scope, rate = in_force.false_alarms(regions)
    yield (
        f"That rate is for {in_force.SCOPES[scope]}, which makes "
        f"{counted(rate, 'false alarm')} a year in all."
    )
    if thin := len(system.looking_for_more):
        yield (
            f"{thin:,} series looked for a larger rise than was asked for, which their noise "
            "would hide."
        )
    if system.total is None:
        yield (
            "The groups were taken for unlike things, such as diseases, so they were not all added "
            "up, and none took its season from another kind."
        )
    if neighbours:
        yield (
            f"Each group was also monitored together with its {neighbours} nearest "
            "neighbours, weighted by distance."
        )
