"""The named colours, each with a light and a dark shade that read on that theme's paper."""

from ..model.errors import MechtutorError, unknown

COLOURS = {
    "paper": ("#ffffff", "#111111"),
    "ink": ("#1d2733", "#e6e9ed"),
    "grey": ("#66717e", "#9aa5b1"),
    "faint": ("#dfe3e8", "#343a42"),
    "steel": ("#35597f", "#9dbfe3"),
    "blue": ("#0a66c2", "#5cb0ff"),
    "red": ("#c5321f", "#ff8472"),
    "green": ("#15803d", "#56cf88"),
    "orange": ("#b45f00", "#ffb347"),
    "purple": ("#8340bf", "#c9a0f5"),
    "teal": ("#087f8c", "#4fd3de"),
    "pink": ("#c02678", "#f78fc5"),
    "yellow": ("#f2b705", "#e0b020"),
}
#: The colours of a series of curves or groups. Curves take the dashes too.
SERIES = ("blue", "orange", "green", "purple", "teal", "pink")
DASHES: tuple[tuple[float, ...], ...] = ((), (7, 3), (2, 3), (9, 3, 2, 3), (4, 4), (12, 4))
FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"


def colour_name(name: str) -> str:
    """Return the name, if it is that of a colour."""
    if name not in COLOURS:
        raise MechtutorError(unknown("colour", str(name), COLOURS))
    return name


def in_the_dark(rules: str) -> str:
    """Wrap CSS rules so that they hold on a dark page, for an SVG that is inline or an image."""
    return (
        f"@media (prefers-color-scheme:dark){{{rules.replace('&', '.mt-svg:root')}}}"
        + rules.replace("&", ":is([data-jp-theme-light=false],.vscode-dark) .mt-svg")
    )


# The light shades are plain attributes, so a program that knows no CSS still draws the picture.
STYLE = (
    ".mt-svg .mt-halo{paint-order:stroke;stroke:#fff;stroke-width:3px}"
    + in_the_dark(
        "&{" + ";".join(f"--mt-{name}:{dark}" for name, (_, dark) in COLOURS.items()) + "}"
        "& .mt-halo{stroke:#111}"
    )
    + "".join(
        f".mt-svg .s-{name}{{stroke:var(--mt-{name},{light})}}"
        f".mt-svg .f-{name}{{fill:var(--mt-{name},{light})}}"
        for name, (light, _) in COLOURS.items()
    )
)
