from dataclasses import asdict, dataclass
from typing import Annotated, Any

import typer

from tocsin_app.cli.command import command, progress_bar
from tocsin_app.cli.output import Format, FormatFlag, show
from tocsin_app.cli.source_flags import SourceFlags


def _flag(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Settings")


@dataclass(frozen=True)
class ClassicFlags:
    baseline: Annotated[
        str | None,
        _flag("The period to fit on. Default: up to five years before the last.", "FIRST:LAST"),
    ] = None
    until: Annotated[str | None, _flag("The last day to monitor.", "DATE")] = None
    expected: Annotated[
        str, _flag("mean, glm, a number, or one for each period with commas between.", "MEAN")
    ] = "mean"
    harmonics: Annotated[int | None, _flag("Yearly waves of glm. Default: 1.", "0-6")] = None
    trend: Annotated[bool, _flag("Give glm a trend.", None, "--trend")] = False
    k: Annotated[float | None, _flag("The reference value. Default: 1.04.", "K", "--k")] = None
    h: Annotated[float | None, _flag("The threshold. Default: 2.26.", "H", "--h")] = None
    transform: Annotated[
        str,
        _flag(
            "standard, rossi, anscombe, anscombe2nd, pearsonNegBin, anscombeNegBin or none.", "NAME"
        ),
    ] = "standard"
    alpha: Annotated[
        float | None, _flag("For NegBin: the variance is m + αm². Default: 0.1.", "α")
    ] = None
    restart: Annotated[bool, _flag("Return to 0 after an alarm.", None, "--restart")] = False


@command
def classic(source: SourceFlags, flags: ClassicFlags, form: FormatFlag = Format.TEXT) -> None:
    """Run the chart of R's algo.cusum, and find its real false-alarm rate."""
    import tocsin

    given = {name: value for name, value in asdict(flags).items() if value is not None}
    options: dict[str, Any] = source.default_settings() | given
    options["expected"] = _numbers_or_name(flags.expected)
    with progress_bar() as progress:
        result = tocsin.monitor_classic(source.read((), progress), progress=progress, **options)
    show(result, form)


def _numbers_or_name(text: str) -> list[float] | str:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        return text
