"""From a list of cases to the ages and the hospital that carry an episode."""

from tests.browser.accessibility import SCREENS, barriers
from tests.simulated_cases import admissions

NAME = "<b>Hilltop</b> Memorial University Hospital"


def test_the_card_names_what_carries_the_chosen_episode(visit, tmp_path):
    admissions().replace("Hilltop", NAME).to_csv(path := tmp_path / "list.csv", index=False)
    dashboard = visit()
    assert dashboard.page.locator(".carriers").count() == 0
    dashboard.upload(path)
    dashboard.open("/")
    answer = dashboard.text(".carriers-answer")
    assert "ges 65 to 79 carry" in answer
    assert NAME in answer
    rows = dashboard.page.locator(".carriers tr.concentrated")
    assert sorted(rows.locator("th").all_inner_texts()) == ["65 to 79", NAME]
    for screen in SCREENS:
        dashboard.page.set_viewport_size(screen)
        bar, mark = (
            rows.first.locator(each).bounding_box() for each in (".share-bar", ".share-mark")
        )
        assert bar["width"] > 3 * (mark["x"] - bar["x"]) > 0
        tables = dashboard.page.locator(".carriers .table")
        assert (
            tables.evaluate_all("all => all.map(t => t.scrollWidth <= t.clientWidth)") == [True] * 3
        )
    assert barriers(dashboard.page) == []

    dashboard.choose("Episode to break down", "Mar 2023")
    assert dashboard.text(".carriers-answer").startswith("The excess is spread much as usual")
    assert rows.count() == 0
