"""The Padcaya grandstand: seven concrete frames, precast steps, and a stayed canopy of cold-formed steel.

python -m sample_models.grandstand
"""

import math
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely

from sample_models.authoring import Building, centred, rectangle
from sample_models.exporting import UP, Solid

STOREYS = {"Fundaciones": -3.0, "Graderías": 0.0, "Cubierta": 4.8}
BAY, WIDTH = 5.0, 0.3  # between frames, and of all their members
FRONT, REAR_FACE, FRONT_FACE = 3.94, 0.35, 3.765  # x runs from the rear columns towards the pitch
FOOT, LOW, HIGH, TOP = -2.75, 0.15, 2.06, 6.6  # the raker's axis falls from HIGH to LOW
RAKER, ROWS, GOING, RISE = 0.45, 5, 0.8, 0.41
STEP = [(0, 0), (0.91, 0), (0.91, 0.08), (0.1, 0.08), (0.1, RISE), (0, RISE)]
SLOPE, REACH, STAY = math.radians(12), 4.8, 2.4
PANELS = [*np.linspace(REAR_FACE, STAY, 6)[:-1], *np.linspace(STAY, REACH, 6)]
STEEL, ROD, SHEET = "Acero A36", 0.01, 0.000455
X, Y = np.eye(3)[:2]


def lipped_channel(h: float = 0.1, b: float = 0.05, lip: float = 0.015, t: float = 0.002) -> np.ndarray:
    """About its centroid, with the web upright and the lips towards +x. Its bends have an inner radius of t."""

    def rounded(inset: float) -> shapely.Polygon:
        return shapely.box(2 * t, 2 * t - h / 2, b - 2 * t, h / 2 - 2 * t).buffer(2 * t - inset, quad_segs=3)

    outline = rounded(0) - rounded(t) - shapely.box(b / 2, lip - h / 2, b, h / 2 - lip)
    return (shapely.get_coordinates(outline.exterior)[:-1] - outline.centroid.coords[0]).round(6)


CHANNEL = lipped_channel()
BACK, LIPS = -CHANNEL[:, 0].min(), CHANNEL[:, 0].max()  # from the centroid
WEB_UP, WEB_DOWN = CHANNEL[:, ::-1] * [1, -1], CHANNEL[:, ::-1] * [-1, 1]
ACROSS_ROOF = np.array([-math.sin(SLOPE), 0, math.cos(SLOPE)])


def grandstand(frames: int = 7) -> Building:
    stand = Building("Graderías de Padcaya", "Hormigón f'c=300")
    stand.storeys = dict(STOREYS)
    ys = [BAY * number for number in range(frames)]
    stand.grid({"A": 0.0, "B": FRONT}, {str(number): y for number, y in enumerate(ys, 1)})
    for number, y in enumerate(ys, 1):
        frame(stand, number, y)
        truss(stand, number, y)
    for number, (y0, y1) in enumerate(pairwise(ys), 1):
        for name, x, top in (("VA", 0, HIGH + 0.2), ("VB", FRONT + 0.05, seat(ROWS - 1)[1]), ("VC", 0, TOP)):
            stand.beam(f"Viga {name}{number}", (x, y0 + WIDTH / 2), (x, y1 - WIDTH / 2), top, 0.25, 0.4)
        ends = y0 + (0.005 if y0 > 0 else -WIDTH / 2), y1 - (0.005 if y1 < ys[-1] else -WIDTH / 2)
        for row in range(ROWS):
            outline = np.add(STEP, seat(row)).tolist()
            stand.profile("IfcBeam", f"Grada {number}-{ROWS - row}", outline, *ends, storey="Graderías")
    roof(stand, ys)
    stand.space("Graderías", rectangle(REAR_FACE, 0, REACH, ys[-1]), 0, 4.8)
    return stand


def raker_face(x: float, side: int) -> float:
    fall = (HIGH - LOW) / FRONT
    return HIGH - fall * x + side * RAKER / 2 * math.hypot(1, fall)


def seat(row: int) -> tuple[float, float]:
    """The lower rear corner of a step. Row 0 is the highest, and the lowest lies on the raker's waist."""
    lowest = REAR_FACE + (ROWS - 1) * GOING
    return REAR_FACE + row * GOING, raker_face(lowest, 1) + (ROWS - 1 - row) * RISE


def frame(stand: Building, number: int, y: float) -> None:
    for name, x, sides in (("A", 0, (1.5, 1.1)), ("B", FRONT, (1.3, 1.3))):
        plan = np.add(centred(*sides), (x, y)).tolist()
        stand.slab(f"Zapata {name}{number}", plan, FOOT, 0.25, ifc_class="IfcFooting", kind="PAD_FOOTING")
    stand.column(f"Columna A{number}", 0, y, FOOT, TOP, 2 * REAR_FACE, WIDTH)
    stand.column(f"Columna B{number}", FRONT, y, FOOT, seat(ROWS - 1)[1], 2 * (FRONT - FRONT_FACE), WIDTH)
    teeth = [(min(x + run, FRONT_FACE), z) for x, z in map(seat, range(ROWS)) for run in (0, GOING)]
    outline = [(x, raker_face(x, -1)) for x in (REAR_FACE, FRONT_FACE)] + teeth[::-1]
    stand.profile("IfcBeam", f"Viga inclinada {number}", outline, y - WIDTH / 2, y + WIDTH / 2, storey="Graderías")


def upper(x: float, y: float) -> np.ndarray:
    return np.array([x, y, 5.41 + x * math.tan(SLOPE)])


def lower(x: float, y: float) -> np.ndarray:
    return upper(x, y) - UP * np.interp(x, (0, REACH), (0.61, 0.25))


def truss(stand: Building, number: int, y: float) -> None:
    """Its channels lie flat, with the chords' webs facing each other, and are cut to fit for welding."""
    steel = {"material": STEEL, "storey": "Cubierta"}
    face, run = (X * REAR_FACE, -X), lower(1, y) - lower(0, y)
    under = np.cross(Y, run) / np.linalg.norm(run)
    chords = [(upper(0, y) - BACK * ACROSS_ROOF, ACROSS_ROOF), (lower(0, y) - BACK * under, under)]
    for name, line, outline in (("superior", upper, WEB_DOWN), ("inferior", lower, WEB_UP)):
        ends = list(line(REAR_FACE - 0.05, y)), list(line(REACH + 0.05, y))
        stand.member("IfcMember", f"Cordón {name} {number}", *ends, outline, cuts=[face], kind="CHORD", **steel)
    for panel, (x0, x1) in enumerate(pairwise(PANELS), 1):
        ends = list(lower(x1, y) - 0.02 * UP), list(upper(x1, y) + 0.02 * UP)
        stand.member("IfcMember", f"Montante {number}-{panel}", *ends, CHANNEL, cuts=chords, kind="POST", **steel)
        posts = [face if panel == 1 else (X * (x0 + LIPS), -X), (X * (x1 - BACK), X)]
        ends = list(upper(x0, y)), list(lower(x1, y))
        stand.member("IfcMember", f"Diagonal {number}-{panel}", *ends, WEB_UP, cuts=chords + posts, **steel)
    cuts = [face, (upper(0, y) + LIPS * ACROSS_ROOF, -ACROSS_ROOF)]
    cable = steel | {"material": "Cable de acero"}
    stand.member("IfcMember", f"Cable {number}", (0, y, TOP), list(upper(STAY, y)), ROD, cuts=cuts, **cable)


def roof(stand: Building, ys: list[float]) -> None:
    steel = {"material": STEEL, "storey": "Cubierta"}
    along = np.cross(Y, ACROSS_ROOF)
    for number, x in enumerate(PANELS[1:], 1):
        start = upper(x, ys[-1] + 0.15) + (LIPS + 0.05) * ACROSS_ROOF
        solid = Solid(start, np.array([along, ACROSS_ROOF, -Y]), CHANNEL, ys[-1] + 0.3)
        stand.add("IfcBeam", f"Correa {number}", solid, **steel)
    for bay, (y0, y1) in enumerate(pairwise(ys), 1):
        for side, (x0, x1) in enumerate(((PANELS[1], REACH), (REACH, PANELS[1])) if bay in (1, len(ys) - 1) else ()):
            lift = (side - 0.5) * 1.1 * ROD * ACROSS_ROOF  # so that the two pass each other
            ends = list(upper(x0, y0) + lift), list(upper(x1, y1) + lift)
            cuts = [(Y * (y0 + 0.05), -Y), (Y * (y1 - 0.05), Y)]
            stand.member("IfcMember", f"Tensor {bay}-{side + 1}", *ends, ROD, cuts=cuts, kind="BRACE", **steel)
    corner, axes = upper(0, 0) + (LIPS + 0.1) * ACROSS_ROOF, np.array([along, Y, ACROSS_ROOF])
    outline = rectangle(0.5, -0.15, REACH / math.cos(SLOPE) + 0.1, ys[-1] + 0.15)
    stays = [rectangle(2.1, y - 0.02, 2.3, y + 0.02) for y in ys]
    sheet = Solid(corner, axes, outline, SHEET, stays)
    stand.add("IfcSlab", "Calamina", sheet, material="Acero galvanizado", kind="ROOF", storey="Cubierta")


if __name__ == "__main__":
    print(grandstand().write(Path(__file__).with_suffix(".ifc"), compact=True))
