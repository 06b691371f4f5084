"""bars.xlsx: the bending schedule."""

import io
import math
from collections import Counter, defaultdict

from design.concrete.job import STOCK_LENGTH
from design.model.bars import bar_area
from design.model.units import STEEL_DENSITY
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.sketches import HEIGHT, centimetres, sketch
from ifc_bridge.documents.standing import shortfalls, standing
from ifc_bridge.documents.workbook import Column, Formula, Page, Workbook
from ifc_bridge.write.bending import bending_of
from ifc_bridge.write.marks import Mark

TAGS_SHOWN = 12


def bending_schedule(dossier: Dossier) -> bytes:
    book = Workbook(dossier.title, standing(dossier))
    for page in (_by_mark, _by_element, _by_diameter):
        page(book, dossier)
    return book.closed()


def _per_metre(diameter: float) -> float:
    return float(bar_area(diameter) * STEEL_DENSITY)


def _by_mark(book: Workbook, dossier: Dossier) -> None:
    say, counts, hosts = dossier.say, Counter[Mark](), defaultdict[Mark, dict[str, None]](dict)
    for item in dossier.items:
        for own in item.sets:
            counts[own.mark] += len(own.placements)
            hosts[own.mark][item.tag] = None
    columns = [
        Column(say("Mark", "Posición"), 9),
        Column("Ø (mm)", 7, 0),
        Column(say("Shape (cm)", "Forma (cm)"), 38),
        Column(say("Legs (cm) and bends", "Tramos (cm) y dobleces"), 34),
        Column(say("Mandrel (mm)", "Mandril (mm)"), 9, 0),
        Column(say("Cut length (m)", "Largo de corte (m)"), 10, 3),
        Column(say("Number", "Cantidad"), 10, 0, True),
        Column(say("Total length (m)", "Largo total (m)"), 11, 2, True),
        Column("kg/m", 7, 3),
        Column(say("Weight (kg)", "Peso (kg)"), 11, 1, True),
        Column(say("Steel, fy", "Acero, fy"), 14),
        Column(say("Elements", "Elementos"), 32),
    ]
    note = say(
        "Legs are measured on the outside. The cut length follows the bar's axis, so it is less than their sum. "
        "A roll turns the plane of the next bend, clockwise when looking along the bar.",
        "Los tramos son medidas exteriores. El largo de corte sigue el eje de la barra: es menor que su suma. "
        "«Girar» rota el plano del doblez siguiente, en sentido horario mirando hacia adelante.",
    )
    page = Page(book, say("Bending schedule", "Planilla de doblado"), columns, [note, *shortfalls(dossier)])
    for mark in sorted(counts, key=lambda mark: int(mark.name)):
        bar, bending, tags = mark.shape, bending_of(mark.shape), list(hosts[mark])
        words = [centimetres(leg, say) for leg in bending.legs]
        for index, turn in enumerate(bending.turns):
            twist = 0 if bending.is_flat else round(bending.twists[index])
            rolled = f"{say('roll', 'girar')} {say.number(twist, 0)}°, " * bool(twist)
            words[index] += f" ({rolled}{say.number(turn, 0)}°)"
        if bending.ring is not None:
            words = [f"{say('ring', 'aro')}, {bending.ring[1]:.0f}°"]
        page.sheet.set_row_pixels(page.row, HEIGHT // 2 + 6)
        picture = {"image_data": io.BytesIO(sketch(mark, bending, say)), "x_offset": 4, "y_offset": 3}
        page.sheet.insert_image(page.row, 2, f"{mark.name}.png", picture | {"object_position": 1})
        page.add(
            [
                mark.name,
                bar.diameter * 1000,
                None,
                " ".join(words),
                round(bending.mandrel * 1000) if bending.turns else None,
                bar.length,
                counts[mark],
                Formula("={F}*{G}", bar.length * counts[mark]),
                _per_metre(bar.diameter),
                Formula("={H}*{I}", bar.mass * counts[mark]),
                say.quantity(mark.fy, "Pa"),
                ", ".join(tags[:TAGS_SHOWN]) + f" (+{len(tags) - TAGS_SHOWN})" * (len(tags) > TAGS_SHOWN),
            ]
        )
    page.total()


def _by_element(book: Workbook, dossier: Dossier) -> None:
    say = dossier.say
    columns = [
        Column(say("Element", "Elemento"), 16),
        Column(say("Kind", "Tipo"), 18),
        Column(say("Storey", "Planta"), 20),
        Column(say("Status", "Estado"), 15),
        Column(say("Place", "Ubicación"), 32),
        Column(say("Mark", "Posición"), 10),
        Column("Ø (mm)", 8, 0),
        Column(say("Spacing (cm)", "Separación (cm)"), 12, 1),
        Column(say("Cut length (m)", "Largo de corte (m)"), 11, 3),
        Column(say("Number", "Cantidad"), 10, 0, True),
        Column(say("Weight (kg)", "Peso (kg)"), 12, 1, True),
    ]
    page = Page(book, say("By element", "Por elemento"), columns, shortfalls(dossier))
    for item in dossier.items:
        result = item.result
        for own in item.sets:
            bar, count = own.mark.shape, len(own.placements)
            where = [item.tag, say.role(result.role), result.storey, say.status(result.status), say.told(own.label)]
            sizes = [bar.diameter * 1000, own.spacing and own.spacing * 100, bar.length, count, bar.mass * count]
            page.add([*where, own.mark.name, *sizes])
    page.total(filtered=True)


def _by_diameter(book: Workbook, dossier: Dossier) -> None:
    say, lengths = dossier.say, defaultdict[tuple[float, float], float](float)
    for own in dossier.sets:
        lengths[own.mark.fy, round(own.mark.shape.diameter, 5)] += own.mark.shape.length * len(own.placements)
    stock = f"{STOCK_LENGTH:g} m"
    columns = [
        Column(say("Steel, fy", "Acero, fy"), 20),
        Column("Ø (mm)", 12, 0),
        Column(say("Total length (m)", "Largo total (m)"), 16, 1, True),
        Column("kg/m", 12, 3),
        Column(say("Weight (kg)", "Peso (kg)"), 16, 1, True),
        Column(say(f"Bars of {stock}, without offcuts", f"Barras de {stock}, sin despuntes"), 20, 0, True),
    ]
    page = Page(book, say("By diameter", "Por diámetro"), columns, shortfalls(dossier))
    for (fy, size), length in sorted(lengths.items()):
        weight = Formula("={C}*{D}", length * _per_metre(size))
        bars = math.ceil(length / STOCK_LENGTH)
        page.add([say.quantity(fy, "Pa"), size * 1000, length, _per_metre(size), weight, bars])
    page.total()
