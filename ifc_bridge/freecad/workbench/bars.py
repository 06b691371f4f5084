"""Bars and proposed footings as FreeCAD objects, and a set of bars back as its axis and diameter."""

from __future__ import annotations

import json
import math
from typing import Any

import FreeCAD
import Part
from FreeCAD import Vector

from .common import Document, Object, Shape, numbers_of, own, placement_from, put, say
from .traits import OUR_BARS, OUR_FOOTING, kind_of

BAR_SET = "StructuralDesign_Bar"
OUR_GROUP = "IfcBridgeGroup"
STEEL = (0.45, 0.2, 0.1)
Path = Any  # two points for each straight, and three for each arc


def remove(doc: Document) -> None:
    """What the user has put into our groups stays, and so do those groups."""
    for mark in (OUR_BARS, OUR_FOOTING, OUR_GROUP):
        # Inner groups are the newer ones.
        for obj in [obj for obj in reversed(doc.Objects) if own(obj, mark)]:
            if not own(obj, "Group"):
                doc.removeObject(obj.Name)


def draw(doc: Document, parent: Object, answer: dict[str, Any]) -> dict[str, str]:
    """Gives the name of the object of each proposed footing, by its GlobalId."""
    names, solids = {}, [_swept(**shape) for shape in answer["shapes"]]
    if answer["footings"]:
        footings = [_footing(doc, footing) for footing in answer["footings"]]
        names = {own(obj, OUR_FOOTING): obj.Name for obj in footings}
        parent.addObject(_group(doc, say("Proposed footings", "Zapatas propuestas"), footings))
    if not answer["sets"]:
        return names
    parent.addObject(everything := _group(doc, say("Bars", "Armaduras"), []))
    by_host: dict[str, list[Object]] = {}
    for bar_set in answer["sets"]:
        host = doc.getObject(names.get(bar_set["host"], bar_set["host"]))
        label = host.Label if host else bar_set["host"]  # it may have been deleted during the run
        number = bar_set["shape"]
        by_host.setdefault(label, []).append(_set(doc, bar_set, label, answer["shapes"][number], solids[number]))
    everything.Group = [_group(doc, f"{label}: {say('bars', 'barras')}", sets) for label, sets in by_host.items()]
    return names


def _group(doc: Document, label: str, members: list[Object]) -> Object:
    group = doc.addObject("App::DocumentObjectGroup", "DesignedGroup")
    group.Label, group.Group = label, members
    put(group, "Bool", "Base", OUR_GROUP, True, 2)
    return group


def _footing(doc: Document, footing: dict[str, Any]) -> Object:
    obj, size = doc.addObject("Part::Feature", "ProposedFooting"), footing["size"]
    obj.Label = footing["name"].replace("Footing of", say("Footing of", "Zapata de"), 1)
    obj.Shape = Part.makeCompound([Part.makeBox(*size, Vector(-size[0] / 2, -size[1] / 2, 0))])
    obj.Placement = placement_from(footing["placement"])
    put(obj, "String", "Base", OUR_FOOTING, footing["guid"], 2)
    put(obj, "String", "Base", "Material", footing["material"])
    return obj


def _set(doc: Document, bar_set: dict[str, Any], host: str, shape: dict[str, Any], solid: Shape) -> Object:
    obj = doc.addObject("Part::Feature", f"Bars{len(doc.Objects)}_")
    obj.Label = f"{host}: {bar_set['name']}"
    if FreeCAD.GuiUp:
        view = obj.ViewObject
        view.AngularDeflection, view.Deviation, view.DisplayMode, view.ShapeColor = 60, 5, "Shaded", STEEL
    # The copies share one solid.
    obj.Shape = Part.makeCompound([solid.transformed(placement_from(at).toMatrix()) for at in bar_set["placements"]])
    put(obj, "String", "Base", OUR_BARS, json.dumps(shape), 2)
    for kind, name, value in (
        ("String", "Host", host),
        ("String", "Mark", bar_set["mark"]),
        ("Integer", "Count", len(bar_set["placements"])),
        ("Length", "Diameter", shape["diameter"]),
        ("Length", "Length", _wire(shape["path"]).Length),
    ):
        put(obj, kind, BAR_SET, f"Bar{name}", value)
    return obj


def _wire(path: Path) -> Shape:
    pieces = ([Vector(*point) for point in piece] for piece in path)
    return Part.Wire(
        [(Part.Arc(*piece) if len(piece) == 3 else Part.LineSegment(*piece)).toShape() for piece in pieces]
    )


def _swept(diameter: float, path: Path) -> Shape:
    wire = _wire(path)
    first = wire.OrderedEdges[0]
    circle = Part.makeCircle(diameter / 2, Vector(*path[0][0]), first.tangentAt(first.FirstParameter))
    return wire.makePipeShell([Part.Wire(circle)], True, False, 2)


def described(obj: Object, solids: list[Shape]) -> dict[str, Any] | None:
    """The axis, the diameter and the placements of a set of ours or of Arch. None unless the solids bear them out."""
    if own(obj, OUR_BARS):
        shape = json.loads(own(obj, OUR_BARS))
    elif kind_of(obj) == "Rebar" and obj.Base is not None and obj.Base.Shape.Edges:
        shape = {"diameter": obj.Diameter.Value, "path": _path_of(obj)}
    else:
        return None
    if not shape["path"] or not solids:
        return None
    volume = math.pi * shape["diameter"] ** 2 / 4 * _wire(shape["path"]).Length
    if abs(solids[0].Volume - volume) > 0.03 * volume:
        return None
    # A solid that was mirrored or rebuilt no longer lies where its placement says.
    ends = [Vector(*shape["path"][0][0]), Vector(*shape["path"][-1][-1])]
    for solid in solids:
        corners = [vertex.Point for vertex in solid.Vertexes]
        for end in map(solid.Placement.multVec, ends):
            if not any(abs(end.distanceToPoint(corner) - shape["diameter"] / 2) < 0.01 for corner in corners):
                return None
    return {**shape, "placements": [numbers_of(solid.Placement) for solid in solids]}


def _path_of(rebar: Object) -> Path:
    """As Arch sweeps it. Empty where it is not of straights and arcs."""
    from DraftGeomUtils import filletWire

    base = rebar.Base.Shape
    wire = base.Wires[0] if base.Wires else Part.Wire(base.Edges[0])
    if rebar.Rounding:
        wire = filletWire(wire, rebar.Rounding * rebar.Diameter.Value)
    path: list[list[Any]] = []
    for edge in wire.OrderedEdges:
        if edge.isClosed() or not isinstance(edge.Curve, (Part.Line, Part.LineSegment, Part.Circle)):
            return []
        path.append(edge.discretize(3 if isinstance(edge.Curve, Part.Circle) else 2))
    # Ordered edges may each run either way.
    if len(path) > 1 and min(path[0][-1].distanceToPoint(path[1][end]) for end in (0, -1)) > 0.01:
        path[0].reverse()
    for before, piece in zip(path, path[1:]):
        if before[-1].distanceToPoint(piece[0]) > 0.01:
            piece.reverse()
    return [list(map(list, piece)) for piece in path]
