"""What the drawings take from a file besides its elements: its name, storeys and grid."""

import ifcopenshell
import numpy as np
from ifcopenshell import entity_instance as Entity
from ifcopenshell.util.placement import get_local_placement

from design.model.units import Array
from ifc_bridge.read.units import Units

PLACEHOLDERS = (
    "project", "project name", "project number", "default", "default project", "my project", "unnamed", "undefined",
    "proyecto", "nombre de proyecto", "nombre del proyecto", "número de proyecto", "nome do projeto",
    "número do projeto", "项目名称", "项目编号",
)  # fmt: skip


def project_name(file: ifcopenshell.file) -> str:
    """Empty where the exporter's placeholder, or a mere number, still stands."""
    project = file.by_type("IfcProject")[0]
    names = (str(name or "").strip() for name in (project.LongName, project.Name))
    return next((n for n in names if any(c.isalpha() for c in n) and n.lower() not in PLACEHOLDERS), "")


def read_storeys(file: ifcopenshell.file, origin: Array) -> dict[str, float]:
    scale = Units(file).named.get("LENGTHUNIT", 1.0)
    levels = [(_frame(own)[2, 3] * scale - origin[2], own.Name or "") for own in file.by_type("IfcBuildingStorey")]
    return {name: float(level) for level, name in sorted(levels)}


def read_grid(file: ifcopenshell.file, origin: Array) -> list[tuple[str, Array]]:
    """The straight axes, each name once: exporters repeat the grid on every storey."""
    scale, found = Units(file).named.get("LENGTHUNIT", 1.0), dict[str, Array]()
    for grid in file.by_type("IfcGrid"):
        frame = _frame(grid)
        for axis in (*(grid.UAxes or ()), *(grid.VAxes or ()), *(grid.WAxes or ())):
            if axis.AxisTag and len(points := _points(axis.AxisCurve)) == 2:
                ends = (np.array(points) @ frame[:2, :2].T + frame[:2, 3]) * scale - origin[:2]
                found.setdefault(axis.AxisTag, ends)
    return list(found.items())


def _points(curve: Entity | None) -> list[tuple[float, ...]]:
    if curve is not None and curve.is_a("IfcPolyline"):
        return [point.Coordinates[:2] for point in curve.Points]
    if curve is not None and curve.is_a("IfcIndexedPolyCurve"):
        return [point[:2] for point in curve.Points.CoordList]
    return []


def _frame(product: Entity) -> Array:
    placement = product.ObjectPlacement
    is_local = placement is not None and placement.is_a("IfcLocalPlacement")
    return np.array(get_local_placement(placement), dtype=float) if is_local else np.eye(4)
