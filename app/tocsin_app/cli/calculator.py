from typing import Annotated, Literal

from typer import Option

from tocsin_app.cli.command import command
from tocsin_app.cli.output import Format, FormatFlag, show


@command
def calculator(
    mean: Annotated[float, Option(help="The usual mean count.")],
    changed_mean: Annotated[float, Option(help="The mean to catch.")],
    variance: Annotated[float | None, Option(help="The usual variance, if not Poisson.")] = None,
    arl0: Annotated[float, Option(help="Periods per false alarm.")] = 500,
    start: Annotated[
        Literal["zero", "fast", "steady"], Option(help="Where the chart starts; fast is h/2.")
    ] = "zero",
    k: Annotated[float | None, Option(help="Your own reference value.")] = None,
    h: Annotated[float | None, Option(help="Your own threshold.")] = None,
    form: FormatFlag = Format.TEXT,
) -> None:
    """Work out k, h and the run lengths for counts with a constant mean."""
    import tocsin

    design = tocsin.design_cusum(
        mean, changed_mean, variance=variance, arl0=arl0, start=start, k=k, h=h
    )
    show(design, form)
