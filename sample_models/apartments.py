"""An apartment building in Montevideo, Uruguay: eleven storeys of flat slabs on blade columns and a core, on piles.

python -m sample_models.apartments
"""

from itertools import pairwise, product
from pathlib import Path

import numpy as np

from sample_models.authoring import Building, rectangle
from sample_models.exporting import UP, Points, Solid
from sample_models.outlines import corners, cut, pieces

LENGTH, WIDTH, BALCONY = 16.0, 10.0, 1.4  # x runs from the street, and y between the party walls
XS, PARTY = (0.525, 5.375, 10.625, 15.475), (0.065, 9.935)
SLAB, WAIST, WEB, CAPS, PIT = 0.15, 0.12, 0.13, -0.4, -0.9
# Each column's x and y, and its sides along them.
COLUMNS = {
    **{f"P{i + 1}": (x, PARTY[0], 1.5 if i == 2 else 1.05, WEB) for i, x in enumerate(XS)},
    "P5": (XS[0], 3.0, 1.05, 0.2),
    "P6": (XS[1], 3.0, 1.05, WEB),
    "P7": (XS[3], 5.0, 0.2, 1.2),
    "P8": (XS[0], 7.0, 1.05, 0.2),
    "P9": (XS[1], 7.0, 1.05, WEB),
    **{f"P{i + 10}": (x, PARTY[1], 1.5 if i == 2 else 1.05, WEB) for i, x in enumerate(XS)},
}
PRINTS = {name: rectangle(x - b / 2, y - h / 2, x + b / 2, y + h / 2) for name, (x, y, b, h) in COLUMNS.items()}
BAYS = [(PRINTS[a][1][0], PRINTS[b][0][0]) for a, b in pairwise(("P1", "P2", "P3", "P4"))]  # clear, along x
CORE, LIFT = rectangle(8.425, 3.425, 13.175, 6.575), rectangle(11.575, 3.575, 13.025, 6.425)
STAIR, FOOT, HEAD = rectangle(8.575, 3.575, 11.425, 6.425), 4.075, 5.625  # the flights run between these y
SETBACK = PRINTS["P2"][0][0]
BEARING = {"properties": {"Pset_WallCommon": {"LoadBearing": True}}}
BRICK = {"material": "Mampostería de ladrillo", "properties": {"Pset_WallCommon": {"LoadBearing": False}}}
HEB_160 = [(-0.08, -0.08), (0.08, -0.08), (0.08, -0.067), (0.004, -0.067), (0.004, 0.067), (0.08, 0.067)]
HEB_160 += [(-x, -y) for x, y in HEB_160]


def level(number: int) -> float:
    return round(0.5 + 2.6 * number, 3) if number else 0.0


def apartments(terrace: int = 10) -> Building:
    """`terrace` is the last whole slab. Over it are a storey that is set back, and the tanks on the core."""
    house = Building("Edificio de apartamentos en Montevideo", "Hormigón C30")
    house.storeys = {"Fundaciones": CAPS, "Planta baja": 0.0, **{f"Piso {n}": level(n) for n in range(1, terrace + 1)}}
    house.storeys |= {"Azotea": level(terrace + 1), "Tanques": level(terrace + 2)}
    house.grid(dict(zip("ABCD", XS, strict=True)), dict(zip("12345", (PARTY[0], 3.0, 5.0, 7.0, PARTY[1]), strict=True)))
    galleries = [number for number in (terrace - 5, terrace - 3, terrace - 1) if number > 1]
    _foundations(house)
    for number in range(1, terrace + 2):
        _columns(house, number, terrace)
        _slab(house, number, number > terrace, number in galleries)
        _beams(house, number, number > terrace)
        _stair(house, number)
        _masonry(house, number, number > terrace)
        _spaces(house, number - 1, number > terrace, number - 1 in galleries)
    for number in range(1, terrace + 3):
        _core(house, number)
    for number, (side, y) in product(galleries, enumerate((3.0, 7.0), 1)):
        ends = (2.5, y, level(number - 1)), (2.5, y, level(number) - SLAB)
        house.member("IfcColumn", f"PM{side}-{number}", *ends, HEB_160, material="Acero A36")
    for number, (side, y) in product({2, 3} - {*galleries}, enumerate((3.0, 7.0), 1)):
        house.beam(f"Ménsula {number}0{side}", (-0.6, y), (0, y), level(number) - SLAB, 0.15, 0.5 - SLAB)
    _roofs(house, terrace)
    return house


def _foundations(house: Building) -> None:
    """Piles stand 0.75 m in from the party walls, so straps tie those caps to the inner ones."""

    def cap(name: str, outline: Points, top: float, depth: float, piles: Points) -> None:
        house.slab(f"Cabezal {name}", outline, top, depth, ifc_class="IfcFooting", kind="PILE_CAP", **below)
        for number, (x, y) in enumerate(piles, 1):
            ends = (x, y, top - depth - 5), (x, y, top - depth)
            house.member("IfcPile", f"Pilote {name}.{number}", *ends, 0.6, kind="BORED", **below)

    below, straps, ties = {"storey": "Fundaciones"}, [], []
    for names, origin, way in (
        (("P1-P5", "P2", "P3", "P4", "P6"), 0, 1),
        (("P10-P8", "P11", "P12", "P13", "P9"), WIDTH, -1),
    ):
        y = [origin + way * distance for distance in (0, 0.1, 0.75, 1.25, 2.25, 2.5, 3, 3.5, 3.75, 4.25)]
        edge, beside, piles, inner, middle, near, axis, far, last, end = y
        band, strip = sorted((edge, end)), sorted((edge, inner))
        cap(
            names[0], rectangle(-0.025, band[0], 1.075, band[1]), CAPS, 0.9, [(XS[0], v) for v in (piles, middle, last)]
        )
        for name, x, depth in zip(names[1:4], XS[1:], (0.9, 1.4, 0.9), strict=True):
            cap(
                name,
                rectangle(x - 1.25, strip[0], x + 1.25, strip[1]),
                CAPS,
                depth,
                [(x - 0.75, piles), (x + 0.75, piles)],
            )
        x = XS[1]
        cap(
            names[4],
            rectangle(x - 1.25, min(near, far), x + 1.25, max(near, far)),
            CAPS,
            0.9,
            [(x - 0.75, axis), (x + 0.75, axis)],
        )
        straps += [
            ((XS[1], inner), (XS[1], near), CAPS),
            ((XS[2], inner), (XS[2], axis), PIT),
            ((XS[3], inner), (XS[3], last), CAPS),
        ]
        ties += [((a, beside), (b, beside)) for a, b in ((1.075, 4.125), (6.625, 9.375), (11.875, 14.225))]
        ties.append(((1.075, axis), (4.125, axis)))
    cap("P7", rectangle(XS[3] - 0.5, 3.75, XS[3] + 0.5, 6.25), CAPS, 1.4, [(XS[3], 4.25), (XS[3], 5.75)])
    cap("Núcleo", rectangle(8.05, 3, 13.55, 7), PIT, 1.2, list(product((8.55, 10.05, 11.55, 13.05), (3.5, 5.0, 6.5))))
    straps += [
        ((XS[0], 4.25), (XS[0], 5.75), CAPS),
        ((XS[1], 3.5), (XS[1], 6.5), CAPS),
        ((13.55, 5), (XS[3] - 0.5, 5), PIT),
    ]
    for number, (start, end, top) in enumerate(straps, 1):
        house.beam(f"VF{number:02}", start, end, top, 0.4, 0.9, **below)
    for number, (start, end) in enumerate(ties, len(straps) + 1):
        house.beam(f"VF{number:02}", start, end, CAPS, 0.2, 0.5, **below)
    (floor,) = pieces(rectangle(0, 0.2, LENGTH, WIDTH - 0.2), CORE, *PRINTS.values())
    house.slab("Contrapiso", corners(floor.exterior), 0, 0.1, [*map(corners, floor.interiors)], kind="BASESLAB")
    house.slab("Descanso 0", rectangle(*STAIR[0], STAIR[2][0], FOOT), 0, SLAB, kind="LANDING")


def _columns(house: Building, number: int, terrace: int) -> None:
    """Those in the party walls pass beside the slabs, and end at the top of their last beam."""
    for name, (x, y, b, h) in COLUMNS.items():
        last = terrace if x == XS[0] else terrace + 1
        top = level(number) + (0.4 * (number == last) if y in PARTY else -SLAB)
        if number <= last:
            low = level(number - 1) if number > 1 else CAPS
            house.column(f"{name}-{number}", x, y, low, top, b, h)


def _slab(house: Building, number: int, set_back: bool, gallery: bool) -> None:
    outline = rectangle(SETBACK if set_back else 0, WEB, LENGTH, WIDTH - WEB)
    if gallery:
        voids = [rectangle(XS[0] + WEB / 2, a, 2.5, b) for a, b in ((0, 2.9), (7.1, WIDTH))]
        (outline,) = cut(outline, *voids)
    elif not set_back:
        outline += [(0, WIDTH), (-BALCONY, WIDTH), (-BALCONY, 0), (0, 0)]
    holes = [rectangle(STAIR[0][0], FOOT, *STAIR[2]), LIFT]
    house.slab(f"Losa {number}", outline, level(number), SLAB, holes, kind="ROOF" if set_back else "FLOOR")


def _beams(house: Building, number: int, set_back: bool) -> None:
    """Those in the party walls stand up from the soffit. The others hang under it, and are drawn that far."""
    soffit = level(number) - SLAB
    front = (0.2, 0.55 - SLAB) if number == 1 else (WEB, 0.5 - SLAB)
    runs = [((a, y), (b, y), soffit + 0.55, WEB, 0.55) for y in PARTY for a, b in BAYS[set_back:]]
    runs += [((XS[3], a), (XS[3], b), soffit, WEB, 0.6 - SLAB) for a, b in ((WEB, 4.4), (5.6, WIDTH - WEB))]
    if not set_back:
        runs += [((XS[0], a), (XS[0], b), soffit, *front) for a, b in ((WEB, 2.9), (3.1, 6.9), (7.1, WIDTH - WEB))]
    for count, run in enumerate(runs, 1):
        house.beam(f"V{number}{count:02}", *run)


def _core(house: Building, number: int) -> None:
    floor, low, high = level(number - 1), level(number - 1) if number > 1 else PIT, level(number) - SLAB
    (x0, y0), (x1, y1) = CORE[0], CORE[2]
    doors = [rectangle(x - x0 - 0.45, floor - low, x - x0 + 0.45, floor - low + 2.1) for x in (10.0, 12.3)]
    house.wall(f"N1-{number}", (x0, 3.5), (x1, 3.5), low, high, 0.15, doors, **BEARING)
    house.wall(f"N2-{number}", (x0, 6.5), (x1, 6.5), low, high, 0.15, **BEARING)
    for count, x in enumerate((8.5, 11.5, 13.1), 3):
        house.wall(f"N{count}-{number}", (x, y0 + 0.15), (x, y1 - 0.15), low, high, 0.15, **BEARING)


def _stair(house: Building, number: int) -> None:
    """Two flights that are clear of the walls, and a landing that bears on them."""
    low, high = level(number - 1), level(number)
    middle, count = (low + high) / 2, round((high - low) / 2 / 0.19)
    house.slab(f"Descanso {number}", rectangle(STAIR[0][0], HEAD, *STAIR[2]), middle, SLAB, kind="LANDING")
    going, riser = (HEAD - FOOT) / count, (middle - low) / count
    drop = WAIST * np.hypot(going, riser) / going
    steps = [(going * (k + on), riser * (k + 1)) for k in range(count) for on in (0, 1)]
    side = [(0.0, -drop), (HEAD - FOOT, middle - low - drop), *steps[::-1]]
    for name, origin, way in (("A", (8.675, FOOT, low), 1.0), ("B", (11.325, HEAD, middle), -1.0)):
        axes = np.array([[0, way, 0], UP, [way, 0, 0]])
        house.add("IfcStairFlight", f"Escalera {number}{name}", Solid(np.array(origin), axes, side, 1.0))


def _masonry(house: Building, number: int, set_back: bool) -> None:
    """Under slab `number`. At 16 kN/m³, the party walls weigh about 6.7 kN/m and the façades 9."""
    low, high = level(number - 1), level(number) - SLAB
    foot = low + 0.4 if number > 1 else CAPS
    for count, (y, (a, b)) in enumerate(product((0.1, WIDTH - 0.1), BAYS[set_back:]), 1):
        house.wall(f"Medianera {number}{count:02}", (a, y), (b, y), foot, high, 0.2, **BRICK)
    if number > 1:
        x, gap = (SETBACK + 0.125, WEB / 2) if set_back else (0.125, 0.1)
        runs = [(x, a, b) for a, b in ((WEB, 3 - gap), (3 + gap, 7 - gap), (7 + gap, WIDTH - WEB))]
        for count, (x, a, b) in enumerate([*runs, (LENGTH - 0.125, WEB, 5.0), (LENGTH - 0.125, 5.0, WIDTH - WEB)], 1):
            window = rectangle((b - a) / 2 - 0.5, 1.0, (b - a) / 2 + 0.5, 2.0)
            house.wall(f"Fachada {number}{count:02}", (x, a), (x, b), low, high, 0.25, [window], **BRICK)


def _spaces(house: Building, floor: int, set_back: bool, gallery: bool) -> None:
    low, high, (y0, y1) = level(floor), level(floor + 1) - SLAB, (0.2, WIDTH - 0.2)
    rooms = {"Escalera": STAIR, "Palier": rectangle(CORE[0][0], 2.2, CORE[2][0], CORE[0][1])}
    (front,) = cut(rectangle(XS[1] if floor else 0, y0, CORE[0][0], y1))
    (rear,) = cut(rectangle(CORE[0][0], y0, LENGTH - 0.25, y1), CORE, rooms["Palier"])
    rooms |= {"Dormitorios frente": front, "Apartamento fondo": rear} if floor else {"Hall": front, "Cochera": rear}
    if gallery:
        voids = [rectangle(0, a, 2.5, b) for a, b in ((0, 2.9), (7.1, WIDTH))]
        (rooms["Dormitorios dúplex"],) = cut(rectangle(0.25, y0, XS[1], y1), *voids)
    elif floor:
        rooms["Balcón"] = rectangle(-BALCONY, 0, 0, WIDTH)
        rooms["Terraza" if set_back else "Estar"] = rectangle(0 if set_back else 0.25, y0, XS[1], y1)
    for name, outline in rooms.items():
        house.space(f"{name} {floor}", outline, low, high)


def _roofs(house: Building, terrace: int) -> None:
    house.slab(f"Losa {terrace + 2}", CORE, level(terrace + 2), SLAB, kind="ROOF")
    for count, (x, number) in enumerate(
        ((-BALCONY + 0.1, terrace), (SETBACK + 0.1, terrace + 1), (LENGTH - 0.1, terrace + 1)), 1
    ):
        house.wall(f"Pretil {count}", (x, WEB), (x, WIDTH - WEB), level(number), level(number) + 0.85, 0.2, **BRICK)


if __name__ == "__main__":
    print(apartments().write(Path(__file__).with_suffix(".ifc"), unit="mm", compact=True))
