"""What would keep somebody from using a page, on a laptop or on a phone."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Page

SCREENS = ({"width": 1366, "height": 768}, {"width": 375, "height": 740})

# Figures follow a new width a moment later.
_FIGURES_FIT = """() => [...document.querySelectorAll('#page .js-plotly-plot')]
    .every(plot => Math.abs(plot._fullLayout.width - plot.clientWidth) < 2)"""
_TOO_WIDE = """() => [document.documentElement, ...document.querySelectorAll('nav, #panel')]
    .filter(part => part.scrollWidth > part.clientWidth).map(part => part.tagName)"""


def barriers(page: Page, *, with_panel: bool = False) -> list[tuple[int, str, str]]:
    """axe's serious and critical findings, and what scrolls sideways, with the screen's width."""
    # Plotly's thousands of marks would take axe many seconds, and hold nothing that it checks.
    context = {"exclude": [[".main-svg"]] if with_panel else [[".main-svg"], ["#panel"]]}
    options = {"resultTypes": ["violations"]}
    before, found = page.viewport_size, []
    for screen in SCREENS:
        page.set_viewport_size(screen)
        page.wait_for_function(_FIGURES_FIT)
        rules = Axe().run(page, context=context, options=options).response["violations"]
        found += [
            (screen["width"], rule["id"], node["html"])
            for rule in rules
            if rule["impact"] in ("serious", "critical")
            for node in rule["nodes"]
        ]
        found += [(screen["width"], "scrolls sideways", part) for part in page.evaluate(_TOO_WIDE)]
    page.set_viewport_size(before)
    return found
