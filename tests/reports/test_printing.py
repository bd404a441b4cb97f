import re

import pytest
from playwright.sync_api import sync_playwright

from tests.support import chromium
from tocsin_app.report import html_report

A4_TEXT_WIDTH = 680  # pixels


@pytest.mark.parametrize("kind", ["result", "regions"])
def test_it_prints_and_gives_up_its_counts_with_nothing_fetched(kind, request, tmp_path):
    file = tmp_path / "report.html"
    file.write_text(html_report(request.getfixturevalue(kind), "Ward"), "utf-8")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium()).new_page()
        requests = []
        page.on("request", lambda sent: requests.append(sent.url))
        page.goto(file.as_uri())
        assert requests == [file.as_uri()]
        with page.expect_download() as download:
            page.click("#counts")
        assert download.value.path().read_text().startswith('"date",')
        page.emulate_media(media="print")
        page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") == A4_TEXT_WIDTH
        printed = page.pdf(format="A4")
    assert 2 <= len(re.findall(rb"/Type /Page\b", printed)) <= 6
    assert b"data:text/csv" not in printed
