"""Files that say when each row was reported."""

import numpy as np
import pandas as pd
import pytest

import tocsin
from tests.simulated_reports import report

DAYS = pd.date_range("2024-01-01", periods=70)


def triangle(mean=30, seed=1, days=DAYS, step=1):
    """New cases by date and report, without zeros, as known on the last day."""
    rng = np.random.default_rng(seed)
    cells = report(rng, rng.poisson(mean, len(days)), days)
    rows, delays = np.nonzero(cells)
    reported = days[rows] + pd.to_timedelta(delays * step, unit="D")
    frame = pd.DataFrame({"date": days[rows], "reported": reported, "count": cells[rows, delays]})
    return frame[frame["reported"] <= days[-1]].reset_index(drop=True)


def snapshots(new):
    wide = new.pivot_table("count", "date", "reported", "sum", fill_value=0).cumsum(axis=1)
    long = wide.stack().rename("count").reset_index()
    return long[long["reported"] >= long["date"]].reset_index(drop=True)


def listed(new):
    return new.loc[new.index.repeat(new["count"])].drop(columns="count").reset_index(drop=True)


def entries(counts):
    own, names = counts.arrivals, np.array(counts.groups or [""])
    dates, days = (each.astype("datetime64[D]").astype(str) for each in (own.periods, own.reported))
    return dict(zip(zip(names[own.rows], dates, days, strict=True), own.counts, strict=True))


def expected(new):
    area = new["area"] if "area" in new else pd.Series("", new.index)
    sums = new.groupby([area, new["date"].astype(str), new["reported"].astype(str)])["count"].sum()
    return sums[sums != 0].to_dict()


def read(frame, **options):
    return tocsin.read(frame, reported="reported", **options)


def refusal(frame, **options):
    with pytest.raises(tocsin.InputError) as error:
        read(frame, **options)
    return str(error.value)


@pytest.mark.parametrize("mean", [0.7, 5, 300])
@pytest.mark.parametrize("form", [pd.DataFrame.copy, snapshots, listed])
def test_new_cases_totals_so_far_and_lists_give_the_same_arrivals(form, mean):
    new = triangle(mean)
    counts = read(form(new).sample(frac=1, random_state=0))
    assert entries(counts) == expected(new)
    totals = new.groupby("date")["count"].sum().reindex(counts.dates, fill_value=0)
    assert counts.frame["count"].fillna(0).tolist() == totals.tolist()


@pytest.mark.parametrize(
    ("form", "told"), [(pd.DataFrame.copy, "new cases"), (snapshots, "so far")]
)
def test_corrections_are_negative_arrivals(form, told):
    new = triangle()
    old = DAYS[:20:2]
    fixes = pd.DataFrame({"date": old, "reported": old + pd.Timedelta(days=45), "count": -2})
    counts = read(form(both := pd.concat([new, fixes])))
    assert entries(counts) == expected(both)
    assert any(told in note for note in counts.notes)


def test_two_rising_reports_are_asked_about():
    late = DAYS + pd.Timedelta(days=1)
    both = pd.concat(
        pd.DataFrame({"date": DAYS, "reported": days, "count": size + np.arange(70) % 5})
        for days, size in ((DAYS, 10), (late, 40))
    )
    assert "new cases or totals so far" in refusal(both)
    assert read(both, repeated="sum").total == both["count"].sum()
    assert read(both, repeated="last").total == both["count"][70:].sum()


@pytest.mark.parametrize("form", [pd.DataFrame.copy, snapshots])
def test_groups_lose_their_total_and_a_filter_keeps_the_last_day_of_reports(form):
    north, south = triangle(), triangle(8, 2)
    south = south[south["reported"] < DAYS[-3]]
    total = pd.concat([north, south]).groupby(["date", "reported"], as_index=False).sum()
    parts = {"North": north, "South": south, "Total": total}
    file = pd.concat(form(each).assign(area=name) for name, each in parts.items())
    both = pd.concat([north.assign(area="North"), south.assign(area="South")])
    assert entries(read(file, group="area")) == expected(both)
    assert entries(read(file)) == expected(total)
    one = read(file, where={"area": "South"})
    assert entries(one) == expected(south)
    assert np.datetime64(one.arrivals.as_of, "D") == DAYS[-1]


def test_a_population_in_parts_is_not_added_once_for_each_report():
    file = pd.concat(
        snapshots(triangle(seed=seed)).assign(sex=sex, population=people)
        for seed, sex, people in ((1, "F", 1000), (2, "M", 2000))
    )
    assert set(read(file).frame["population"].dropna()) == {3000}


def test_days_summed_to_weeks_keep_their_days_of_report():
    new = triangle(days=DAYS[2:-2])
    new_by_week = new.assign(date=new["date"].dt.to_period("W").dt.start_time)
    whole = new_by_week[new_by_week["date"].between(DAYS[7], DAYS[-14])]
    assert entries(read(new, frequency="weekly")) == expected(whole)


def test_weeks_may_be_named_by_either_end():
    new = triangle(days=pd.date_range("2022-01-03", periods=60, freq="7D"), step=7)
    assert entries(read(new)) == expected(new)
    six = pd.Timedelta(days=6)
    by_sundays = expected(new.assign(reported=new["reported"] + six))
    ending = new.assign(date=new["date"] + six, reported=new["reported"] + six)
    assert entries(read(ending.rename(columns={"date": "week ending"}))) == by_sundays
    assert entries(read(new.assign(reported=new["reported"].dt.strftime("%G-W%V")))) == by_sundays


def test_daily_cases_may_be_reported_by_the_monday_of_their_week():
    new = triangle()
    weeks = new["reported"].dt.to_period("W").dt
    counts = read(listed(new.assign(reported=weeks.start_time)))
    assert entries(counts) == expected(new.assign(reported=weeks.end_time.dt.normalize()))


def test_months():
    months = pd.period_range("2020-01", periods=24, freq="M")
    file = pd.concat(
        pd.DataFrame({"date": months, "reported": months + lag, "count": size}).astype(str)
        for lag, size in enumerate([20, 9, 2])
    )
    counts = read(file)
    assert (counts.frequency, counts.total, len(counts.dates)) == ("monthly", 24 * 31, 24)
    assert entries(counts)["", "2020-01-01", "2020-02-29"] == 9


def test_days_of_which_nothing_is_in_yet_are_zero_unless_the_file_stops_short():
    rare, common = triangle(3), triangle(300)
    rare.loc[len(rare)] = DAYS[0], DAYS[-1], 1
    counts = read(rare[rare["date"] < DAYS[-2]])
    assert (counts.end, counts.frame["count"].tolist()[-2:]) == (DAYS[-1].date(), [0, 0])
    short = read(common[common["date"] < DAYS[-5]])
    assert short.end == DAYS[-6].date()
    assert any("so the counts end there" in note for note in short.notes)


def test_a_few_blank_or_early_reports_are_counted_with_a_warning():
    cases = listed(triangle())
    cases.loc[[500, 600], "reported"] = pd.NaT, pd.Timestamp("2014-01-20")
    counts = read(cases)
    assert counts.total == counts.arrivals.counts.sum() == len(cases)
    assert (counts.arrivals.reported >= counts.arrivals.periods).all()
    assert np.datetime64(counts.arrivals.first_day, "D") == cases["reported"][:99].min()
    assert sum("as if reported without delay" in note for note in counts.notes) == 2


def test_what_cannot_be_dates_of_report_is_refused():
    new = triangle().astype(str)
    assert "is before its date" in refusal(new.assign(date=new["reported"], reported=new["date"]))
    assert "too many" in refusal(new.assign(reported=new["reported"].where(new.index % 2 == 0, "")))
    assert "not dates of report" in refusal(new.assign(reported="yes"))
    assert "both the events and their reports" in refusal(new, date="reported")
    assert "Unset cumulative" in refusal(new, cumulative=True)
    assert "is repeated" in refusal(pd.concat([new, new[9:10]]))
    new.loc[[3, 8], "reported"] = "soon", "2099-01-01"
    first, second = refusal(new).splitlines()
    assert ("“soon”" in first, "in the future" in second) == (True, True)


def test_a_count_below_zero_is_unknown():
    new = triangle()
    new.loc[len(new)] = DAYS[0], DAYS[60], -500
    assert np.isnan(read(new).frame["count"][0])
    zero = read(new, negative="zero")
    assert (zero.frame["count"][0], zero.total) == (0, zero.arrivals.counts.sum())


def test_the_column_is_proposed():
    new = triangle()
    for file in (new, listed(new)):
        counts = tocsin.read(file)
        remedies = [note.remedy.settings for note in counts.notes if getattr(note, "remedy", None)]
        assert (counts.arrivals, remedies) == (None, [{"reported": "reported"}])
    with pytest.raises(tocsin.InputError, match="the option reported"):
        tocsin.read(snapshots(new))
