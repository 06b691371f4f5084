"""A sheet as DXF. Model space holds all of it, in centimetres, with the views of its main scale at true size."""

import io
import re

import numpy as np
from ezdxf.filemanagement import new
from ezdxf.layouts.base import BaseLayout

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.layers import DASHES, THIN, Layer
from ifc_bridge.documents.drawings.shapes import (
    SMALL,
    Circle,
    Dimension,
    Fill,
    Line,
    Text,
    direction,
    width_of,
    without_codes,
)
from ifc_bridge.documents.drawings.sheets import Paper
from ifc_bridge.documents.language import Language

STYLE, NARROW, CENTIMETRES = "ifc-bridge", 0.8, 5
LINEAR_WITH_OWN_BLOCK, TEXT_MOVED = 32, 128
# What ezdxf makes anew on each save.
_STAMPS = (
    (re.compile(r"(\$TD(?:U?CREATE|U?UPDATE)\n 40\n).*"), r"\g<1>2451545.0"),
    (re.compile(r"(\$(?:FINGERPRINT|VERSION)GUID\n  2\n).*"), r"\g<1>{00000000-0000-0000-0000-000000000000}"),
    (re.compile(r"(\n  1\n[0-9][0-9a-z.]*) @ [0-9T:.+-]{19,}(?=\n)"), r"\1"),
)


def dxf_of(canvas: Canvas, paper: Paper, scale: int, say: Language) -> bytes:
    writer = _Writer(paper, scale, say)
    space = writer.file.modelspace()
    for shape, x, y in sorted(canvas.flattened(), key=lambda own: not isinstance(own[0], Fill)):
        shift = np.array([x, y])
        if isinstance(shape, Line):
            writer.line(space, shape, shift)
        elif isinstance(shape, Text):
            writer.text(space, shape, shift)
        elif isinstance(shape, Dimension):
            writer.dimension(shape, shift)
        elif isinstance(shape, Fill):
            writer.fill(shape, shift)
        else:
            writer.circle(shape, shift)
    return writer.saved()


class _Writer:
    def __init__(self, paper: Paper, scale: int, say: Language) -> None:
        self.file, self.scale, self.k, self.say = new("R2010", units=CENTIMETRES), scale, scale / 10, say
        self.names = {layer: say(*layer.names) for layer in Layer}
        self.file.header["$LWDISPLAY"], self.file.header["$LTSCALE"], self.file.header["$PSLTSCALE"] = 1, self.k, 0
        for name, dashes in DASHES.items():
            self.file.linetypes.add(name, [sum(dashes), *(size * (-1) ** i for i, size in enumerate(dashes))])
        for layer, name in self.names.items():
            pen = min((9, 13, 18, 25, 30, 35, 40, 50), key=lambda weight: abs(weight - 100 * layer.pen))
            self.file.layers.add(name, color=layer.colour, linetype=layer.dashes or "Continuous", lineweight=pen)
        for layer in (Layer.FILL, Layer.SUPPORT):  # so that white lines show over them on a dark screen
            self.file.layers.get(self.names[layer]).transparency = 0.7
        self.file.styles.add(STYLE, font="arial.ttf", dxfattribs={"width": NARROW})
        self._layout(paper)

    def _layout(self, paper: Paper) -> None:
        """One viewport, so that the sheet plots to scale as it is."""
        size = np.array([paper.width, paper.height], dtype=float)
        self.file.layouts.rename("Layout1", paper.name)
        layout = self.file.paperspace(paper.name)
        layout.page_setup((paper.width, paper.height), margins=(0, 0, 0, 0), units="mm")
        middle = (size / 2).tolist()
        layout.add_viewport(
            middle, tuple(size), (size / 2 * self.k).tolist(), size[1] * self.k, 2, {"layer": "Defpoints"}
        )
        self.file.set_modelspace_vport(size[1] * self.k * 1.05, (size / 2 * self.k).tolist())
        self.file.modelspace().reset_extents((0, 0, 0), (*size * self.k, 0))

    def at(self, points: Array, shift: Array) -> list:
        return list(((points + shift) * self.k).round(3).tolist())

    def line(self, space: BaseLayout, own: Line, shift: Array) -> None:
        style = {"layer": self.names[own.layer]} | ({"lineweight": round(100 * THIN)} if own.thin else {})
        points = self.at(own.points, shift)
        if len(points) == 2:
            space.add_line(points[0], points[1], dxfattribs=style)
        else:
            space.add_lwpolyline(points, format="xy", close=own.closed, dxfattribs=style)

    def text(self, space: BaseLayout, own: Text, shift: Array) -> None:
        style = {
            "layer": self.names[own.layer],
            "style": STYLE,
            "width": NARROW,
            "height": round(own.height * self.k, 4),
        }
        style |= {"text": without_codes(own.text), "insert": self.at(np.array(own[2:4]), shift)}
        if own.align:
            style |= {"halign": round(2 * own.align), "align_point": self.at(np.array(own.anchor), shift)}
        space.new_entity("TEXT", style | ({"rotation": own.angle} if own.angle else {}))

    def circle(self, own: Circle, shift: Array) -> None:
        (x, y), radius = self.at(np.array(own[1:3]), shift), round(own.radius * self.k, 3)
        space, style = self.file.modelspace(), {"layer": self.names[own.layer]}
        if own.filled:
            donut = [(round(x - radius / 2, 3), y, 1), (round(x + radius / 2, 3), y, 1)]
            space.add_lwpolyline(donut, format="xyb", close=True, dxfattribs=style | {"const_width": radius})
        else:
            space.add_circle((x, y), radius, dxfattribs=style)

    def fill(self, own: Fill, shift: Array) -> None:
        hatch = self.file.modelspace().add_hatch(color=256, dxfattribs={"layer": self.names[own.layer]})
        for index, ring in enumerate(own.rings):
            hatch.paths.add_polyline_path(self.at(ring, shift), flags=0 if index else 1)

    def dimension(self, own: Dimension, shift: Array) -> None:
        """Its block is drawn here, with the text where it was placed. CAD measures the same when it draws it anew."""
        block = self.file.blocks.new_anonymous_block("D")
        for line in own.lines:
            self.line(block, Line(Layer.DIMENSION, line), shift)
        self.text(block, own.text, shift)
        along, text = np.array(direction(own.angle)), own.text
        (c, s), half = direction(text.angle), width_of(text.text) / 2
        middle = np.array([text.x + c * half - s * SMALL / 2, text.y + s * half + c * SMALL / 2])
        end = own.through + along * ((own.second - own.through) @ along)
        names = "defpoint", "defpoint2", "defpoint3", "text_midpoint"
        points = dict(zip(names, self.at(np.array([end, own.first, own.second, middle]), shift), strict=True))
        style = {"layer": self.names[Layer.DIMENSION], "dimstyle": self._style(own.scale), "geometry": block.name}
        kind = {"dimtype": LINEAR_WITH_OWN_BLOCK | TEXT_MOVED, "angle": own.angle, "text": "<>"}
        self.file.modelspace().new_entity("DIMENSION", style | kind | points)

    def _style(self, scale: int) -> str:
        if (name := f"SCALE-{scale}") not in self.file.dimstyles:
            sizes = {"dimscale": self.k, "dimtxt": SMALL, "dimtsz": 0.5, "dimexe": 0.8, "dimexo": 1.0, "dimgap": 0.9}
            number = {"dimrnd": 0.5, "dimdec": 1, "dimzin": 8, "dimdsep": ord(self.say(".", ","))}
            text = {"dimtxsty": STYLE, "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtmove": 2}
            self.file.dimstyles.add(name, dxfattribs={"dimlfac": scale / self.scale, **sizes, **number, **text})
        return name

    def saved(self) -> bytes:
        # ezdxf would add the classes that are in use in the order of a set, which changes from run to run.
        for name in sorted(self.file.entitydb.dxf_types_in_use()):
            self.file.classes.add_class(name)
        stream = io.StringIO()
        self.file.write(stream)
        text = stream.getvalue()
        for stamp, fixed in _STAMPS:
            text = stamp.sub(fixed, text)
        return text.encode()
