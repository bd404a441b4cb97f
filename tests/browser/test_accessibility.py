"""Every page of an analysis, for axe, on a phone and by keyboard. test_saved.py has the others."""

from playwright.sync_api import expect

from tests.browser.accessibility import barriers
from tocsin_app.dashboard.pages import PAGES
from tocsin_app.dashboard.panel.fields import ADVANCED


def test_every_page_is_reached_by_keyboard_and_has_no_barrier(dashboard):
    keyboard = dashboard.page.keyboard
    dashboard.unfold("Save as a monitor")
    assert barriers(dashboard.page) == []
    dashboard.page.get_by_role("link", name="Monitor", exact=True).focus()
    for page in PAGES[1:]:
        steps = 1
        if page in PAGES[3:]:  # in the menu, to which the focus returns
            if page is PAGES[3]:
                keyboard.press("Tab")
            keyboard.press("Enter")
            steps = PAGES.index(page) - 2
        for _ in range(steps):
            keyboard.press("Tab")  # the focus has outlasted the redraw
        with dashboard.redrawing():
            keyboard.press("Enter")
        expect(dashboard.page).to_have_title(f"{page.title} · Tocsin")
        assert barriers(dashboard.page) == [], page.title


def test_the_panel_opens_over_a_phones_page_and_has_no_barrier(visit):
    phone = visit("/regions", viewport={"width": 375, "height": 740}, has_touch=True)
    expect(phone.field("Series")).to_be_hidden()
    phone.button("Data and settings").tap()
    for fold in ["Paste cells", "Advanced", *ADVANCED.values()]:
        phone.unfold(fold)
    assert barriers(phone.page, with_panel=True) == []
    phone.choose("Series", "Puerto Rico")
    assert not phone.page.url.endswith("/regions")  # one series opens on Monitor
    phone.go_to("Data")
    expect(phone.field("Series")).to_be_hidden()
    assert "Hurricane Maria" in phone.text("h1")
    assert "imulated" not in phone.text()


def test_the_navigation_fits_at_every_width(visit):
    dashboard = visit("/proportions")
    expect(dashboard.page.locator("#panel")).to_be_hidden()
    dashboard.go_to("Regions")
    for width in (360, 791, 901, 1121):  # the narrowest of each layout
        dashboard.page.set_viewport_size({"width": width, "height": 800})
        assert dashboard.page.locator("nav").evaluate("nav => nav.scrollWidth <= nav.clientWidth")
