"""Six daily years through the fit and all seven designs."""

from benchmarks.report import in_fresh_process, seconds, table
from tests.simulated import AS_IN_THE_PAPER

SETTINGS = {"Default": {}, "As in the paper": AS_IN_THE_PAPER}


def measure(options: dict[str, str]) -> tuple[float, float]:
    import tocsin
    from tocsin_app.examples import EXAMPLES

    example = EXAMPLES["sao-paulo"]

    def analyse() -> object:
        return tocsin.monitor(tocsin.read(example.path), baseline=example.baseline, **options)

    return seconds(analyse, repeats=1), seconds(analyse)


def run() -> str:
    rows = []
    for name, options in SETTINGS.items():
        (first, later), peak = in_fresh_process(measure, options)
        rows.append((name, f"{first:.2f} s", f"{later:.2f} s", f"{peak:.0f} MB"))
    return table(("Settings", "First call in a process", "Later calls", "Peak memory"), rows)
