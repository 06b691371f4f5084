"""The first sheet: the index, the general notes, and the weights of the bars."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ifc_bridge.documents.drawings.canvas import Canvas
from ifc_bridge.documents.drawings.details import Block, bars_of, grouped, named, tags
from ifc_bridge.documents.drawings.layers import Layer
from ifc_bridge.documents.drawings.scene import Piece, Scene
from ifc_bridge.documents.drawings.shapes import LARGE, NORMAL, shortened, width_of
from ifc_bridge.documents.drawings.sheets import Sheet
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.tables import tables
from ifc_bridge.documents.report.basis import code_title
from ifc_bridge.documents.standing import must_be_signed, shortfalls

WIDTH = 142.0


def cover(site: Site, sheets: Sequence[Sheet]) -> list[Block]:
    scene, say, room = site.scene, site.scene.say, site.room - [0, 10]
    index = [[say("Sheet", "Lámina"), say("Title", "Título"), say("Scales", "Escalas"), say("Bars, kg", "Barras, kg")]]
    for number, sheet in enumerate(sheets, 1):
        mass = sum(mark.shape.mass * count for mark, count in sheet.bars.items())
        scales = " ".join(f"1:{scale}" for scale in sorted(sheet.scales))
        index.append([str(number), sheet.title, scales, say.number(mass, 1) if mass else ""])
    canvases = [_notes(site), *tables(say("Index", "Índice"), index, "><<>", room, 80)]
    canvases += tables(say("Materials", "Materiales"), _materials(scene), "<<>>>", room, 50)
    if scene.dossier.sets:
        canvases += tables(say("Bars by diameter", "Resumen de armaduras"), _weights(scene), ">>>>>", room)
    flagged = [piece for piece in scene.listed if piece.is_flagged]
    title = say("Not for construction", "No apto para construir")
    warnings = tables(title, rows, "<<<", room, 75) if len(rows := _flagged(scene, flagged)) > 1 else []
    return [*(Block(canvas) for canvas in canvases), *(Block(canvas, shown=flagged) for canvas in warnings)]


def _notes(site: Site) -> Canvas:
    dossier, say, canvas = site.scene.dossier, site.scene.say, Canvas()
    top, verdict = 0.0, dossier.results.verdict
    for line in shortened(dossier.title, WIDTH, 4.5, 3):
        top = canvas.paragraph(Layer.TITLE, line, 0, top, WIDTH, 4.5)
    counts = Counter(piece.item.result.status for piece in site.scene.listed)
    tally = "; ".join(f"{say.status(status)}: {count}" for status, count in sorted(counts.items(), reverse=True))
    text = f"{say('Verdict', 'Dictamen')}: {say.status(verdict)}. {say('Elements', 'Elementos')}: {tally}."
    top = canvas.paragraph(Layer.TITLE if verdict == "pass" else Layer.FLAG, text, 0, top - 2, WIDTH)
    top = canvas.paragraph(Layer.TITLE, say("General notes", "Notas generales"), 0, top - 4, WIDTH, LARGE)
    for number, note in enumerate(_said(site), 1):
        canvas.text(Layer.TEXT, f"{number}.", width_of("10.", NORMAL), top - 1 - 1.3 * NORMAL, NORMAL, 1)
        top = canvas.paragraph(Layer.TEXT, note, 6, top - 1, WIDTH - 6)
    return canvas


def _said(site: Site) -> Iterator[str]:
    scene, say, project = site.scene, site.scene.say, site.scene.dossier.project
    yield f"{must_be_signed(say)} {say('The model is', 'El modelo es')} {scene.dossier.model_name}."
    yield from shortfalls(scene.dossier)
    used = [project.codes.concrete, project.codes.steel, project.codes.live]
    used += [own.code for own in (project.wind, project.earthquake) if own and own.code != "none"]
    if codes := ", ".join(dict.fromkeys(code_title(code).replace(code, code.upper()) for code in used if code)):
        yield f"{say('Codes', 'Normas')}: {codes}."
    yield say(
        "Dimensions are in centimetres, levels in metres as in the model, and bar diameters in millimetres. "
        "Levels are of the top of the concrete, unless a plan says otherwise. Do not scale from the paper.",
        "Cotas en centímetros, niveles en metros según el modelo y diámetros en milímetros. Los niveles son de la "
        "cara "
        "superior del hormigón, salvo indicación en la planta. No medir sobre el papel.",
    )
    if site.grid.is_inferred and site.grid.axes:
        yield say(
            "The model has no grid. These axes run through its columns and walls.",
            "El modelo no tiene ejes. Los de estos planos pasan por sus columnas y muros.",
        )
    if project.soil.allowable:
        pressure = say.quantity(project.soil.allowable, "kPa")
        yield say(
            f"Allowable soil pressure: {pressure}. Confirm it on site.",
            f"Tensión admisible del suelo: {pressure}. Debe confirmarse en obra.",
        )
    if project.piles.allowable:
        load = say.quantity(project.piles.allowable, "N")
        yield say(f"Allowable load of a pile: {load}.", f"Carga admisible por pilote: {load}.")
    if scene.dossier.sets:
        yield say(
            "(12) 8Ø10/15 L=240 means mark 12: 8 bars of 10 mm, 15 cm apart and 240 cm long. The number governs: "
            "spread the bars evenly over the range that the arrows show. 2×8 is two bars at each of 8 places.",
            "(12) 8Ø10/15 L=240 significa posición 12: 8 barras de 10 mm cada 15 cm, de 240 cm de largo. "
            "Manda la cantidad: "
            "se reparte por igual entre las flechas. 2×8 son dos barras en cada uno de 8 lugares.",
        )
        yield say(
            "Near and far are a wall's faces, as its elevation shows them. L is the cut length, along the "
            "bar's axis. Legs are measured outside, so they add up to more. "
            "In plan, hooks "
            "are drawn turned into the paper. The bending schedule has the same marks, with angles and mandrels.",
            "Ant. y post. son las caras de un muro, según su vista. L es la longitud de corte, por el eje de "
            "la barra. Los tramos se miden por fuera, y por eso "
            "suman más. En planta, "
            "los ganchos se dibujan abatidos. La planilla de doblado usa las mismas posiciones, con ángulos "
            "y mandriles.",
        )
        yield say(
            "Equal elements are drawn once, marked ×n. Labels count the bars of one; the sheet's table "
            "counts those of all.",
            "Los elementos iguales se dibujan una vez, con ×n. Los rótulos cuentan las barras de uno; la "
            "planilla, las de todos.",
        )
    if any(floor.system in ("joists", "steel-deck") for floor in project.floor):
        yield say(
            "Precast joists and steel deck are those of the project file. Their own steel is their maker's, "
            "and is not drawn.",
            "Las viguetas y chapas son las del archivo de proyecto. Su acero lo define el fabricante, y no se dibuja.",
        )
    if any(piece.is_steel for piece in scene.pieces):
        yield say(
            "Steel members are dimensioned to their axes. These are not shop drawings, and connections are "
            "not detailed.",
            "Las barras de acero se acotan a ejes. Estos no son planos de taller, y no detallan las uniones.",
        )
    yield say(
        "What is drawn or named in red fails or was not checked, and must not be built.",
        "Lo dibujado o rotulado en rojo no cumple o no fue verificado, y no debe construirse.",
    )


def _materials(scene: Scene) -> list[list[str]]:
    say = scene.say
    rows = [[say("Elements", "Elementos"), "Material", "fc", "fy", say("Cover, cm", "Recubrimiento, cm")]]
    names = {"concrete": say("concrete", "hormigón"), "steel": say("steel", "acero")}
    pieces = [piece for piece in scene.listed if piece.item.material.kind in names]
    for role in grouped(pieces, lambda piece: piece.role):
        kinds = grouped(role, lambda piece: (own := piece.item.material, (own.kind, own.fc, own.fy, own.cover))[1])
        for own in kinds:
            material, listed = own[0].item.material, say.role(own[0].role, plural=True)
            if sum(other[0].item.material.kind == material.kind for other in kinds) > 1:
                is_usual = own is max(kinds, key=len)
                listed = f"{listed} ({say('the rest', 'el resto')})" if is_usual else named(listed, own)
            strengths = [say.quantity(value or None, "Pa") for value in (material.fc, material.fy)]
            rows.append([listed, names[material.kind], *strengths, scene.cm(material.cover) if material.fc else "–"])
    return rows


def _weights(scene: Scene) -> list[list[str]]:
    say, counts = scene.say, bars_of(scene.listed)
    rows = [["Ø, mm", "fy", say("Bars", "Barras"), say("Length, m", "Longitud, m"), "kg"]]
    sizes = grouped(
        sorted(counts, key=lambda mark: (mark.shape.diameter, mark.fy)),
        lambda mark: (round(mark.shape.diameter, 5), mark.fy),
    )
    for marks in (*sizes, list(counts)):
        length, mass = (sum(counts[mark] * getattr(mark.shape, name) for mark in marks) for name in ("length", "mass"))
        head = (
            [f"{marks[0].shape.diameter * 1000:g}", say.quantity(marks[0].fy, "Pa")]
            if len(rows) <= len(sizes)
            else ["Total", ""]
        )
        rows.append([*head, str(sum(counts[mark] for mark in marks)), say.number(length, 1), say.number(mass, 1)])
    return rows


def _flagged(scene: Scene, pieces: Sequence[Piece]) -> list[list[str]]:
    say = scene.say
    rows = [[say("Elements", "Elementos"), say("Status", "Estado"), say("Why", "Motivo")]]
    for check in (check for check in scene.dossier.results.checks if check.status != "pass"):
        rows.append([say("The whole structure", "Toda la estructura"), say.status(check.status), say.told(check.name)])

    def why(piece: Piece) -> tuple[str, ...]:
        result = piece.item.result
        names = dict.fromkeys(check.name for check in result.checks if check.status == result.status)
        return result.status, *(list(names)[:3] or [result.reason or ""])

    for own in grouped(pieces, why):
        status, *reasons = why(own[0])
        rows.append([tags(own), say.status(status), "; ".join(map(say.told, reasons))])
    return rows
