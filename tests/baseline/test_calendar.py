import holidays
import numpy as np
import pytest

from tocsin.baseline.calendar import countries, holiday_place, is_holiday


def days_of(first, last=None):
    return np.arange(f"{first}-01-01", f"{(last or first) + 1}-01-01", dtype="datetime64[D]")


def off(place, year, **options):
    days = days_of(year)
    return {str(day)[5:] for day in days[is_holiday(days, place, **options)]}


# Easter fell on 9 April 2023, 31 March 2024 and 20 April 2025.
@pytest.mark.parametrize(
    ("place", "year", "expected"),
    [
        ("GB", 2024, "01-01 03-29 04-01 05-06 05-27 08-26 12-25 12-26"),
        ("GB-SCT", 2025, "01-01 01-02 04-18 05-05 05-26 08-04 11-30 12-01 12-25 12-26"),
        ("DE", 2024, "01-01 03-29 04-01 05-01 05-09 05-20 05-30 10-03 11-01 12-25 12-26"),
        ("DE-HH", 2024, "01-01 03-29 04-01 05-01 05-09 05-20 10-03 10-31 12-25 12-26"),
        ("FR", 2024, "01-01 04-01 05-01 05-08 05-09 05-20 07-14 08-15 11-01 11-11 12-25"),
        ("US", 2024, "01-01 01-15 02-19 05-27 06-19 07-04 09-02 10-14 11-11 11-28 12-25"),
        ("CA", 2024, "01-01 02-19 03-29 05-20 07-01 08-05 09-02 10-14 12-25 12-26"),
        (
            "BR",
            2024,
            "01-01 02-12 02-13 03-29 04-21 05-01 05-30 09-07 10-12 11-02 11-15 11-20 12-25",
        ),
        (
            "SE",
            2024,
            "01-01 01-06 03-29 03-31 04-01 05-01 05-09 05-19 06-06 06-21 06-22 11-02 "
            "12-24 12-25 12-26 12-31",
        ),
    ],
)
def test_a_whole_year(place, year, expected):
    assert off(place, year) == set(expected.split())


@pytest.mark.parametrize(
    ("place", "year", "free", "worked"),
    [
        ("BR-SP", 2025, "03-03 03-04 06-19 07-09", "03-05 10-28"),
        ("CA-ON", 2024, "08-05 12-26", "04-01 11-11"),
        ("CA-AB", 2024, "08-05 11-11", "04-01"),
        ("CA-QC", 2024, "06-24", "02-19 08-05"),
        ("CH-VS", 2024, "04-01 05-20 12-26", "03-29"),
        ("CR", 2024, "08-02", ""),
        ("DE-BY", 2024, "01-06 08-15", "10-31"),
        ("DE-SN", 2024, "10-31 11-20", "05-30"),  # Corpus Christi is kept in a few towns
        ("DK", 2024, "12-24 12-31", "05-01"),
        ("GL", 2024, "06-21 12-24", ""),
        ("HK", 2024, "03-29 03-30 04-01", ""),
        ("ID", 2024, "04-08 04-09 04-12 04-15", "04-16"),
        ("JP", 2025, "01-02 01-03 12-31", "12-25"),
        ("KR", 2024, "05-01", ""),
        ("LI", 2024, "01-02 03-29", ""),
        ("MA", 2024, "01-01 04-11", ""),
        ("ME", 2024, "01-08 05-03 05-06", "12-25"),
        ("MO", 2024, "03-29 12-25", ""),
        ("NL", 2024, "04-01 05-09", "03-29 12-05"),
        ("PA", 2024, "02-12 02-13", ""),
        ("PT", 2024, "02-13", "06-13"),
        ("TT", 2024, "02-12 02-13", ""),
        ("TW", 2024, "05-01", "09-03"),
        ("US-NY", 2024, "07-04", "02-15"),
        ("UY", 2024, "02-12 02-13 03-28 03-29", ""),
    ],
)
def test_custom_corrects_the_law(place, year, free, worked):
    days = off(place, year)
    assert set(free.split()) <= days
    assert not set(worked.split()) & days


@pytest.mark.parametrize(
    ("country", "year", "most", "few"),
    [
        ("AU", 2024, "06-10 10-07", "03-11 11-05"),
        ("BA", 2024, "03-01 11-25", "01-09"),
        ("CH", 2024, "03-29 04-01 05-20 08-01 12-26", "05-30 08-15 11-01"),
        ("ES", 2024, "03-28 03-29", "04-01 07-25 09-11"),
        ("GB", 2023, "04-10 05-08 08-28", "03-17 07-12 08-07"),
        ("IN", 2024, "01-26 03-25 08-15 10-02", "02-19"),
        ("MY", 2024, "01-01 01-25 10-31", "03-29"),
    ],
)
def test_a_country_has_the_days_of_most_of_its_people(country, year, most, few):
    days = off(country, year)
    assert set(most.split()) <= days
    assert not set(few.split()) & days


@pytest.mark.parametrize(
    ("place", "day"),
    [
        ("AR", "11-06"),  # for bank staff
        ("AT", "03-29"),
        ("BE", "05-10"),
        ("BG", "11-01"),  # for schools
        ("TH", "01-16"),
        ("FI", "02-05"),  # a flag day
        ("IL", "06-05"),  # optional
        ("SE", "04-30"),  # half days
        ("TR", "10-28"),
    ],
)
def test_other_categories_are_working_days(place, day):
    assert day not in off(place, 2024)


def test_no_country_counts_its_weekends():
    for country in countries():
        assert len(off(country, 2024)) < 45, country


@pytest.mark.parametrize("place", ["BR", "GB", "SE", "DE", "NL", "JP", "US-NY", "CA-ON"])
def test_statutory_days_are_the_packages_defaults(place):
    country, _, state = place.partition("-")
    default = holidays.country_holidays(country, subdiv=state or None, years=range(2022, 2026))
    days = days_of(2022, 2025)
    is_holiday(days, place)  # the corrected days must not be served from a cache
    assert days[is_holiday(days, place, statutory=True)].tolist() == sorted(default)


def test_statutory_days_lack_the_corrections():
    assert off("BR", 2024) - off("BR", 2024, statutory=True) == {"02-12", "02-13", "05-30"}
    assert off("GB", 2024) - off("GB", 2024, statutory=True) == {"04-01", "08-26"}


def test_dates_may_be_unordered_and_span_years():
    days = np.array(["2025-03-04", "2023-02-21", "2024-03-04"], dtype="datetime64[D]")
    assert is_holiday(days, "BR").tolist() == [True, True, False]


def test_no_dates_and_no_holidays():
    assert is_holiday(days_of(2024)[:0], "BR").shape == (0,)
    assert not off("GB", 1800)


def test_places_are_checked():
    assert holiday_place(" us-ny ") == "US-NY"
    for text in ("", "XX", "GB-XX"):
        with pytest.raises(ValueError, match="ISO code"):
            holiday_place(text)
