"""The manual's pages, taken apart into code blocks, quoted code, links and anchors."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from tests.support import CHECKOUT


@dataclass(frozen=True)
class Block:
    language: str
    code: str
    line: int  # of the opening fence
    output: str | None  # the `text` block straight after it


@dataclass(frozen=True)
class Page:
    path: Path

    @cached_property
    def tokens(self):
        return MarkdownIt().enable("table").parse(self.path.read_text(encoding="utf-8"))

    @property
    def blocks(self):
        return [
            Block(token.info, token.content, token.map[0] + 1, _output(after))
            for token, after in zip(self.tokens, [*self.tokens[1:], None], strict=True)
            if token.type in ("fence", "code_block")
        ]

    @property
    def quoted(self):
        return [span.content for span in self._spans() if span.type == "code_inline"]

    @property
    def links(self):
        targets = (span.attrs.get("href") or span.attrs.get("src") for span in self._spans())
        return [target for target in targets if target]

    @property
    def anchors(self):
        """As GitHub makes them from the headings."""
        seen = Counter(
            re.sub(r"[^\w -]", "", "".join(span.content for span in title.children))
            .lower()
            .replace(" ", "-")
            for before, title in zip(self.tokens, self.tokens[1:], strict=False)
            if before.type == "heading_open"
        )
        return {f"{name}-{n}" if n else name for name, count in seen.items() for n in range(count)}

    def _spans(self):
        return [span for token in self.tokens for span in token.children or ()]


def _output(token):
    return token.content if token and token.type == "fence" and token.info == "text" else None


README = Page(CHECKOUT / "README.md")
PAGES = [README, *map(Page, sorted(CHECKOUT.glob("docs/*.md"))), Page(CHECKOUT / "data/README.md")]
every_page = pytest.mark.parametrize(
    "page", PAGES, ids=[page.path.relative_to(CHECKOUT).as_posix() for page in PAGES]
)
