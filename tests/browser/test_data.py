"""The Data page: the preview, the decisions, pasted cells and lists of cases."""

import pandas as pd
from playwright.sync_api import expect

from tests.dashboard import series

LINK = "<a href=x>ward</a>"


def test_pasted_cells_ask_for_the_order_of_dates_and_take_a_population(dashboard, tmp_path):
    dashboard.unfold("Paste cells")
    dashboard.field("Pasted cells").fill("date\tcases\n01/02/2024\t3\n03/04/2024\t4\n05/09/2024\t5")
    dashboard.press("Read these cells")
    expect(dashboard.page).to_have_url(dashboard.url + "/data")
    assert "could not be read" in dashboard.text()
    dashboard.choose("Order of dates", "Day first")
    assert "1 Feb 2024 to 5 Sep 2024" in dashboard.text(".extent")

    dashboard.fill({"Or a constant": "5000"})
    assert "5,000" in dashboard.text(".preview")
    (tmp_path / "people.csv").write_text("year,population\n2024,7000\n2025,8000\n")
    dashboard.upload(tmp_path / "people.csv", "Upload yearly figures")
    assert "7,000" in dashboard.text(".preview")


def test_a_list_of_cases_is_sent_again_and_after_a_reload_asked_for(dashboard, tmp_path):
    file = tmp_path / "cases.csv"
    file.write_text(series.admissions())
    dashboard.upload(file)
    expect(dashboard.button("Stop")).to_be_hidden()
    dashboard.go_to("Data")
    dashboard.choose("Group by", "<b>ward</b>")
    assert LINK in dashboard.text(".understood")
    assert set(dashboard.download("Counts (CSV)")[1]["group"]) == {"'=1+1", LINK}
    dashboard.choose("Filter by", "<b>ward</b>")
    dashboard.choose("Keep rows where <b>ward</b> is", LINK)
    assert f"{file.read_text().count(LINK):,} cases" in dashboard.text(".extent")
    expect(dashboard.page.locator("a[href=x], .decisions b")).to_have_count(0)

    dashboard.open("/data")
    assert "800 days" in dashboard.text(".extent")
    dashboard.choose("Sum days to", "Months")
    assert "The file is needed again" in dashboard.text()
    dashboard.upload(file, "Choose the file")
    assert "26 months" in dashboard.text(".extent")
    assert LINK in dashboard.text(".understood")


def test_a_list_is_filtered_by_a_range_and_split_by_place_with_one_click(dashboard, tmp_path):
    days = pd.date_range("2023-01-01", periods=200).repeat(6)
    cases = {"date": days, "district": ["North", "South"] * 600, "age": [30, 64, 70] * 400}
    pd.DataFrame(cases).to_csv(file := tmp_path / "cases.csv", index=False)
    dashboard.upload(file)
    dashboard.go_to("Data")
    dashboard.choose("Filter by", "age")
    with dashboard.redrawing():
        dashboard.field("Keep rows where age is").fill("65..")
        dashboard.page.keyboard.press("Enter")
    dashboard.expect_text("400 cases")
    dashboard.press("Split them")
    dashboard.expect_text("2: “North” and “South”")


def test_names_of_files_sheets_and_covariates_stay_text(dashboard, tmp_path):
    columns = {"=1+1": [n % 11 for n in range(260)], LINK: [n % 7 / 2 for n in range(260)]}
    frame = pd.read_csv(series.write(tmp_path / "a.csv", series.usual(260), every="7D", **columns))
    file = tmp_path / "<a href=x>.xlsx"
    text = {"options": {"strings_to_formulas": False}}
    with pd.ExcelWriter(file, engine="xlsxwriter", engine_kwargs=text) as book:
        frame[:200].to_excel(book, sheet_name="=1+1", index=False)
        frame.to_excel(book, sheet_name="<a href=x>", index=False)
    dashboard.upload(file)
    dashboard.go_to("Data")
    dashboard.choose("Sheet", "<a href=x>")
    assert "260 weeks" in dashboard.text(".extent")
    dashboard.unfold("Advanced")
    dashboard.unfold("Baseline")
    for name in columns:
        dashboard.choose("Covariates", name)
        dashboard.field("Covariates").blur()
    for title in ["Monitor", "Data", "Baseline"]:
        dashboard.go_to(title)
        assert dashboard.text("h1") == file.name
        expect(dashboard.page.locator("a[href=x], svg text a")).to_have_count(0)
    assert LINK in dashboard.text()
    terms = dashboard.download("Coefficients")[1]["name"]
    assert terms.str.contains("=1+1", regex=False).any()
    assert not terms.str.startswith("=").any()
