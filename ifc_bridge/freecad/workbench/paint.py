"""Colour elements by their results.

The colour is a node over the object in the 3D view. The object's own colours are never changed, and none is saved.
"""

from __future__ import annotations

from pivy import coin

from . import study
from .common import Document, Object, installation, own

NODE = "IfcBridgeColour"
GREY = [0.8, 0.8, 0.8]
SEE_THROUGH = 0.3  # the opacity at which bars show


def paint(doc: Document, coloured: bool, see_through: bool) -> None:
    last, shades = study.stored(doc), installation()["shades"]
    results = last["objects"] if last and study.is_current(doc) else {}
    for obj in doc.Objects:
        if (root := getattr(obj.ViewObject, "RootNode", None)) is None:
            continue
        _wipe(root)
        if own(obj, study.STATUS) and (coloured or see_through):
            *colour, opacity = shades[results[obj.Name]["shade"] if obj.Name in results else "not-checked"]
            root.insertChild(_node(colour if coloured else GREY, min(opacity, SEE_THROUGH if see_through else 1)), 0)


def _wipe(root: Object) -> None:
    for index in reversed(range(root.getNumChildren())):
        if root.getChild(index).getName() == NODE:
            root.removeChild(index)


def _node(colour: list[float], opacity: float) -> Object:
    group, material, binding = coin.SoGroup(), coin.SoMaterial(), coin.SoMaterialBinding()
    group.setName(NODE)
    material.transparency = 1 - opacity
    # With much of the light ambient, a face keeps the legend's colour whichever way it looks.
    light = coin.SoEnvironment()
    light.ambientIntensity = 0.6
    group.addChild(light)
    material.ambientColor = colour
    material.diffuseColor = [0.4 * channel for channel in colour]
    # FreeCAD marks what is selected by its glow.
    material.emissiveColor.setIgnored(True)
    binding.value = coin.SoMaterialBinding.OVERALL
    for node in (material, binding):
        node.setOverride(True)
        group.addChild(node)
    return group
