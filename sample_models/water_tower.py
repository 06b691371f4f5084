"""The water tower of Yacuiba, Bolivia: a concrete tank of 10 × 8 m, 18 m up on nine columns and a ribbed raft.

python -m sample_models.water_tower
"""

from itertools import pairwise, product
from pathlib import Path

from sample_models.authoring import Building, rectangle
from sample_models.outlines import cut

XS, YS = (0.0, 4.8, 9.6), (0.0, 3.8, 7.6)
RAFT, FRAMES, FLOOR, ROOF = -2.2, (0.2, 3.2, 6.2, 9.2, 12.2, 15.2), 18.2, 20.8
COLUMN, POST, WALL, WEB = 0.4, 0.25, 0.2, 0.25
OVERHANG = 2.7  # of the raft, from the outer columns' axes
FACE, EDGE = COLUMN / 2, WEB / 2
FEET = [rectangle(x - FACE, y - FACE, x + FACE, y + FACE) for x, y in product(XS, YS)]
INSIDE = rectangle(0, 0, XS[-1], YS[-1])
IN_TANK = {"storey": "Fondo del tanque"}


def water_tower() -> Building:
    tower = Building("Tanque elevado de Yacuiba")
    levels = {f"Nivel {number}": z for number, z in enumerate(FRAMES, 1)}
    tower.storeys = {"Fundación": RAFT, **levels, "Fondo del tanque": FLOOR, "Cubierta": ROOF}
    tower.grid(dict(zip("ABC", XS, strict=True)), dict(zip("123", YS, strict=True)))
    _raft(tower)
    for lift, (low, top) in enumerate(pairwise((RAFT, *FRAMES, FLOOR)), 1):
        for number, (x, y) in enumerate(product(XS, YS), 1):
            tower.column(f"C{number}-{lift}", x, y, low, top, COLUMN, COLUMN)
    for lift, top in enumerate(FRAMES, 1):
        for number, (start, end) in enumerate(_bays(XS, YS), 1):
            tower.beam(f"V{lift}{number:02}", start, end, top, WEB, 0.45)
    _floor(tower)
    _walls(tower)
    _roof(tower)
    tower.space("Tanque de agua", INSIDE, FLOOR, ROOF - 0.2)
    return tower


def _bays(xs: tuple[float, ...], ys: tuple[float, ...]) -> list[tuple[tuple[float, float], tuple[float, float]]]:
    """From face to face of the columns, along the lines at `ys` and then along those at `xs`."""
    runs = [((a + FACE, y), (b - FACE, y)) for y in ys for a, b in pairwise(XS)]
    return runs + [((x, a + FACE), (x, b - FACE)) for x in xs for a, b in pairwise(YS)]


def _raft(tower: Building) -> None:
    """The ribs are 40 × 60, and are drawn as far as they rise over the slab."""
    x0, y0, x1, y1 = -OVERHANG, -OVERHANG, XS[-1] + OVERHANG, YS[-1] + OVERHANG
    centres = product((XS[1] - 2.6, XS[1] + 2.6), (YS[1] - 2.0, YS[1] + 2.0))
    holes = [rectangle(x - 1.25, y - 1.0, x + 1.25, y + 1.0) for x, y in centres]
    tower.slab("Losa de fundación", rectangle(x0, y0, x1, y1), RAFT, 0.3, holes, kind="BASESLAB")
    runs = _bays(XS, YS)
    runs += [((a, y), (b, y)) for y in YS for a, b in ((x0, -FACE), (XS[-1] + FACE, x1))]
    runs += [((x, a), (x, b)) for x in XS for a, b in ((y0, -FACE), (YS[-1] + FACE, y1))]
    for number, (start, end) in enumerate(runs, 1):
        tower.beam(f"VF{number:02}", start, end, RAFT + 0.3, COLUMN, 0.3)


def _floor(tower: Building) -> None:
    """The beams under the walls are as deep as the slab. The inner ones are drawn up to its soffit."""
    tower.slab("Losa de fondo", cut(INSIDE, *FEET)[0], FLOOR, 0.3, [FEET[4]], kind="FLOOR", **IN_TANK)
    rim = _bays((-WALL / 2, XS[-1] + WALL / 2), (-WALL / 2, YS[-1] + WALL / 2))
    for number, (start, end) in enumerate(rim, 1):
        tower.beam(f"V7{number:02}", start, end, FLOOR, WALL, 0.3, **IN_TANK)
    for number, (start, end) in enumerate(_bays(XS[1:2], YS[1:2]), len(rim) + 1):
        tower.beam(f"V7{number:02}", start, end, FLOOR - 0.3, WEB, 0.15, **IN_TANK)


def _posts(axes: tuple[float, ...]) -> tuple[float, float, float]:
    """The outer columns of the tank are flush with its walls."""
    return axes[0] - WALL + POST / 2, axes[1], axes[2] + WALL - POST / 2


def _walls(tower: Building) -> None:
    xs, ys, half = _posts(XS), _posts(YS), POST / 2
    for number, (x, y) in enumerate(product(xs, ys), 1):
        tower.column(f"C{number}-8", x, y, FLOOR, ROOF, POST, POST)
    runs = [((a + half, y), (b - half, y)) for y in (-WALL / 2, YS[-1] + WALL / 2) for a, b in pairwise(xs)]
    runs += [((x, a + half), (x, b - half)) for x in (-WALL / 2, XS[-1] + WALL / 2) for a, b in pairwise(ys)]
    for number, (start, end) in enumerate(runs, 1):
        tower.wall(f"M{number}", start, end, FLOOR, ROOF, WALL, properties={"Pset_WallCommon": {"LoadBearing": True}})


def _roof(tower: Building) -> None:
    """Four panels of joists between the walls and two beams. Trimmers frame the hatch, beside C8."""
    xs, ys, half = _posts(XS), _posts(YS), POST / 2
    runs = [((a + half, YS[1]), (b - half, YS[1])) for a, b in pairwise(xs)]
    runs += [((XS[1], a + half), (XS[1], b - half)) for a, b in pairwise(ys)]
    for number, (start, end) in enumerate(runs, 1):
        tower.beam(f"V8{number:02}", start, end, ROOF, WEB, 0.35)
    x, y = XS[-1] - 0.6, YS[1] + EDGE + 0.6
    tower.beam("V805", (x - 0.075, YS[1] + EDGE), (x - 0.075, YS[-1]), ROOF, 0.15, 0.2)
    tower.beam("V806", (x, y + 0.075), (XS[-1], y + 0.075), ROOF, 0.15, 0.2)
    taken = [rectangle(a - half, b - half, a + half, b + half) for a, b in product(xs, ys)]
    taken += [rectangle(-1, YS[1] - EDGE, 11, YS[1] + EDGE), rectangle(XS[1] - EDGE, -1, XS[1] + EDGE, 9)]
    taken += [rectangle(x - 0.15, YS[1], x, 9), rectangle(x, YS[1], 11, y + 0.15)]
    for number, outline in enumerate(cut(INSIDE, *taken), 1):
        tower.slab(f"Losa de tapa {number}", outline, ROOF, 0.2, kind="ROOF")


if __name__ == "__main__":
    print(water_tower().write(Path(__file__).with_suffix(".ifc"), unit="mm", compact=True))
