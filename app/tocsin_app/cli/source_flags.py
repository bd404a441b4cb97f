"""The flags that say which counts to read."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tocsin_app.examples import EXAMPLES

if TYPE_CHECKING:
    from tocsin import Counts

PANEL = "Reading the file"


def _flag(text: str, metavar: str = "COLUMN") -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=PANEL)


@dataclass(frozen=True)
class SourceFlags:
    file: Annotated[Path | None, typer.Argument(help="The counts.", metavar="FILE")] = None
    example: Annotated[str | None, _flag(f"Instead of a file: {', '.join(EXAMPLES)}.", "NAME")] = (
        None
    )
    date: Annotated[str | None, _flag("The column of dates.")] = None
    count: Annotated[str | None, _flag("The column of counts.")] = None
    population: Annotated[str | None, _flag("The column of the population at risk.")] = None
    no_population: Annotated[
        bool,
        typer.Option(
            "--no-population", help="Ignore the file's population.", rich_help_panel=PANEL
        ),
    ] = False

    def read(self, covariates: tuple[str, ...] = ()) -> "Counts":
        from dataclasses import replace

        import tocsin

        if self.no_population and self.population is not None:
            raise tocsin.InputError("Give either --population or --no-population, not both.")
        columns: dict[str, Any] = {
            "date": self.date,
            "count": self.count,
            "population": False if self.no_population else self.population,
            "covariates": covariates,
        }
        if self.file is not None and self.example is None:
            return tocsin.read(self.file, **columns)
        if self.file is not None or self.example not in EXAMPLES:
            raise tocsin.InputError(f"Give either a file or --example {' or '.join(EXAMPLES)}.")
        example = EXAMPLES[self.example]
        counts = tocsin.read(example.path, **columns)
        return replace(counts, notes=(f"Example: {example.title}. {example.source}", *counts.notes))

    def default_settings(self) -> dict[str, object]:
        """An example comes with its periods."""
        example = EXAMPLES.get(self.example or "")
        return {"baseline": example.baseline, "until": example.until} if example else {}
