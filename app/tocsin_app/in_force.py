"""Words for how an analysis is monitored now, where that was guessed, or changed since."""

import tocsin
from tocsin.system import AnyResult, system_of
from tocsin.wording import listed, quoted

EACH_THING = "unlike"  # the default of a matrix: one rate for each of its unlike things
SCOPES = {"system": "the whole system", "series": "each series", EACH_THING: "each unlike thing"}
_NAMED = 20  # series with rules of their own


def false_alarms(regions: tocsin.Regions) -> tuple[str, float]:
    """Whose the rate is, as a key of `SCOPES`, and how many that makes a year in all."""
    system = system_of(regions)
    return system.group_settings["false_alarms"] or EACH_THING, system.false_alarms_a_year


def rules_in_words(result: AnyResult) -> str:
    """Such as "5", or "1 for “Measles”"; "" if there is none."""
    system = system_of(result)
    if isinstance(found := system.rules, dict):
        return listed([f"{count:,} for {quoted(name)}" for name, count in found.items()], _NAMED)
    if found is None:
        return ""
    return f"{found:,} for every group" if system.grouped else f"{found:,}"
