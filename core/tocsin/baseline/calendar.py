"""Public holidays: the whole days that most of a place's people have off.

The `holidays` package gives the days that the law names for everyone. The tables here correct it
where custom differs, or where the states make the law.
"""

import re
from collections import Counter
from datetime import date
from functools import cache, lru_cache

import numpy as np

from tocsin.arrays import Flags
from tocsin.baseline.series import Days

# Days off outside the package's default category: the category, then the English names to take
# from it (none means all). No category but `de_facto` means a day off in every country.
_ALSO_OFF: dict[str, tuple[str, ...]] = {
    "BR": ("optional", "Carnival", "Corpus Christi"),  # the rest are half days or civil servants'
    "CA": ("optional", "Boxing Day", "Christmas Day", "Civic Holiday", "Heritage Day"),
    "CH": ("optional",),
    "CR": ("optional",),  # days off by law; only the pay is optional
    "DE-BY": ("catholic",),  # kept in most of Bavaria's towns
    "DK": ("optional", "Christmas Eve", "New Year's Eve"),
    "GL": ("optional", "Christmas Eve", "National Day", "New Year's Eve"),
    "HK": ("optional",),  # the general holidays, when offices and schools close
    "ID": ("government", "Eid al-Fitr Joint Holiday"),
    "IN": ("optional", "Holi"),  # filed there by older versions
    "JP": ("bank",),  # the New Year closure
    "KR": ("bank", "Workers' Day"),
    "LI": ("bank",),
    "MA": ("government",),
    "ME": ("orthodox",),  # the faith of most
    "MO": ("optional",),  # as in Hong Kong
    "PA": ("bank",),
    "PT": ("optional", "Carnival"),
    "TT": ("optional",),  # Carnival
    "TW": ("optional", "Labor Day"),
    "UY": ("bank", "Carnival", "Tourism Week"),
}

# Names in the default category that are no extra day off.
_NOT_OFF = {
    "NL": {"Good Friday"},
    "SE": {"Sunday"},  # older versions list every one
    "US": {"Susan B. Anthony Day"},
}

# Percent of the people in each state, for countries where a day can be off for most without being
# national. Counting states would mislead: 9 of Germany's 16 keep Reformation Day, but under a third
# of its people. States too small to sway the result are left out.
# fmt: off
_PEOPLE = {
    "AU": {"NSW": 31, "VIC": 26, "QLD": 20, "WA": 11, "SA": 7, "TAS": 2, "ACT": 2, "NT": 1},
    "BA": {"BIH": 63},
    "CA": {"ON": 39, "QC": 22, "BC": 14, "AB": 12, "MB": 4, "SK": 3, "NS": 3, "NB": 2},
    "CH": {"ZH": 18, "BE": 12, "VD": 9, "AG": 8, "SG": 6, "GE": 6, "LU": 5, "TI": 4, "VS": 4,
           "FR": 4, "BL": 3, "TG": 3, "SO": 3, "GR": 2, "BS": 2, "NE": 2, "SZ": 2, "ZG": 1,
           "SH": 1, "JU": 1},
    "DE": {"NW": 22, "BY": 16, "BW": 13, "NI": 10, "HE": 8, "RP": 5, "SN": 5, "BE": 4, "SH": 4,
           "BB": 3, "ST": 3, "TH": 3},
    "ES": {"AN": 18, "CT": 16, "MD": 14, "VC": 11, "GA": 6, "CL": 5, "PV": 5, "CN": 5, "CM": 4,
           "MC": 3, "AR": 3, "IB": 3, "EX": 2, "AS": 2, "NC": 1, "CB": 1, "RI": 1},
    "GB": {"ENG": 84},
    "MY": {"10": 22, "01": 12, "12": 11, "08": 8, "13": 8, "02": 7, "14": 6, "03": 6, "07": 5,
           "06": 5, "05": 4, "11": 4, "04": 3},
}
# fmt: on


@cache
def countries() -> dict[str, str]:
    """Names by ISO code."""
    from holidays.registry import COUNTRIES

    names = {
        code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()
    }
    return dict(sorted(names.items(), key=lambda item: item[1]))


def holiday_place(text: str) -> str:
    """A checked code such as "BR" or "US-NY"."""
    place = text.strip().upper()
    try:
        if place.partition("-")[0] not in countries():
            raise NotImplementedError
        _statutory(place, 2024)
    except NotImplementedError:
        raise ValueError(
            "give a country's ISO code, such as BR, or a state's, such as US-NY"
        ) from None
    return place


def is_holiday(dates: Days, place: str, *, statutory: bool = False) -> Flags:
    """Which dates most people in `place` have off, ordinary weekends aside.

    `statutory` gives the package's defaults uncorrected, for monitors that were fitted on them.
    """
    if not len(dates):
        return np.zeros(0, dtype=bool)
    first, last = (day.item().year for day in (dates.min(), dates.max()))
    in_year = _statutory if statutory else _days_off
    days = [day for year in range(first, last + 1) for day in in_year(place, year)]
    return np.isin(dates, np.array(days, dtype="datetime64[D]"))


@lru_cache(maxsize=512)
def _statutory(place: str, year: int) -> frozenset[date]:
    import holidays  # slow to load, and most analyses name no country

    country, _, state = place.partition("-")
    return frozenset(holidays.country_holidays(country, subdiv=state or None, years=year))


@lru_cache(maxsize=512)
def _days_off(place: str, year: int) -> frozenset[date]:
    country, _, state = place.partition("-")
    if state or country not in _PEOPLE:
        return frozenset(_kept(country, state, year))
    percent: Counter[date] = Counter()
    for state, share in _PEOPLE[country].items():
        percent.update(dict.fromkeys(_kept(country, state, year), share))
    return frozenset(day for day, share in percent.items() if share > 50)


def _kept(country: str, state: str, year: int) -> set[date]:
    """The days off under one state's law, or the country's, and by custom there."""
    import holidays

    def named(category: str | None) -> list[tuple[date, str]]:
        days = holidays.country_holidays(
            country, subdiv=state or None, years=year, language="en_US", categories=category
        )
        # "Boxing Day (observed)" goes with Boxing Day
        return [(day, name.partition(" (")[0]) for day in days for name in days.get_list(day)]

    kept = {day for day, name in named(None) if name not in _NOT_OFF.get(country, ())}
    supported = holidays.country_holidays(country).supported_categories  # varies by version
    also = _ALSO_OFF.get(f"{country}-{state}") or _ALSO_OFF.get(country)
    for category, *names in filter(None, [("de_facto",), also]):
        if category in supported:
            kept |= {day for day, name in named(category) if not names or name in names}
    return kept
