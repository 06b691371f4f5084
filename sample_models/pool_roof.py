"""The Salta pool: a curved space frame of 3,592 tubes on concrete frames, with a stand along its high side.

python -m sample_models.pool_roof
"""

import math
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import shapely

from sample_models.authoring import Building, centred, rectangle
from sample_models.exporting import UP, Solid

# x runs across the hall from its high side, and y along it. The roof is part of a cylinder.
CENTRE, LOWER, UPPER = np.array([7.927, 0, -15.6]), 22.12, 22.92
MODULE, ACROSS = 1.2, 20
CHORD, DIAGONAL = (0.0635, 0.004), (0.0572, 0.0025)
NODE, SEAT = 0.055, 0.035  # from a joint's centre to the ends of its tubes, and to the concrete under it
SPAN, BEAM, GROUND = 20.93, 0.4, -0.4  # the last is the soffit of the ground beams
GABLE, FRAMES, OPENINGS = (4.47, 7.93, 12.53, 16.92), (0, 5, 9, 13, 17, 21, 25, 30), (3, 11, 19)
OPEN_ACROSS, OPEN_ALONG = range(7, 12), 4  # the lower nodes that each opening takes away
STUB, ROW, RISE, RIB, TREAD = 2.4, 0.8, 0.45, 0.14, 0.08
RAKER = 1.35, -0.2  # its axis, at the high side and at the stub


def on_roof(radius: float, i: float, y: float = 0.0) -> np.ndarray:
    """`i` counts the lower nodes from the high side."""
    angle = math.radians(3 * i - 21)
    return CENTRE + np.array([radius * math.sin(angle), y, radius * math.cos(angle)])


def height(radius: float, x: float) -> float:
    return float(CENTRE[2] + math.sqrt(radius**2 - (x - CENTRE[0]) ** 2))


HIGH, LOW = (height(LOWER - SEAT, x) for x in (0, SPAN))  # the tops of the eave beams


def pool_roof(frames: tuple[float, ...] = FRAMES, openings: tuple[int, ...] = OPENINGS) -> Building:
    """`frames` are the columns' y, and `openings` the first lower node of each along the hall."""
    hall = Building("Natatorio de Salta", "Hormigón H-21")
    hall.storeys = {"Fundaciones": -2.0, "Planta baja": 0.0, "Encadenado": round(LOW, 3), "Cubierta": round(HIGH, 3)}
    hall.grid(dict(zip("ABCDEFG", (0, STUB, *GABLE, SPAN), strict=True)), {str(n): y for n, y in enumerate(frames, 1)})
    sides(hall, frames)
    for number, y in ((1, frames[0]), (len(frames), frames[-1])):
        gable(hall, number, y)
    stand(hall, frames[1:-1])
    along = round(frames[-1] / MODULE)
    space_frame(hall, along, openings)
    sheeting(hall, along, openings)
    hall.space("Natatorio", rectangle(3.0, 0.25, SPAN - 0.25, frames[-1] - 0.25), 0, LOW)
    hall.space("Tribuna", rectangle(0.25, frames[1], 3.0, frames[-2]), 0, HIGH)
    return hall


def footing(hall: Building, name: str, x: float, y: float, base: tuple, top: tuple, level: float) -> None:
    """Upright for 0.4 m, and then sloping up to a collar round its column."""
    cuts = []
    for axis, way in product((0, 1), (-1, 1)):
        outward = way * np.eye(3)[axis]
        normal = outward * (level + 1.6) + UP * (base[axis] - top[axis]) / 2
        cuts.append((np.array([x, y, -1.6]) + outward * base[axis] / 2, normal / np.linalg.norm(normal)))
    solid = Solid(np.array([x, y, -2.0]), np.eye(3), centred(*base), level + 2.0, cuts=cuts)
    hall.add("IfcFooting", f"Base {name}", solid, material="Hormigón H-25", kind="PAD_FOOTING")


def arch_soffit(x: float, half: float) -> list[tuple[np.ndarray, np.ndarray]]:
    """The plane that cuts a column under the gable's arch."""
    a, b = (np.array([at, 0, height(LOWER - SEAT - BEAM, at)]) for at in (x - half, x + half))
    normal = np.cross(b - a, [0, 1, 0])
    return [(a - 0.002 * UP, normal / np.linalg.norm(normal))]


def bay(hall: Building, name: str, start: tuple, end: tuple, tied: bool) -> None:
    """A ground beam with its brick wall and, where the roof is high enough, the beam that ties the columns."""
    hall.beam(f"Viga de fundación {name}", start, end, 0.0, 0.35, -GROUND, storey="Planta baja")
    brick = {"material": "Ladrillo común", "properties": {"Pset_WallCommon": {"LoadBearing": False}}}
    hall.wall(f"Muro {name}", start, end, 0.0, LOW - BEAM - (0 if start[0] != GABLE[-1] else 0.1), 0.15, **brick)
    if tied:
        hall.beam(f"Viga de encadenado {name}", start, end, LOW, BEAM, BEAM, storey="Encadenado")
        hall.wall(f"Muro alto {name}", start, end, LOW, 2 * LOW - BEAM, 0.15, **brick)


def sides(hall: Building, frames: tuple[float, ...]) -> None:
    for letter, x, eave, base, foot in (("A", 0, HIGH, (2.1, 2.1), -1.1), ("G", SPAN, LOW, (3.0, 2.85), -0.9)):
        storey = "Cubierta" if x == 0 else "Encadenado"
        for number, y in enumerate(frames, 1):
            footing(hall, f"{letter}{number}", x, y, base, (0.6, 0.5), foot)
            hall.column(f"Columna {letter}{number}", x, y, foot, eave, 0.5, 0.4, storey="Planta baja")
        for number, (y0, y1) in enumerate(pairwise(frames), 1):
            ends = (x, y0 + 0.2), (x, y1 - 0.2)
            bay(hall, f"{letter}{number}", *ends, tied=x == 0)
            hall.beam(f"Viga de alero {letter}{number}", *ends, eave, BEAM, BEAM, storey=storey)


def gable(hall: Building, number: int, y: float) -> None:
    for letter, x in zip("CDEF", GABLE, strict=True):
        footing(hall, f"{letter}{number}", x, y, (1.6, 1.8), (0.5, 0.6), -1.1)
        top, cuts = height(LOWER, x), arch_soffit(x, 0.2)
        hall.column(f"Columna {letter}{number}", x, y, -1.1, top, 0.4, 0.5, cuts=cuts, storey="Planta baja")
    starts, ends = (0.25, *(x + 0.2 for x in GABLE)), (*(x - 0.2 for x in GABLE), SPAN - 0.25)
    for letter, start, end in zip("ACDEF", starts, ends, strict=True):
        bay(hall, f"{number}{letter}", (start, y), (end, y), tied=letter != "F")
    xs = np.linspace(0, SPAN, 61)
    top, soffit = ([(x, height(LOWER - SEAT - depth, x)) for x in xs] for depth in (0, BEAM))
    corners = shapely.MultiPolygon([shapely.box(x - 0.25, 0, x + 0.25, z) for x, z in ((0, HIGH), (SPAN, LOW))])
    outline = shapely.get_coordinates(shapely.Polygon(soffit + top[::-1]) - corners)[:-1].tolist()
    hall.profile("IfcBeam", f"Arco {number}", outline, y - BEAM / 2, y + BEAM / 2, storey="Cubierta")


def stand(hall: Building, ys: tuple[float, ...]) -> None:
    """Three rows on stepped rakers. Each row's slab spans from the foot of one rib to the top of the next."""
    level, fall = {"storey": "Planta baja"}, (RAKER[0] - RAKER[1]) / STUB

    def face(x: float, side: int) -> float:
        return RAKER[0] - fall * x + side * 0.2 * math.hypot(1, fall)

    seats = [(0.25 + row * ROW, face(0.25, 1) - row * RISE) for row in range(3)]
    front, lowest = STUB - 0.175, seats[-1][1]
    for number, y in enumerate(ys, 2):
        footing(hall, f"B{number}", STUB, y, (2.2, 2.5), (0.45, 0.5), -1.1)
        hall.column(f"Columna B{number}", STUB, y, -1.1, lowest, 0.35, 0.4, **level)
        teeth = [(min(x + run, front), z) for x, z in seats for run in (0, ROW)]
        outline = [(x, face(x, -1)) for x in (0.25, front)] + teeth[::-1]
        hall.profile("IfcBeam", f"Viga inclinada {number}", outline, y - 0.125, y + 0.125, **level)
    for number, (y0, y1) in enumerate(pairwise(ys), 2):
        hall.beam(f"Viga de frente {number}", (STUB, y0 + 0.2), (STUB, y1 - 0.2), lowest, 0.3, 0.4, **level)
        x = 0.25 - RIB / 2
        hall.beam(f"Viga de respaldo {number}", (x, y0 + 0.2), (x, y1 - 0.2), seats[0][1] + TREAD, RIB, RISE, **level)
    y0, y1 = ys[0] - 0.125, ys[-1] + 0.125
    for row, (x, z) in enumerate(seats):
        if row:
            hall.beam(f"Viga de grada {3 - row}", (x + RIB / 2, y0), (x + RIB / 2, y1), z + RISE, RIB, RISE, **level)
        plan = rectangle(x + RIB * bool(row), y0, min(x + ROW + RIB, STUB + 0.15), y1)
        hall.slab(f"Losa de tribuna {3 - row}", plan, z + TREAD, TREAD, kind="FLOOR", **level)


def space_frame(hall: Building, along: int, openings: tuple[int, ...]) -> None:
    """The concrete takes the place of the lower chords round the edge."""
    holes = [(i, first + j) for first in openings for i in OPEN_ACROSS for j in range(OPEN_ALONG)]
    lower = {(i, j): on_roof(LOWER, i, MODULE * j) for i, j in product(range(ACROSS), range(along + 1))}
    lower = {key: point for key, point in lower.items() if key not in holes}
    # An upper node is numbered as the lower one that follows it both ways.
    over = sorted({(i + di, j + dj) for i, j in lower for di, dj in product((0, 1), (0, 1))})
    upper = {(i, j): on_roof(UPPER, i - 0.5, MODULE * (j - 0.5)) for i, j in over}

    def tube(name: str, a: np.ndarray, b: np.ndarray, sizes: tuple[float, float], kind: str) -> None:
        short = NODE * (b - a) / np.linalg.norm(b - a)
        options = {"wall": sizes[1], "kind": kind, "material": "Acero", "storey": "Cubierta"}
        hall.member("IfcMember", name, list(a + short), list(b - short), sizes[0], **options)

    for layer, nodes in (("inferior", lower), ("superior", upper)):
        for (i, j), (way, di, dj) in product(nodes, (("X", 1, 0), ("Y", 0, 1))):
            on_concrete = nodes is lower and (j in (0, along) if di else i in (0, ACROSS - 1))
            if (i + di, j + dj) in nodes and not on_concrete:
                tube(f"Cordón {layer} {way} {i}-{j}", nodes[i, j], nodes[i + di, j + dj], CHORD, "CHORD")
    for (i, j), (number, (di, dj)) in product(lower, enumerate(product((0, 1), (0, 1)), 1)):
        tube(f"Diagonal {i}-{j}-{number}", lower[i, j], upper[i + di, j + dj], DIAGONAL, "STRUT")


def sheeting(hall: Building, along: int, openings: tuple[int, ...]) -> None:
    """Polycarbonate on the upper chords, in flat facets. The sliding covers are drawn shut."""

    def sheet(name: str, first: int, last: int, j0: float, j1: float) -> None:
        under, top = ([on_roof(UPPER + lift, i - 0.5)[::2] for i in range(first, last + 1)] for lift in (0.035, 0.045))
        ys = MODULE * (j0 - 0.5), MODULE * (j1 - 0.5)
        hall.profile("IfcSlab", name, under + top[::-1], *ys, material="Policarbonato", kind="ROOF", storey="Cubierta")

    edges = [0, *(j for first in openings for j in (first, first + OPEN_ALONG)), along + 1]
    for number, (j0, j1) in enumerate(pairwise(edges), 1):
        if number % 2:
            sheet(f"Policarbonato {number}", 0, ACROSS, j0, j1)
        else:
            sheet(f"Policarbonato {number}A", 0, OPEN_ACROSS.start, j0, j1)
            sheet(f"Cubierta corrediza {number // 2}", OPEN_ACROSS.start, OPEN_ACROSS.stop, j0, j1)
            parked = OPEN_ACROSS.stop + len(OPEN_ACROSS)
            sheet(f"Policarbonato {number}B", OPEN_ACROSS.stop, parked, j0, j1)
            sheet(f"Policarbonato {number}C", parked, ACROSS, j0, j1)


if __name__ == "__main__":
    print(pool_roof().write(Path(__file__).with_suffix(".ifc"), compact=True))
