from tests.support import shared_file


def test_typed_values_are_charted_and_counts_designed(visit, tmp_path):
    page = visit("/proportions")
    assert "Simulated data" in page.text(".status")
    page.choose("Chart", "Odds (StatsToDo)")
    page.expect_text("its true ARL0 is 22.3")

    page.fill({"Values": "12 x"})
    page.expect_text("Value 2 is “x”")
    page.fill({"Values": "12 14 13"})
    assert "No alarm" in page.text(".status")
    assert "Simulated" not in page.text()
    assert page.download("Chart (CSV)")[1]["cusum"].round(6).tolist()[0] == 1.752822

    page.choose("Reference value", "My own")
    page.fill({"ARL0, periods": "420"})
    page.expect_text("421.65")
    assert page.download("Design (CSV)")[1]["h"].tolist() == [10, 10, 10]

    (large := tmp_path / "large.csv").write_text("0\n" * 100_001)
    with page.page.expect_file_chooser() as chooser:
        page.button("Open a file").click()
    chooser.value.set_files(large)
    page.expect_text("The file is over 200 kB")


def test_the_arterial_switch_series_alarms_in_its_cluster_of_deaths(visit):
    file = shared_file("data/series/binary_arterial_switch_deleval.csv")
    page = visit("/proportions")
    page.upload(file, "Open a file")
    page.fill({"Usual, %": "2", "To catch, %": "5", "Positives per set": "1"})
    frame = page.download("Chart (CSV)")[1]
    assert frame["last_case"].tolist() == [34, 53, 55, 59, 63, 64, 67, 68, 100]
    first = frame.loc[frame["alarm"], "last_case"].iloc[0]
    assert 53 < first <= 68
    assert f"(case {first}): a rise from 2%" in page.text(".status")
    assert page.traces("proportions")["Alarm"]["x"] == frame.loc[frame["alarm"], "set"].tolist()
