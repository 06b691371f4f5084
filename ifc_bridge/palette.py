"""The one colour scale of the report, the GLB, the BCF's snapshots and the coloured IFC.

All that passes is blue, and darker as it is busier. Red and yellow differ from the blues in hue, and from each other in
lightness, for each kind of colour blindness.
"""

from typing import NamedTuple


class Shade(NamedTuple):
    name: str
    colour: str  # sRGB
    opacity: float = 1.0

    @property
    def rgb(self) -> tuple[float, ...]:
        return tuple(channel / 255 for channel in bytes.fromhex(self.colour[1:]))


# By the greatest utilisation of each.
BANDS = {
    0.5: Shade("pass, up to 0.50", "#b5dcf7"),
    0.75: Shade("pass, up to 0.75", "#6fb1ea"),
    0.9: Shade("pass, up to 0.90", "#377bd4"),
    1.0: Shade("pass, up to 1.00", "#1c449c"),
}
FAILS = Shade("fail", "#c80000")
UNCHECKED = Shade("not-checked", "#ffe14d")
EXCLUDED = Shade("excluded", "#999999", 0.25)
SHADES = (*BANDS.values(), FAILS, UNCHECKED, EXCLUDED)


def shade_of(status: str, utilisation: float | None) -> Shade:
    """The status comes first: an element that is not checked may have a low utilisation."""
    if status != "pass":
        return {"fail": FAILS, "excluded": EXCLUDED}.get(status, UNCHECKED)
    return next((shade for limit, shade in BANDS.items() if (utilisation or 0) <= limit), BANDS[1.0])
