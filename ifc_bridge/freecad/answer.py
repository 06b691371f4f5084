"""What the workbench takes from a run: results by object, and the bars and footings to draw, in millimetres."""

from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import ifcopenshell
import numpy as np
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util.element import get_material, get_pset
from ifcopenshell.util.placement import get_local_placement

from ifc_bridge.documents.language import Language
from ifc_bridge.freecad.model import MM
from ifc_bridge.palette import shade_of
from ifc_bridge.read.earlier import BAR_SET
from ifc_bridge.results import ElementResult, Results

WORST_FIRST = ("fail", "not-checked", "pass", "excluded")


def answer(results: Results, owners: dict[str, str], designed: Path | None, language: str) -> dict[str, Any]:
    """`owners` names the object of each GlobalId. What has none yet, a proposed footing, goes by its GlobalId."""
    names = {element.id: (element.name, element.name) for element in results.elements}
    say = Language("es" if language == "es" else "en", elements=names)
    by_object = defaultdict[str, list[ElementResult]](list)
    for element in results.elements:
        by_object[owners.get(element.guid, element.guid)].append(element)
    whole = [check for check in results.checks if check.status != "pass"]
    found = {
        "verdict": results.verdict,
        "objects": {name: _result(min(own, key=_rank), say) for name, own in by_object.items()},
        "counts": Counter(element.status for element in results.elements),
        "analysed": sum(element.analysed for element in results.elements),
        "checks": [f"{say.status(own.status)}: {say.told(own.name)}. {say.opening(own.note)}" for own in whole],
        "warnings": [say.opening(note.text) for note in results.warnings],
        "assumptions": [say.opening(note.text) for note in results.assumptions],
        "files": results.files,
    }
    if designed is None:
        return found
    file = ifcopenshell.open(str(designed))
    footings = [_footing(file.by_guid(element.guid)) for element in results.elements if element.proposed]
    return found | {"footings": footings} | _bars(file, owners)


def _rank(element: ElementResult) -> tuple[int, float]:
    return WORST_FIRST.index(element.status), -(element.utilisation or 0)


def _result(element: ElementResult, say: Language) -> dict[str, Any]:
    governing, forces = element.governing(), {}
    for name, pair in element.envelope.items():
        unit = ("N*m" if name[0] in "MT" else "N") + "/m" * ("Mxy" in element.envelope)
        forces[name] = f"{say.quantity(pair[0], unit)} … {say.quantity(pair[1], unit)}"
    values = {
        "Status": element.status,
        "Utilisation": element.utilisation,
        "GoverningCheck": say.told(governing.name) if governing else "",
        "Clause": say.told(governing.clause) if governing else "",
        "Combination": say.case(governing.combination) if governing else "",
        "Code": governing.code if governing else "",
        "Reinforcement": say.told(element.reinforcement),
        "Reason": say.told(element.reason or ""),
        "Role": element.role,
    }
    sometimes = {"Section": element.section, "ProposedSection": element.proposed_section}
    sometimes["Needed"] = say.told(element.needed)
    return {
        "values": values | {name: value for name, value in sometimes.items() if value},
        "forces": forces,
        "shade": shade_of(element.status, element.utilisation).name,
    }


def _placement(matrix: np.ndarray) -> list[list[float]]:
    return [(matrix[:3, 3] / MM).tolist(), *matrix[:3, :3].T.tolist()]


def _footing(footing: Entity) -> dict[str, Any]:
    """A box, placed by the centre of its base."""
    (body,) = footing.Representation.Representations[0].Items
    return {
        "guid": footing.GlobalId,
        "name": footing.Name,
        "size": [body.SweptArea.XDim / MM, body.SweptArea.YDim / MM, body.Depth / MM],
        "placement": _placement(get_local_placement(footing.ObjectPlacement)),
        "material": get_material(footing).Name,
    }


def _bars(file: ifcopenshell.file, owners: dict[str, str]) -> dict[str, list]:
    """Each shape is listed once, so that FreeCAD sweeps it once."""
    numbers: dict[tuple[int, float], int] = {}
    shapes, sets = list[dict](), list[dict]()
    for bar in file.by_type("IfcReinforcingBar"):
        if not (values := get_pset(bar, BAR_SET)):
            continue
        frame, placed = get_local_placement(bar.ObjectPlacement), defaultdict[int, list](list)
        for item in bar.Representation.Representations[0].Items:
            target, matrix = item.MappingTarget, np.eye(4)
            matrix[:3, :3] = np.transpose([own.DirectionRatios for own in (target.Axis1, target.Axis2, target.Axis3)])
            matrix[:3, 3] = target.LocalOrigin.Coordinates
            # FreeCAD's placements cannot mirror, so a mirrored bar gets a shape of its own.
            hand = float(np.sign(np.linalg.det(matrix)))
            matrix[:, 2] *= hand
            if (key := (item.MappingSource.id(), hand)) not in numbers:
                numbers[key] = len(shapes)
                shapes.append(_shape(item.MappingSource.MappedRepresentation.Items[0], hand))
            placed[numbers[key]].append(_placement(frame @ matrix))
        host = values["HostGlobalId"]
        common = {"name": bar.Name, "mark": values["Mark"], "host": owners.get(host, host)}
        sets += [common | {"shape": number, "placements": own} for number, own in placed.items()]
    return {"shapes": shapes, "sets": sets}


def _shape(solid: Entity, hand: float) -> dict[str, Any]:
    points = np.array(solid.Directrix.Points.CoordList) * [1, 1, hand] / MM
    path = [points[np.array(segment.wrappedValue) - 1].round(5).tolist() for segment in solid.Directrix.Segments]
    return {"diameter": round(2 * solid.Radius / MM, 5), "path": path}
