import importlib
import re
import sys

from benchmarks.report import DOCS

# A page asks for a benchmark with a pair of comments; what lies between them is rewritten.
BLOCK = re.compile(r"(<!-- benchmark: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def main(names: list[str]) -> None:
    pages = {
        match[2]: page
        for page in sorted(DOCS.glob("*.md"))
        for match in BLOCK.finditer(page.read_text("utf-8"))
    }
    if unknown := set(names) - set(pages):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(pages)}.")
    for name in names or pages:
        print(f"## {name}", flush=True)
        figures = importlib.import_module(f"benchmarks.{name}").run()
        print(figures, flush=True)
        text = pages[name].read_text("utf-8")
        block = next(match for match in BLOCK.finditer(text) if match[2] == name)
        rewritten = f"{text[: block.end(1)]}{figures}\n{text[block.start(3) :]}"
        pages[name].write_text(rewritten, "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
