"""A status's headline and detail."""

from datetime import date

from tocsin.counts.periods import Frequency
from tocsin.nouns import how_many
from tocsin.status.assessment import Assessment, Finding
from tocsin.status.check import OF_THE_FEED
from tocsin.status.checks import Failures
from tocsin.status.evidence import Evidence
from tocsin.status.season import HIGH, Season
from tocsin.wording import counted, long_date, number, period_name

_TITLES: dict[Assessment, str] = {
    "alarm": "In alarm",
    "elevated": "Elevated, short of an alarm,",
    "too-low": "Counts too low",
    "cannot-tell": "Cannot tell",
    "usual": "No alarm",
}


def headline_of(
    assessment: Assessment, when: str, failures: Failures, season: Season | None, *, warned: bool
) -> str:
    title = "Warning" if warned else _TITLES[assessment]
    if season and season.is_high and assessment in ("alarm", "elevated"):
        title = season_title(season) + (", in alarm" if assessment == "alarm" else "")
    causes = [
        failure.cause
        for name, failure in failures.items()
        if assessment == "cannot-tell" or (name in OF_THE_FEED and assessment != "too-low")
    ]
    if not causes:
        return f"{title} as of {when}"
    return f"{title} as of {when}{':' if assessment == 'cannot-tell' else ', but'} {causes[0]}"


def season_title(season: Season) -> str:
    if season.intensity in HIGH:
        return "Record epidemic" if season.record else f"Epidemic of {season.intensity} intensity"
    return "Record epidemic, past its peak" if season.record else "Heavy epidemic, past its peak"


def of_finding(finding: Finding, evidence: Evidence, noun: str | None, *, so_far: bool) -> str:
    (rows, observed, expected, _), frequency = finding.comparison, evidence.frequency
    if not len(rows):
        return ""
    periods = evidence.periods_in(rows)
    span = frequency.unit if periods == 1 else counted(periods, frequency.unit)
    compared = against(observed, expected, noun, so_far=so_far)
    return f"The last {span}: {compared}. {finding.remark}".rstrip()


def of_failures(failures: Failures, assessment: Assessment) -> str:
    """A broken feed explains whatever else has failed, and alone is worth saying beside a rise."""
    told = [failure for name, failure in failures.items() if name in OF_THE_FEED]
    if not told and assessment not in ("alarm", "elevated"):
        told = list(failures.values())[:1]
    return " ".join(each.detail for each in told)


def offer_of_level(since: date) -> str:
    return (
        f"Counts have stayed at a steady higher level since {long_date(since)}. Accept it as the "
        "new level only if you know the cause to be a lasting change, such as in reporting: a long "
        "outbreak can look the same."
    )


def on_or_in(period: date, frequency: Frequency) -> str:
    return ("on " if frequency is Frequency.DAILY else "in ") + period_name(period, frequency)


def against(observed: float, expected: float, noun: str | None, *, so_far: bool) -> str:
    comparison = f"{how_many(observed, noun)} against {number(expected)} expected"
    if so_far:
        comparison = f"{how_many(observed, noun)} so far against {number(expected)} expected by now"
    percent = round(100 * (observed / expected - 1))
    if expected < 1 or percent == 0:  # a percentage of almost nothing misleads
        return comparison
    return f"{comparison}, {abs(percent):,}% {'above' if percent > 0 else 'below'}"
