"""model.glb: the elements coloured by utilisation, and their bars as lines, in binary glTF 2.0."""

import json
import struct
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from design.model.units import Array
from ifc_bridge.exchange.bodies import Body, centre_line, joined
from ifc_bridge.palette import FAILS, SHADES, UNCHECKED, Shade
from ifc_bridge.results import ElementResult

FORMAT = 1
BARS = Shade("bars", "#303030")
GLOW = 0.35  # so that what needs attention keeps its colour in the shade
GRAIN = 1e-4  # shapes that differ by less are stored once
_LINES, _VERTICES, _INDICES = 1, 34962, 34963
_COMPONENTS = {"<u2": 5123, "<u4": 5125, "<f4": 5126}
Json = dict[str, Any]


def glb(bodies: Sequence[Body], origin: Array, title: str, verdict: str) -> bytes:
    """`origin` is where the bodies' coordinates start, in the IFC's axes."""
    store, elements, bars, line_of = _Store(), [], [], cache(centre_line)
    for body in bodies:
        result = body.result
        elements.append({"name": result.id, "extras": _facts(result)})
        if len(body.triangles):
            elements[-1] |= store.placed(body.points, body.triangles, body.shade)
        if body.sets:
            lines, listed = [], []
            for own in body.sets:
                points, mark = line_of(own.mark.shape), own.mark
                pairs = np.arange(len(points) - 1)[:, None] + np.array([0, 1])
                lines += [(start + points @ axes, pairs) for start, axes in own.placements]
                listed.append([mark.name, round(mark.shape.diameter, 4), len(own.placements), len(pairs)])
            placed = store.placed(*joined(lines), BARS, {"sets": listed})
            bars.append({"name": f"{result.id} bars", "extras": {"host": result.id}} | placed)
    nodes, roots = [*elements, *bars], []
    for name, children in (("elements", range(len(elements))), ("bars", range(len(elements), len(nodes)))):
        roots.append(len(nodes))
        nodes.append({"name": name} | ({"children": list(children)} if children else {}))
    legend = [{"name": own.name, "colour": own.colour} for own in SHADES]
    facts = {"format": FORMAT, "origin": origin.tolist(), "verdict": verdict, "legend": legend}
    document = {
        "asset": {"version": "2.0", "generator": "ifc-bridge"},
        "scene": 0,
        "scenes": [{"name": title, "nodes": roots, "extras": facts}],
        "nodes": nodes,
    }
    return store.packed(document)


def _facts(result: ElementResult) -> Json:
    """Under the names that results.json has."""
    keys = {"guid", "name", "tag", "ifc_class", "role", "storey", "status", "utilisation", "governing_check"}
    facts = result.model_dump(include=keys | ({"proposed"} if result.proposed else set()))
    if result.utilisation is not None:
        # Rounded up, so that what fails never reads 1.
        facts["utilisation"] = float(np.ceil(result.utilisation * 1000 - 1e-6) / 1000) + 0.0
    return facts


def _y_up(points: Array) -> Array:
    return points[..., [0, 2, 1]] * [1, 1, -1]


def _material(shade: Shade) -> Json:
    linear = [round(c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4, 5) for c in shade.rgb]
    surface = {"baseColorFactor": [*linear, shade.opacity], "metallicFactor": 0}
    # Exporters leave meshes open, or inside out.
    material = {"name": shade.name, "pbrMetallicRoughness": surface, "doubleSided": True}
    if shade.opacity < 1:
        material["alphaMode"] = "BLEND"
    if shade in (FAILS, UNCHECKED):
        material["emissiveFactor"] = [round(GLOW * channel, 5) for channel in linear]
    return material


class _Store:
    """Meshes and their arrays, each held once. With no normals, a reader shades each face flat."""

    def __init__(self) -> None:
        self._views = {_VERTICES: bytearray(), _INDICES: bytearray()}
        self._accessors: list[Json] = []
        self._known: dict[tuple[str, bytes], int] = {}
        self._meshes: dict[str, int] = {}
        self._materials: dict[Shade, int] = {}

    def placed(self, points: Array, cells: Array, shade: Shade, extras: Json | None = None) -> Json:
        """The mesh and the translation of a node. `cells` are triangles or lines."""
        points = _y_up(points)
        corner = points.min(axis=0)
        # The odd shift keeps round sizes away from the edge between two steps.
        steps = np.floor((points - corner) / GRAIN + 0.37)
        primitive = {
            "attributes": {"POSITION": self._accessor((steps * GRAIN).astype("<f4"), _VERTICES)},
            "indices": self._accessor(cells.ravel().astype("<u2" if len(points) < 0xFFFF else "<u4"), _INDICES),
            "material": self._materials.setdefault(shade, len(self._materials)),
        } | ({"mode": _LINES} if cells.shape[1] == 2 else {})
        mesh = json.dumps({"primitives": [primitive]} | ({"extras": extras} if extras else {}))
        return {"mesh": self._meshes.setdefault(mesh, len(self._meshes)), "translation": (corner.round(4) + 0).tolist()}

    def packed(self, document: Json) -> bytes:
        vertices, indices = self._views.values()
        binary = bytes(vertices + indices)
        if binary:
            document |= {
                "meshes": [json.loads(mesh) for mesh in self._meshes],
                "materials": [_material(shade) for shade in self._materials],
                "accessors": self._accessors,
                "bufferViews": [
                    {"buffer": 0, "byteLength": len(vertices), "byteStride": 12, "target": _VERTICES},
                    {"buffer": 0, "byteOffset": len(vertices), "byteLength": len(indices), "target": _INDICES},
                ],
                "buffers": [{"byteLength": len(binary)}],
            }
        text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
        chunks = [(b"JSON", text + b" " * (-len(text) % 4))] + [(b"BIN\0", binary)] * bool(binary)
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def _accessor(self, values: Array, target: int) -> int:
        key = values.dtype.str, values.tobytes()
        if key not in self._known:
            self._known[key], view = len(self._accessors), self._views[target]
            accessor = {
                "bufferView": int(target == _INDICES),
                "byteOffset": len(view),
                "componentType": _COMPONENTS[key[0]],
                "count": len(values),
                "type": "SCALAR",
            }
            if target == _VERTICES:
                # The shortest decimals that give the same single-precision numbers.
                highest = [float(str(value)) for value in values.max(axis=0)]
                accessor |= {"type": "VEC3", "min": [0, 0, 0], "max": highest}
            self._accessors.append(accessor)
            view += key[1] + bytes(-len(key[1]) % 4)
        return self._known[key]
