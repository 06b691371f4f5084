"""Documents built with FreeCAD's own Arch tools. This runs in FreeCAD's Python, and lengths are in millimetres."""

import importlib
import os
import traceback
from pathlib import Path

import Arch
import FreeCAD
from FreeCAD import Placement, Rotation, Vector

CODE = "cirsoc-201-05"
PROJECT = '[wind]\ncode = "none"\n[earthquake]\ncode = "none"\n'


def perform(module, scenario):
    try:
        getattr(importlib.import_module(module), scenario)()
        outcome = "held"
    except BaseException:
        outcome = traceback.format_exc()
    Path("outcome").write_text(outcome, encoding="utf-8")
    os._exit(0)  # a window would wait for its user


def document(project=PROJECT):
    from ifc_bridge_workbench import study

    doc = FreeCAD.newDocument("frame")
    Path("pórtico 1.toml").write_text(project)
    doc.saveAs(str(Path("pórtico 1.FCStd").absolute()))
    study.choose(doc, "ConcreteCode", CODE)
    return doc


def box(label, ifc_type, corner, size, material=None):
    """An Arch structure that fills the box from `corner`."""
    obj = Arch.makeStructure(length=size[0], width=size[1], height=size[2])
    obj.Label, obj.IfcType = label, ifc_type
    if material is not None:
        obj.Material = material
    obj.recompute()
    bounds = obj.Shape.BoundBox
    obj.Placement.Base = Vector(*corner) - Vector(bounds.XMin, bounds.YMin, bounds.ZMin)
    return obj


def material(label):
    # FreeCAD would call a second "H-25" "H-026".
    for made in FreeCAD.ActiveDocument.getObjectsByLabel(label):
        return made
    made = Arch.makeMaterial()
    made.Label = label
    return made


def portal(y=0, beam=(250, 500), prefix=""):
    """Two columns of 30 cm, 5 m apart and 3 m high, and a beam between their faces."""
    concrete = material("Hormigón H-25")
    return [
        box(f"{prefix}C1", "Column", (-150, y - 150, 0), (300, 300, 3000), concrete),
        box(f"{prefix}C2", "Column", (4850, y - 150, 0), (300, 300, 3000), concrete),
        box(f"{prefix}V1", "Beam", (150, y - beam[0] / 2, 3000 - beam[1]), (4700, *beam), concrete),
    ]


def storey(label, members):
    level = Arch.makeBuildingPart(members)
    level.Label, level.IfcType = label, "Building Storey"
    return level


def turn(objects, angle, shift):
    for obj in objects:
        obj.Placement = Placement(Vector(*shift), Rotation(Vector(0, 0, 1), angle)).multiply(obj.Placement)
