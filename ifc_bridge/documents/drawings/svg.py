"""A sheet as SVG, and the sheets as one PDF."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from design.model.units import Array
from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.layers import DASHES, THIN, Layer
from ifc_bridge.documents.drawings.shapes import Circle, Dimension, Fill, Line, Text
from ifc_bridge.documents.drawings.sheets import Paper
from ifc_bridge.documents.typeset import pdf, quoted

# Typst's only font without serifs has a slashed zero, which would be read as a diameter.
FONT, CAP_HEIGHT = "Libertinus Serif", 0.658
ANCHORS = {0.0: "start", 0.5: "middle", 1.0: "end"}


def svg_of(canvas: Canvas, paper: Paper) -> str:
    strokes: dict[tuple[Layer, bool], list[str]] = {}
    fills, dots, texts = [], [], []
    for shape, x, shift in canvas.flattened():
        y = paper.height - shift
        if isinstance(shape, Line):
            strokes.setdefault((shape.layer, shape.thin), []).append(_path(shape.points, x, y) + "Z" * shape.closed)
        elif isinstance(shape, Text):
            texts.append(_text(shape, x, y))
        elif isinstance(shape, Dimension):
            strokes.setdefault((Layer.DIMENSION, False), []).extend(_path(line, x, y) for line in shape.lines)
            texts.append(_text(shape.text, x, y))
        elif isinstance(shape, Fill):
            path = "".join(_path(ring, x, y) + "Z" for ring in shape.rings)
            fills.append(f'<path d="{path}" fill="{shape.layer.ink}" fill-rule="evenodd"/>')
        else:
            dots.append(_circle(shape, x, y))
    lines = [_stroke(layer, thin, "".join(strokes[layer, thin])) for layer, thin in sorted(strokes, key=_order)]
    size = f'width="{paper.width}mm" height="{paper.height}mm" viewBox="0 0 {paper.width} {paper.height}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="{FONT}" xml:space="preserve">'
    return "\n".join([head, *fills, *lines, *dots, *texts, "</svg>"])


def pdf_of(pages: Sequence[tuple[str, str]], paper: Paper, title: str, language: str) -> bytes:
    """Each page has a title, for the bookmarks, and its SVG."""
    source = [
        f'#set document(title: {quoted(title)}, author: "ifc-bridge", keywords: "ifc-bridge", date: none)',
        f'#set text(lang: "{language}")',
        f"#set page(width: {paper.width}mm, height: {paper.height}mm, margin: 0mm)",
        "#show heading: none",
    ]
    for number, (name, _) in enumerate(pages):
        source.append(f'#page[#heading({quoted(name)})#place(top + left, image("{number}.svg", width: 100%))]')
    return pdf("\n".join(source), {f"{number}.svg": svg for number, (_, svg) in enumerate(pages)})


def _order(key: tuple[Layer, bool]) -> tuple[bool, float, str]:
    return key[0] is Layer.FLAG, THIN if key[1] else key[0].pen, key[0].name


def _path(points: Array, x: float, y: float) -> str:
    return "M" + " ".join(f"{x + u:.2f} {y - v:.2f}" for u, v in points.tolist())


def _stroke(layer: Layer, thin: bool, path: str) -> str:
    dashes = f' stroke-dasharray="{" ".join(map(str, DASHES[layer.dashes]))}"' if layer.dashes else ""
    pen = f'stroke="{layer.ink}" stroke-width="{THIN if thin else layer.pen}" stroke-linejoin="round"'
    return f'<path d="{path}" fill="none" {pen}{dashes}/>'


def _circle(own: Circle, x: float, y: float) -> str:
    ink = f'fill="{own.layer.ink}"' if own.filled else f'fill="none" stroke="{own.layer.ink}" stroke-width="0.18"'
    return f'<circle cx="{x + own.x:.2f}" cy="{y - own.y:.2f}" r="{own.radius:.2f}" {ink}/>'


def _text(own: Text, x: float, y: float) -> str:
    (u, v), is_bold = own.anchor, own.layer in (Layer.TITLE, Layer.FLAG)
    where = (
        f"translate({x + u:.2f} {y - v:.2f})" + f"rotate({-own.angle:g})" * bool(own.angle) + "scale(.9 1)" * is_bold
    )
    style = f'font-size="{own.height / CAP_HEIGHT:.3f}" fill="{own.layer.ink}" text-anchor="{ANCHORS[own.align]}"'
    bold = ' font-weight="bold"' * is_bold
    return f'<text transform="{where}" {style}{bold}>{escape(own.text)}</text>'
