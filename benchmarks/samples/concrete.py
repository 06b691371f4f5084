"""The two concrete samples beside their published results.

ifc-bridge design sample_models/water_tower.ifc -o OUT --outputs json
python -m benchmarks.samples.concrete water_tower OUT

Likewise for `apartments`, which is also analysed again as its report has it: uncracked, under the printed wind.
"""

import argparse
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

import ifc_bridge
from ifc_bridge.results import ElementResult, Results
from sample_models import apartments as model

SAMPLES = Path(model.__file__).parent
TONNE = 9806.65
Row = tuple[str, float, float]  # what, published, ours

# By the names of its elements: m³ and kg.
TAKE_OFF = {
    "raft": ("Losa de fundación", 43.12, 3893),
    "beams and ribs": ("V.*", 62.44, 6999),
    "columns": ("C.*", 25.90, 3943),
    "walls": ("M.*", 18.72, 4026),
    "floor": ("Losa de fondo", 20.53, 1486),
    "roof": ("Losa de tapa.*", 6.05, 84),
    "total": (".*", 176.76, 20431),
}
TOWER_GRAVITY = ("SW", "D", "Relleno", "Lr", "Hail", "F", "Puntales")
TOWER_COLUMNS = (946, 871, 956, 983, 1225, 974, 959, 891, 954)
STOREY_WIND = (13.40, 17.52, 20.67, 23.30, 25.60, 27.67, 29.55, 31.29, 32.92, 34.45, 35.90, 37.28)  # kN, along y
CAP_LOADS = (82, 125, 178, 122, 163, 132, 214, 159, 136, 79, 128, 182, 117)  # t
P1_LOADS = (908, 827, 725, 623, 514, 441, 337, 265, 161, 89)  # kN, from the ground up


def matching(results: Results, pattern: str) -> list[ElementResult]:
    return [element for element in results.elements if re.fullmatch(pattern, element.name)]


def demand(results: Results, pattern: str, check: str) -> float:
    """The largest among the matching elements' checks."""
    checks = (own for element in matching(results, pattern) for own in element.checks)
    return max(own.demand or 0.0 for own in checks if re.fullmatch(check, own.name))


def axial(element: ElementResult, cases: Iterable[str]) -> float:
    return sum(element.forces[case]["N"][1] for case in cases)


def water_tower(results: Results) -> Iterator[Row]:
    for what, (pattern, volume, bars) in TAKE_OFF.items():
        yield f"concrete, {what}, m³", volume, sum(own.volume for own in matching(results, pattern))
        yield f"bars, {what}, kg", bars, sum(own.steel_mass for own in matching(results, pattern))
    feet = [matching(results, f"C{number}-1")[0] for number in range(1, 10)]
    total = 1.6 * sum(axial(foot, TOWER_GRAVITY) for foot in feet) / 1e3
    yield "columns under 1.6 × gravity, sum, kN", 8758, total
    yield "the same over the raft's area, kPa", 50.0, total / 175
    for foot, published in zip(feet, TOWER_COLUMNS, strict=True):
        yield f"{foot.name}, under 1.6 × gravity, kN", published, 1.6 * axial(foot, TOWER_GRAVITY) / 1e3
    (column,) = matching(results, "C8-7")
    moment = 1.6 * abs(sum(max(column.forces[case]["Mz"], key=abs) for case in TOWER_GRAVITY))
    yield "C8 under the tank, kN", 504.9, column.envelope["N"][1] / 1e3
    yield "C8 under the tank, under 1.6 × gravity, kN·m", 86.5, moment / 1e3
    for check, published in (("flexure, bottom", 78.7), ("flexure, top", 120.5), ("shear", 263)):
        yield f"floor beam C5–C8, {check}, kN·m or kN", published, demand(results, "V710", check) / 1e3
    sheet = {"lx": "4 m", "ly": "5 m", "fixed_long": 1, "fixed_short": 1, "poisson": 0, "q": "32.34 kPa"}
    panel = ifc_bridge.calc({"check": "slab-moments", **sheet}).values
    for name, published in (("Mx", 18.5), ("My", 11.3), ("Mx_neg", 46.6), ("My_neg", 40.1)):
        yield f"one floor panel by `calc`, {name}, kN·m/m", published, float(np.max(panel[name].value or 0)) / 1e3
    yield "wall, kN·m/m", 29.7, demand(results, "M.", "vertical bending") / 1e3
    yield "raft between its ribs, kN·m/m", 66, demand(results, "Losa de fundación", "flexure.*") / 1e3
    yield "period, s", 0.7, results.modes[0].period
    if results.quantities and results.budget:
        yield "excavation, m³", 957, results.quantities.excavation
        yield "blinding, m²", 175, results.quantities.blinding_area
        yield "fill, m³", 882.93, results.quantities.fill
        yield "budget, Bs", 866582.18, results.budget.total


def as_reported() -> Results:
    """With a cut through the foot of each column, since the widest are walls, and one through the core."""
    project = (SAMPLES / "apartments.toml").read_text(encoding="utf-8")
    project = re.sub(r"\[wind\].*?\n\n", '[wind]\ncode = "none"\n\n', project, flags=re.DOTALL)
    project += '\n[analysis]\ncracked = false\nsecond_order = false\n[[material]]\nselect = "material=/.*C30/"\n'
    project += 'E = "27264 MPa"\n'
    for number, force in enumerate(STOREY_WIND, 1):
        place = [f"{value} m" for value in (8.0 if number < 12 else 10.8, 5.0, model.level(number))]
        for case, size, way in (("WY", force, [0, 1, 0]), ("WX", force / 1.6, [1, 0, 0])):
            project += f'[[load]]\ncase = "{case}"\nkind = "wind"\nselect = \'IfcSlab, Name="Losa {number}"\'\n'
            project += f'point = "{size:.2f} kN"\nplace = {place}\ndirection = {way}\n'
    for name in (*model.COLUMNS, "N."):
        project += f'[[cut]]\nname = "{name}"\nselect = "Name=/{name}-1$/"\nlevel = "0.3 m"\n'
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "project.toml")).write_text(project, encoding="utf-8")
        return ifc_bridge.analyze(SAMPLES / "apartments.ifc", project=path, output=Path(folder, "out"), outputs="json")


def apartments(results: Results) -> Iterator[Row]:
    plain = as_reported()
    cases = {case.name: case for case in plain.load_cases}
    dead, live = ([c.name for c in plain.load_cases if c.kind in own] for own in (("dead",), ("live", "roof")))
    cuts = {cut.name: {case: forces["N"] for case, forces in cut.forces.items()} for cut in plain.cuts}

    def on_cap(name: str) -> float:
        return (sum(cuts[name][case] for case in dead + live) + max(abs(cuts[name][w]) for w in ("WX", "WY"))) / TONNE

    for number, published in enumerate(CAP_LOADS, 1):
        yield f"P{number} in service with wind, t", published, on_cap(f"P{number}")
    yield "their sum, t", sum(CAP_LOADS), sum(map(on_cap, model.COLUMNS))
    yield "core, gravity (550 to 690), t", 620, sum(cuts["N."][case] for case in dead + live) / TONNE
    piles = sum(own.volume for own in matching(plain, "Pilote.*")) * 25e3
    whole = -sum(cases[case].applied[2] for case in dead + live if case != "Fill") - piles
    yield "whole building (2,370 to 2,500), t", 2435, whole / TONNE
    for what, pattern, published in (("core", "Pilote Núcleo.*", 111.5), ("other", "Pilote P.*", 110)):
        loads = np.array([[axial(own, dead + live), axial(own, ["WY"])] for own in matching(plain, pattern)]) / TONNE
        yield f"most loaded {what} pile, t", published, (loads[:, 0] + np.abs(loads[:, 1])).max()
        if what == "core":
            yield "wind on an outer core pile, t", 57, np.abs(loads[:, 1]).max()
    for number, published in enumerate(P1_LOADS, 1):
        (column,) = matching(plain, f"P1-{number}")
        yield f"{column.name}, factored, kN", published, (1.35 * axial(column, dead) + 1.5 * axial(column, live)) / 1e3
    yield "P1-1, moment, kN·m", 78, np.abs(matching(plain, "P1-1")[0].envelope["My"]).max() / 1e3
    yield "sway under the printed wind along y, mm", 21.1, cases["WY"].max_displacement * 1e3
    yield "base shear along y, by the code, kN", 329.6, max(case.applied[1] for case in results.load_cases) / 1e3
    for check, published in (("flexure, bottom", 76), ("flexure, top", 105)):
        yield f"party beams of slab 2, {check}, kN·m", published, demand(results, "V20[1-6]", check) / 1e3
    yield "party beams of slab 1, shear, kN", 53, demand(results, "V10[1-6]", "shear") / 1e3
    yield "corbel, kN", 60, demand(results, "Ménsula.*", "shear") / 1e3
    for check, published in (("flexure, bottom .", 14), ("flexure, top .", 30)):
        yield f"slab 1, {check[:-2]}, kN·m/m", published, demand(results, "Losa 1", check) / 1e3
    yield "slab 1, long-term deflection, mm", 5.1, demand(results, "Losa 1", "total deflection") * 1e3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sample", choices=("water_tower", "apartments"))
    parser.add_argument("folder", type=Path, help="of a run of `design` on it")
    options = parser.parse_args()
    results = Results.model_validate_json((options.folder / "results.json").read_text(encoding="utf-8"))
    print("| Result | Published | Ours | Difference |\n|---|--:|--:|--:|")
    for what, published, ours in (water_tower if options.sample == "water_tower" else apartments)(results):
        print(f"| {what} | {published:,g} | {ours:,.1f} | {ours / published - 1:+.0%} |")
    print(f"\nVerdict: {results.verdict};", dict(Counter(element.status for element in results.elements)))
    failed = Counter((e.role, check.name) for e in results.elements for check in e.checks if check.status != "pass")
    for (role, name), count in failed.most_common():
        print(f"  {count} × {role}: {name}")


if __name__ == "__main__":
    main()
