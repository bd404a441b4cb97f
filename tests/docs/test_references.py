"""What the manual links to or names in passing exists."""

import re
from urllib.parse import unquote, urlsplit

import tocsin
from tests.docs import commands
from tests.docs.manual import PAGES, README, Page, every_page
from tests.support import CHECKOUT
from tocsin_app.config import Config


def local_links(page):
    for link in map(urlsplit, page.links):
        if not link.scheme:
            path = page.path.parent / unquote(link.path) if link.path else page.path
            yield path.resolve(), unquote(link.fragment)


@every_page
def test_links_and_anchors_resolve(page):
    broken = [
        f"{path.name}#{anchor}"
        for path, anchor in local_links(page)
        if not path.exists() or (anchor and anchor not in Page(path).anchors)
    ]
    assert not broken


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), [README.path]
    while waiting:
        if (path := waiting.pop()).suffix == ".md" and path.exists() and path not in reached:
            reached.add(path)
            waiting += [target for target, _ in local_links(Page(path))]
    assert not [page.path.name for page in PAGES if page.path not in reached]


@every_page
def test_quoted_commands_and_flags_exist(page):
    for text in page.quoted:
        if re.match(r"(tocsin|make|pytest|python -m) ", text):
            commands.check(text.split())
        elif flag := re.match(r"--[\w-]+", text):
            assert flag[0] in commands.all_flags(), f"No command takes {text}"


@every_page
def test_quoted_library_names_exist(page):
    names = {name for text in page.quoted for name in re.findall(r"^tocsin\.(\w+)", text)}
    submodules = {path.stem for path in (CHECKOUT / "core" / "tocsin").iterdir()}
    assert not names - {*tocsin.__all__, *submodules, "__all__", "__version__", "env"}


def test_the_environment_variables_are_those_that_the_code_reads():
    def variables(paths):
        texts = (path.read_text(encoding="utf-8") for path in paths)
        return {name for text in texts for name in re.findall(r"TOCSIN_[A-Z_]+", text)}

    read = variables(CHECKOUT.glob("app/**/*.py"))
    read |= {f"TOCSIN_{name.upper()}" for name in Config.model_fields}
    assert variables([CHECKOUT / "docs" / "deployment.md"]) == read
    assert variables(page.path for page in PAGES) <= read | variables(
        [CHECKOUT / "tests/support.py"]
    )
