"""The one palette, for figures, Mantine's controls and the style sheets alike."""

COLOURS = {
    "ink": "#16232f",
    "muted": "#566573",
    "line": "#dde3e9",
    "grid": "#edf0f3",
    "canvas": "#f4f6f8",
    "accent": "#1d5b8a",
    "accent-soft": "#e9f1f7",
    "observed": "#55636f",
    "band": "rgba(29, 91, 138, 0.14)",
    "alarm": "#bf3c0a",  # vermilion stays apart from blue in every kind of colour blindness
    "alarm-soft": "#fdf0e9",
    "alarm-wash": "rgba(191, 60, 10, 0.08)",
}
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"

_BLUES = "e9f1f7 d3e2ef a9c6de 7ca8cc 568fbd 3574a6 1d5b8a 184d76 133f61 0e314c"
MANTINE = {
    "fontFamily": FONT,
    "black": COLOURS["ink"],
    "primaryColor": "tocsin",
    "colors": {"tocsin": [f"#{shade}" for shade in _BLUES.split()]},
    "defaultRadius": 6,
    "components": {
        "Checkbox": {"defaultProps": {"radius": 3}},
        "Combobox": {"defaultProps": {"keepMounted": False}},
    },
    "respectReducedMotion": True,
}


def css_variables() -> str:
    colours = "".join(f"--{name}:{value};" for name, value in COLOURS.items())
    return f":root{{{colours}--font:{FONT}}}"
