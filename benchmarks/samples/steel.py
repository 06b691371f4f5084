"""The grandstand and the pool beside their published results.

python -m benchmarks.samples.steel grandstand|pool_roof

Both are analysed as their reports have them: to the first order, and uncracked.
"""

import argparse
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import ifc_bridge
from design.model.structure import Member
from design.model.units import Array
from ifc_bridge import pipeline
from sample_models import grandstand as stand
from sample_models.authoring import Building

SAMPLES = Path(stand.__file__).parent
Row = tuple[str, float, float]  # what, published, ours
N, VY, VZ, T, MY, MZ = range(6)
ELASTIC = "[analysis]\ncracked = false\nsecond_order = false\n"
RAISED_PIN = stand.HIGH - 2.82
PRINTED_LOADS = """
[loads]
assume = false

[steel]
trusses = "rigid"

[[load]]
case = "U"
kind = "dead"
select = "IfcBeam"
line = "64.26 kN/m"

[[load]]
case = "U"
kind = "dead"
select = "IfcMember, Name=/Cordón superior.*/"
line = "5.59 kN/m"
"""
PIN = """
[[support]]  # in the frame's plane
select = 'Name="Columna {}1"'
kind = "springs"
translation = ["1e9 kN/m", "1e9 kN/m", "1e9 kN/m"]
rotation = ["1e6 kN*m/rad", "0 kN*m/rad", "1e6 kN*m/rad"]
"""
SALTA_EARTHQUAKE = (
    'code = "cirsoc-103-13"\nzone = 3\nsoil = "SC"\ncategory = "A"\nR = 3\nmethod = "static"\nground = "0 m"'
)


class Solved:
    """A model under one sum of its load cases, in kN and m."""

    def __init__(self, model: Path, project: str, folder: Path, analysis: str = "") -> None:
        (folder / "project.toml").write_text(project + "\n" + ELASTIC + analysis, encoding="utf-8")
        self.run = pipeline.prepare(pipeline.Request(model, project=folder / "project.toml"), designing=False)
        pipeline.analyse(self.run, combining=False)
        assert self.run.solution is not None
        self.solution, self.factors = self.run.solution, np.zeros(len(self.run.solution.cases))

    def under(self, factors: dict[str, float]) -> "Solved":
        self.factors = np.array([factors.get(case.name, 0.0) for case in self.solution.cases])
        return self

    def members(self, pattern: str) -> list[Member]:
        pieces = (piece for piece in self.run.pieces if re.fullmatch(pattern, piece.part.name))
        return [piece.element for piece in pieces if isinstance(piece.element, Member)]

    def at(self, member: Member, places: Any) -> Array:
        return np.tensordot(self.factors, self.solution.along(member, np.array(places)), axes=1) / 1e3

    def forces(self, pattern: str) -> Array:
        """(places, 6), from node to node of all that match."""
        places = [(m, np.linspace(*m.stations[[0, -1]], 41)) for m in self.members(pattern)]
        return np.vstack([self.at(m, np.r_[own, m.stations[1:] - 1e-6, m.stations[:-1] + 1e-6]) for m, own in places])

    def foot(self, name: str) -> Array:
        return self.at(self.members(name)[0], [0.0])[0]

    def moved(self, pattern: str) -> Array:
        """In mm, of their nodes."""
        nodes = np.concatenate([self.run.structure.nodes_of(member) for member in self.members(pattern)])
        return np.tensordot(self.factors, self.solution.displacements[:, nodes, :3], axes=1) * 1e3


def sheet(check: str, code: str, value: str, **keys: Any) -> float:
    found = ifc_bridge.calc({"check": check, **({"code": code} if code else {}), **keys}).values[value].value
    return float(np.asarray(found))


def one_frame(folder: Path, rear_foot: float) -> Iterator[Row]:
    """An inner frame on pins, under the report's line loads alone. The published figures are its computer's."""
    building = Building(material="Hormigón f'c=300")
    building.storeys = dict(stand.STOREYS)
    stand.frame(building, 1, 0.0)
    stand.truss(building, 1, 0.0)
    building.items = [item for item in building.items if item.ifc_class != "IfcFooting"]
    rear = next(item for item in building.items if item.name == "Columna A1").solids[0]
    rear.origin[2], rear.depth = rear_foot, stand.TOP - rear_foot
    project = PRINTED_LOADS + PIN.format("A") + PIN.format("B")
    frame = Solved(building.write(folder / "frame.ifc"), project, folder, "rigid_zones = false").under({"U": 1.0})
    feet = frame.foot("Columna A1"), frame.foot("Columna B1")
    (column,), (raker,) = frame.members("Columna A1"), frame.members("Viga inclinada 1")
    at_c = frame.at(raker, raker.stations[-1:])[0]
    yield "rear reaction, kN", 136.49, feet[0][N]
    yield "front reaction, kN", 171.79, feet[1][N]
    yield "their sum, kN", 308.28, feet[0][N] + feet[1][N]
    yield "thrust, kN", 28.8, abs(feet[0][VZ])
    yield "rear column under B, kN·m", 81.36, abs(frame.at(column, [column.joints[1].at - 1e-6])[0, MY])
    yield "moment at C, kN·m", 83.71, -at_c[MY]
    yield "raker in its span, kN·m", 89.7, frame.forces("Viga inclinada 1")[:, MY].max()
    yield "raker's shear at C, kN", 141.9, abs(at_c[VZ])
    # On centre lines the first diagonal would start at the column's axis, 0.35 m from where it does.
    frame = Solved(folder / "frame.ifc", project, folder).under({"U": 1.0})
    yield "stay, kN", 21.8, -frame.forces("Cable 1")[:, N].min()
    yield "chord in compression, kN", 69.3, frame.forces("Cordón.*")[:, N].max()


def grandstand(folder: Path) -> Iterator[Row]:
    for title, foot in (("raised pin", RAISED_PIN), ("level pins", stand.FOOT)):
        yield from ((f"{title}: {what}", published, ours) for what, published, ours in one_frame(folder, foot))
    whole = Solved(SAMPLES / "grandstand.ifc", (SAMPLES / "grandstand.toml").read_text("utf-8"), folder)
    whole.under({"SW": 1.4, "L": 1.6, "Lr": 1.0})
    yield "whole stand: rear reaction of frame 4, kN", 136.49, whole.foot("Columna A4")[N]
    yield "whole stand: front reaction of frame 4, kN", 171.79, whole.foot("Columna B4")[N]
    yield "whole stand: stay 4, kN", 21.8, -whole.forces("Cable 4")[:, N].min()
    yield "whole stand: chord 4 in compression, kN", 69.3, whole.forces("Cordón.* 4")[:, N].max()
    yield "step, kN·m", 36.55, whole.forces("Grada 3-3")[:, MY].max()
    yield "step, kN", 29.2, whole.forces("Grada 3-3")[:, VZ].max()
    (purlin,) = whole.members("Correa 7")
    yield "purlin over frame 4, kN·m", -1.165, whole.at(purlin, [purlin.length / 2 - 1e-3])[0, MY]
    channel = {"shape": "lipped-channel", "h": "100 mm", "b": "50 mm", "lip": "15 mm", "t": "2 mm"}
    steel = {"section": channel, "fy": "248.2 MPa", "L": "55 cm", "k": 0.65, "N": "69.3 kN"}
    yield "sheet: chord's strength, kN", 84.1, sheet("steel-member", "aisi-96", "N_cap", **steel) / 1e3
    rib = {"b": "10 cm", "h": "41 cm", "d": "39 cm", "fc": "300 kgf/cm2", "fy": "5000 kgf/cm2", "M": "36.55 kN*m"}
    yield "sheet: step's bars, cm²", 2.25, sheet("flexure", "aci-318-05", "As_req", **rib) * 1e4
    mould = {"length": "5 m", "w": "257.65 kgf/m", "adhesion": "100 kgf/m2", "contact": "1.32 m"}
    yield "sheet: demoulding, kN·m", 4.90, sheet("demoulding", "", "M_span", **mould) / 1e3


def pool_roof(folder: Path) -> Iterator[Row]:
    project = (SAMPLES / "pool_roof.toml").read_text("utf-8").replace('code = "none"', SALTA_EARTHQUAKE)
    hall = Solved(SAMPLES / "pool_roof.ifc", project, folder)
    dead = dict.fromkeys(("SW", "D", "Corredizas cerradas"), 1.0)
    hall.under(dict.fromkeys(dead, 1.2) | {"Montaje": 1.6, "L": 1.6, "Lr": 1.0})
    for name, pattern, published in (
        ("chords", "Cordón.*", (124.65, 56.75)),
        ("diagonals", "Diagonal.*", (36.7, 32.84)),
    ):
        axial = hall.forces(pattern)[:, N]
        yield f"{name} in compression, kN", published[0], axial.max()
        yield f"{name} in tension, kN", published[1], -axial.min()
    low = np.array([hall.foot(f"Columna G{number}") for number in range(1, 5)])
    yield "C1, kN·m", 418.2, np.abs(low[:, MY]).max()
    yield "C1, shear, kN", 126.0, np.abs(low[:, VZ]).max()
    yield "C1, axial, kN", 192.5, low[:, N].max()
    yield "C1, sway, mm", 13.6, hall.moved("Columna G.")[:, 0].max()
    for number, published_moment in enumerate((16, 233, 376, 434), 1):
        yield f"low side, base {number}, kN·m", published_moment, abs(low[number - 1, MY])
    gables = [hall.foot(f"Columna {letter}1")[N] for letter in "CDEF"]
    yield "gable bases, least, kN", 218, min(gables)
    yield "gable bases, largest, kN", 229, max(gables)
    for number, load in enumerate((280, 293, 346, 328), 1):
        yield f"high side, base {number}, kN", load, hall.foot(f"Columna A{number}")[N]
    for number, (load, moment) in enumerate(((48, 57), (90, 91), (68, 107)), 2):
        yield f"stand, base {number}, kN", load, hall.foot(f"Columna B{number}")[N]
        yield f"stand, base {number}, kN·m", moment, np.abs(hall.foot(f"Columna B{number}")[[MY, MZ]]).max()
    yield "raker in tension, kN", 218, -hall.forces("Viga inclinada.*")[:, N].min()
    yield "sum of the 30 bases, kN", 6131, sum(hall.at(m, [0.0])[0, N] for m in hall.members("Columna.*"))
    gable, high, stub = (np.abs(hall.forces(f"Columna {own}.")) for own in ("[CDEF]", "A", "B"))
    yield "C2, kN·m", 34, gable[:, [MY, MZ]].max()
    yield "C3, kN·m", 263, high[:, MY].max()
    yield "C4, shear, kN", 172, stub[:, [VY, VZ]].max()
    beams = hall.forces("Arco.*|Viga de (alero|enc|fund).*")
    yield "beams, torsion, kN·m", 37.4, np.abs(beams[:, T]).max()
    yield "beams, tension, kN", 146, -beams[:, N].min()
    hall.under(dict.fromkeys(dead, 1.2) | {"L": 1.6})
    for number, load in enumerate((48, 90, 68), 2):
        yield f"stand, base {number}, with no live load on the roof, kN", load, hall.foot(f"Columna B{number}")[N]
    bases = sum(piece.volume for piece in hall.run.pieces if piece.role == "footing")
    yield "footings, m³", 104, bases
    yield "roof under D + L, mm", np.nan, -hall.under(dead | {"Montaje": 1.0}).moved("Cordón.*")[:, 2].min()
    for name in ("W+X suction", "EX"):
        case = [own.name for own in hall.solution.cases].index(name)
        yield f"base shear of {name}, kN", np.nan, hall.solution.applied[case, 0] / 1e3
    tube = {"section": {"shape": "round-tube", "D": "63.5 mm", "t": "4 mm"}, "fy": "290 MPa", "L": "1.2 m"}
    for what, strength, keys in (
        ("compression", 151.13, {"N": "124.65 kN"}),
        ("yield", 195.23, {"N": "-56.75 kN", "fu": "400 MPa"}),
        ("net section, on the report's area", 64.75, {"N": "-56.75 kN", "fu": "400 MPa", "An": "2.54 cm2", "U": 0.85}),
    ):
        yield (
            f"sheet: chord, {what}, kN",
            strength,
            sheet("steel-member", "cirsoc-302-05", "N_cap", **tube, **keys) / 1e3,
        )
    bolts = {"bolt": "0.625 in", "hole": "0.6875 in", "grade": "A490", "threads": "excluded", "n": 2, "t": "6 mm"}
    bolts |= {"edge": "28 mm", "spacing": "47.6 mm", "fu": "400 MPa", "N": "124.65 kN"}
    yield "sheet: bolts in shear, kN", 153.55, sheet("bolted-joint", "cirsoc-301-05", "shear_cap", **bolts) / 1e3


def main() -> None:
    samples = {"grandstand": grandstand, "pool_roof": pool_roof}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sample", choices=samples)
    sample = samples[parser.parse_args().sample]
    print("| | Published | Ours | Difference |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for what, published, ours in sample(Path(folder)):
            if np.isnan(published):
                print(f"| {what} | | {ours:.4g} | |")
            else:
                print(f"| {what} | {published:g} | {ours:.4g} | {ours / published - 1:+.1%} |")


if __name__ == "__main__":
    main()
