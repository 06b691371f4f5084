"""The drawings: a DXF for each sheet, and all of them as one PDF."""

from collections.abc import Iterable
from itertools import chain

from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.drawings.beams import beams
from ifc_bridge.documents.drawings.blocks import blocks
from ifc_bridge.documents.drawings.columns import columns
from ifc_bridge.documents.drawings.cover import cover
from ifc_bridge.documents.drawings.details import Detail
from ifc_bridge.documents.drawings.dxf import dxf_of
from ifc_bridge.documents.drawings.grid import Grid
from ifc_bridge.documents.drawings.levels import levels_of
from ifc_bridge.documents.drawings.plans import formwork, foundation_plan
from ifc_bridge.documents.drawings.scene import Scene
from ifc_bridge.documents.drawings.sheets import Chapter, Paper, Sheet
from ifc_bridge.documents.drawings.site import Site
from ifc_bridge.documents.drawings.slabs import slabs
from ifc_bridge.documents.drawings.steel import steel
from ifc_bridge.documents.drawings.svg import pdf_of, svg_of
from ifc_bridge.documents.drawings.walls import walls

__all__ = ["drawing_set"]


def drawing_set(dossier: Dossier) -> dict[str, bytes]:
    """The files, by their paths in the output folder."""
    scene, paper, say = Scene(dossier), Paper(dossier.project.documents.paper, dossier.say), dossier.say
    site = Site(scene, Grid(scene), levels_of(scene), paper.room, {own: None for own in scene.listed if own.bars})
    sheets = _with_cover(site, paper, [sheet for chapter in _chapters(site) for sheet in paper.packed(chapter)])
    files, pages, digits = {}, [], max(len(str(len(sheets))), 2)
    for number, sheet in enumerate(sheets, 1):
        canvas = paper.drawn(scene, sheet, number, len(sheets))
        files[f"drawings/{number:0{digits}}-{sheet.chapter.name}.dxf"] = dxf_of(
            canvas, paper, [*sheet.scales, 10][0], say
        )
        pages.append((f"{number}. {sheet.title}", svg_of(canvas, paper)))
    return files | {"drawings.pdf": pdf_of(pages, paper, dossier.title, say.code)}


def _chapters(site: Site) -> list[Chapter]:
    """Each takes the pieces whose bars it draws, and the last takes all that are left."""
    say = site.scene.say

    def chapter(name: str, title: str, *details: Iterable[Detail]) -> Chapter:
        return Chapter(name, title, [block for own in chain(*details) for block in own.blocks(site.scene, site.room)])

    footings = blocks(site, lambda piece: piece.role == "footing" and not piece.members)
    foundations = foundation_plan(site), footings, columns(site, "pile"), slabs(site, "raft")
    return [
        chapter(say("foundations", "fundaciones"), say("Foundations", "Fundaciones"), *foundations),
        chapter(say("formwork", "encofrado"), say("Formwork", "Encofrado"), formwork(site)),
        chapter(say("columns", "columnas"), say.role("column", True), columns(site, "column")),
        chapter(say("walls", "muros"), say.role("wall", True), walls(site)),
        chapter(say("beams", "vigas"), say.role("beam", True), beams(site)),
        chapter(say("slabs", "losas"), say.role("slab", True), slabs(site, "slab")),
        chapter(say("stairs", "escaleras"), say.role("stair", True), blocks(site, lambda piece: piece.role == "stair")),
        chapter(say("steel", "acero"), say("Steelwork", "Estructura de acero"), steel(site)),
        chapter(say("other", "otros"), say("Other elements", "Otros elementos"), blocks(site, lambda piece: True)),
    ]


def _with_cover(site: Site, paper: Paper, sheets: list[Sheet]) -> list[Sheet]:
    """The index lists its own sheets, and may need one more for that."""
    say, first = site.scene.say, list[Sheet]()
    while True:
        chapter = Chapter(say("notes", "notas"), say("Index and general notes", "Índice y notas generales"), [])
        chapter.blocks = cover(site, [*first, *sheets])
        if len(found := paper.packed(chapter)) <= len(first):
            return [*found, *first[len(found) :], *sheets]
        first = [Sheet(chapter) for _ in found]
