"""The drawings, as they read back from their DXF and PDF files."""

import io
import math
import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import ezdxf
import matplotlib
import numpy as np
import pypdf
import pytest
import shapely
from fontTools.ttLib import TTFont

from ifc_bridge import delivery, documenting
from ifc_bridge.documents.drawings import drawing_set
from sample_models.authoring import Building, centred, rectangle
from sample_models.space_frame import space_frame
from tests.design.concrete.slab.slab_models import dead, mushroom, stair
from tests.design.foundations.grounds import GIVEN, PILES, SOIL, pushed, three_piles
from tests.helpers import frame, solved, table

ENGLISH = '[documents]\nlanguage = "en"\ndate = "1 May"\n'
FOUNDED = '[soil]\nallowable = "250 kPa"\n[foundations]\npropose = true\n'
RIBBED = table("floor", "IfcSlab", system="ribbed", span=[1, 0, 0], rib_width="12 cm", spacing="60 cm", topping="6 cm")
HOSTILE = ("a\\Pb{c}", "%%c%%d", "^J^I", "\\U+0041", "<script>&", '#pagebreak()"')


def dossier_of(run):
    return documenting.dossier_of(run, delivery.design_to_write(run, delivery.results_of(run)))


def with_documents(dossier, **given):
    documents = dossier.project.documents.model_copy(update=given)
    return replace(dossier, project=dossier.project.model_copy(update={"documents": documents}))


def sheets_of(files):
    return {name: ezdxf.read(io.StringIO(data.decode())) for name, data in files.items() if name.endswith(".dxf")}


def chapter(sheets, name):
    return [sheet for path, sheet in sheets.items() if path.endswith(f"-{name}.dxf")]


def texts_of(sheet):
    blocks = [sheet.blocks[own.dxf.geometry] for own in sheet.modelspace().query("DIMENSION")]
    return [text for space in (sheet.modelspace(), *blocks) for text in space.query("TEXT")]


def words_of(sheets, layer=None):
    return [own.plain_text() for sheet in sheets for own in texts_of(sheet) if layer in (None, own.dxf.layer)]


@cache
def advances():
    """In heights of a capital. DejaVu Sans is wider than the Arial that the files name."""
    font = TTFont(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"))
    return {chr(code): font["hmtx"][name][0] / font["glyf"]["H"].yMax for code, name in font.getBestCmap().items()}


def box_of(text):
    height = text.dxf.height
    width = height * text.dxf.width * sum(advances().get(letter, 1.4) for letter in text.plain_text())
    left, origin = -width * text.dxf.halign / 2, text.dxf.align_point if text.dxf.halign else text.dxf.insert
    turned = shapely.affinity.rotate(shapely.box(left, -0.15 * height, left + width, height), text.dxf.rotation, (0, 0))
    return shapely.affinity.translate(turned, origin.x, origin.y)


def collisions(sheet):
    texts = texts_of(sheet)
    boxes = [box_of(text) for text in texts]
    pairs = shapely.STRtree(boxes).query(boxes, predicate="intersects").T
    return [(texts[a].dxf.text, texts[b].dxf.text) for a, b in pairs if a < b]


def strays(sheet):
    """The texts outside the frame, or under the title block."""
    frames = [shapely.Polygon(own.get_points("xy")) for own in sheet.modelspace().query('*[layer=="SHEET-FRAME"]')]
    border, block = sorted(frames, key=lambda own: -own.area)
    own = ("TEXT", "TEXT-TITLES", "NOT-FOR-CONSTRUCTION")
    return [
        text.dxf.text
        for text in texts_of(sheet)
        if not border.contains(box := box_of(text)) or (block.intersects(box) and text.dxf.layer not in own)
    ]


def table_of(sheet):
    """For each mark: the diameter, count, length and weight."""
    lines = defaultdict(list)
    for text in sheet.modelspace().query('TEXT[layer=="REBAR-TABLE"]'):
        lines[round(text.dxf.insert.y, 1)].append(text)
    cells = [[own.dxf.text for own in sorted(line, key=lambda own: own.dxf.insert.x)] for line in lines.values()]
    found = (re.findall(r"(\d+)\|([\d.]+)\|(\d+)\|[^|]+\|(\d+)\|([\d.\u00a0]+)", "|".join(own)) for own in cells)
    return {mark: [float(own.replace("\u00a0", "")) for own in rest] for rows in found for mark, *rest in rows}


def tabled(sheets):
    return sum((Counter({mark: row[1] for mark, row in table_of(own).items()}) for own in sheets), Counter())


def placed(dossier):
    return sum((Counter({own.mark.name: len(own.placements)}) for own in dossier.sets), Counter())


def measured(sheet):
    """What CAD measures for each dimension, and what its text says."""
    return [
        (
            own.get_measurement() * sheet.dimstyles.get(own.dxf.dimstyle).dxf.dimlfac,
            float(sheet.blocks[own.dxf.geometry].query("TEXT")[0].dxf.text),
        )
        for own in sheet.modelspace().query("DIMENSION")
    ]


def house():
    building = frame(levels=(0, 3, 6))
    building.items[-1].solids[0].holes = [rectangle(1, 1, 2, 2.2)]
    building.wall("M1", (0.15, 4), (4.85, 4), 0, 2.5, 0.2, properties={"Pset_WallCommon": {"LoadBearing": True}})
    building.member("IfcBeam", "Timber", (0.15, 0, 1.5), (4.85, 0, 1.5), centred(0.1, 0.2), material="Madera")
    return building


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("house"), house(), ENGLISH + FOUNDED, designing=True)


@pytest.fixture(scope="module")
def dossier(run):
    return dossier_of(run)


@pytest.fixture(scope="module")
def files(dossier):
    return drawing_set(dossier)


@pytest.fixture(scope="module")
def sheets(files):
    return sheets_of(files)


def test_each_sheet_is_a_sound_layered_dxf_and_a_page(files, sheets):
    pages = pypdf.PdfReader(io.BytesIO(files["drawings.pdf"]))
    assert len(pages.pages) == len(sheets) and pages.metadata["/Keywords"] == "ifc-bridge"
    assert float(pages.pages[0].mediabox.width) == pytest.approx(594 / 25.4 * 72, abs=0.1)
    for number, (name, sheet) in enumerate(sheets.items(), 1):
        assert re.fullmatch(rf"drawings/{number:02}-[a-z]+\.dxf", name) and b"ifc-bridge" in files[name]
        audit = sheet.audit()
        assert not audit.errors and not audit.fixes
        assert all(own.dxf.layer != "0" and own.dxf.layer in sheet.layers for own in sheet.modelspace())
        assert f"{number} of {len(sheets)}" in words_of([sheet])
        assert f"{number} of {len(sheets)}" in pages.pages[number - 1].extract_text()
    kinds = list(dict.fromkeys(name[12:-4] for name in sheets))
    assert kinds == ["notes", "foundations", "formwork", "columns", "walls", "beams", "slabs"]


def test_the_tables_hold_every_bar_once(run, dossier, sheets):
    assert tabled(sheets.values()) == placed(dossier)
    rows = [row for sheet in sheets.values() for row in table_of(sheet).values()]
    weight = sum(element.steel_mass for element in dossier.results.elements)
    assert sum(kg for *_, kg in rows) == pytest.approx(weight, abs=0.005 * len(rows))
    by_hand = sum(7850 * math.pi / 4 * (bar / 1000) ** 2 * count * length / 100 for bar, count, length, _ in rows)
    assert by_hand == pytest.approx(weight, rel=2e-3)
    assert f"{weight:.1f}" in words_of(chapter(sheets, "notes"))


def test_the_labels_of_slabs_and_walls_add_up_to_their_tables(sheets):
    for name in ("slabs", "walls"):
        labelled = Counter()
        for text in words_of(chapter(sheets, name), "REBAR-TEXT"):
            if found := re.match(r"\((\d+)\) (?:(\d+)×)?(\d+)Ø", text):
                labelled[found[1]] += int(found[2] or 1) * int(found[3])
        assert labelled and labelled == tabled(chapter(sheets, name))


def test_each_tabled_mark_is_named_on_its_sheet(sheets):
    for sheet in sheets.values():
        assert set(table_of(sheet)) <= set(re.findall(r"\((\d+)\)", " ".join(words_of([sheet], "REBAR-TEXT"))))


@pytest.mark.parametrize("paper", ["A3", "A0"])
def test_texts_keep_clear_of_each_other_and_inside_the_frame(dossier, sheets, paper):
    other = sheets_of(drawing_set(with_documents(dossier, paper=paper, client="Very long " * 20)))
    assert tabled(other.values()) == placed(dossier)
    for sheet in (*sheets.values(), *other.values()):
        assert not collisions(sheet) and not strays(sheet)


def test_dimensions_measure_true_lengths(sheets):
    for sheet in sheets.values():
        assert all(abs(length - printed) <= 0.26 for length, printed in measured(sheet))
    said = {
        name: {own for sheet in chapter(sheets, name) for _, own in measured(sheet)} for name in ("formwork", "beams")
    }
    assert {500, 400, 530, 430, 100, 120, 300} <= said["formwork"]  # the grid, the slab, its opening and a storey
    assert {470, 370, 30, 25, 50} <= said["beams"]  # at 1:50, and the sections at 1:20


def test_a_plan_is_at_true_size_and_plots_to_its_scale(sheets):
    sheet = chapter(sheets, "formwork")[0]
    columns = [shapely.Polygon([v[:2] for v in own.paths[0].vertices]) for own in sheet.modelspace().query("HATCH")]
    assert sheet.units == ezdxf.units.CM and Counter(round(own.area) for own in columns)[30 * 30] >= 4
    viewport = sheet.paperspace("A2").query("VIEWPORT")[-1]
    assert 10 * viewport.dxf.view_height / viewport.dxf.height == pytest.approx(50)


def test_what_does_not_pass_is_flagged_on_each_sheet_that_names_it(dossier, sheets):
    assert {item.tag for item in dossier.items if item.result.status != "pass"} >= {"Timber"}
    naming = [sheet for sheet in sheets.values() if "Timber" in " ".join(words_of([sheet]))]
    assert len(naming) >= 2
    for sheet in naming:
        flags = words_of([sheet], "NOT-FOR-CONSTRUCTION")
        assert "NOT FOR CONSTRUCTION" in flags and any("not checked" in own and "Timber" in own for own in flags)


def test_bars_of_an_element_that_fits_no_chapter_are_still_drawn(dossier):
    odd = next(item for item in dossier.items if item.result.role == "beam" and item.sets)
    changed = replace(odd, result=odd.result.model_copy(update={"role": "none"}), elements=[])
    other = sheets_of(drawing_set(replace(dossier, items=[changed if own is odd else own for own in dossier.items])))
    assert set(tabled(chapter(other, "other"))) == {own.mark.name for own in odd.sets}
    assert tabled(other.values()) == placed(dossier)


def test_every_run_gives_the_same_bytes(dossier, files):
    assert drawing_set(dossier) == files


def test_names_stay_plain_text(tmp_path):
    building = frame()
    for item, name in zip(building.items, HOSTILE, strict=False):
        item.name = name
    files = drawing_set(dossier_of(solved(tmp_path, building, ENGLISH + "title = '#[</text>] \\P'\n", designing=True)))
    sheets = sheets_of(files)
    assert not any(sheet.query("MTEXT") or sheet.audit().errors for sheet in sheets.values())
    # A space keeps CAD from reading a code.
    in_cad = ezdxf.decode_dxf_unicode(" ".join(words_of(sheets.values()))).replace(" ", "")
    pages = pypdf.PdfReader(io.BytesIO(files["drawings.pdf"])).pages
    printed = "".join(page.extract_text() for page in pages).replace(" ", "")
    assert len(pages) == len(sheets)
    for name in (*HOSTILE, "#[</text>]\\P"):
        assert name in in_cad and name in printed


def test_a_turned_model_is_drawn_in_its_own_axes(tmp_path):
    straight, turned = (
        sheets_of(drawing_set(dossier_of(solved(tmp_path / str(turn), frame(), ENGLISH, True, turn=turn, offset=at))))
        for turn, at in ((0, (0, 0, 0)), (27, (5000, 9000, 0)))
    )
    assert list(straight) == list(turned)
    for name in ("foundations", "formwork"):
        assert sorted(words_of(chapter(turned, name))) == sorted(words_of(chapter(straight, name)))
    assert {own.dxf.angle for sheet in turned.values() for own in sheet.query("DIMENSION")} == {0, 90}


def test_equal_floors_and_beams_are_drawn_once(tmp_path):
    light = ENGLISH + "[loads]\nassume = false\n"
    dossier = dossier_of(solved(tmp_path, frame(levels=(0, 3, 6, 9, 12), slab=0), light, designing=True))
    sheets = sheets_of(drawing_set(dossier))
    titles = [own for own in words_of(sheets.values(), "TEXT-TITLES") if own.startswith("Formwork at")]
    assert len(titles) == 1 and "(×4)" in titles[0]
    assert {"+12.00", "X1-00 25×50", "X1-00…X1-01", "X4-00…X4-01"} <= set(words_of(chapter(sheets, "formwork")))
    assert sum("axis" in own for own in words_of(chapter(sheets, "beams"), "TEXT-TITLES")) <= 8  # of 16
    assert tabled(sheets.values()) == placed(dossier)


def test_a_floor_too_large_for_the_paper_is_drawn_in_parts(tmp_path):
    building = frame(xs=np.arange(0, 41, 5.0).tolist(), ys=(0, 3))
    project = ENGLISH + 'paper = "A3"\n[analysis]\nmesh_size = "1.5 m"\n'
    dossier = dossier_of(solved(tmp_path, building, project, designing=True))
    sheets = sheets_of(drawing_set(dossier))
    assert "Part 2/2  1:100" in words_of(chapter(sheets, "formwork"))
    assert tabled(sheets.values()) == placed(dossier) and tabled(chapter(sheets, "slabs"))
    assert not any(collisions(sheet) or strays(sheet) for sheet in sheets.values())


def test_a_curved_beam_is_unrolled(tmp_path):
    building, angles = Building(), np.radians(np.arange(0, 61, 10))
    points = 6 * np.column_stack([np.cos(angles), np.sin(angles)])
    for number, point in enumerate(points[::3]):
        building.column(f"C{number}", *point, 0, 2.6, 0.4)
    for number in range(6):
        building.beam(f"V{number}", points[number], points[number + 1], 3, 0.3, 0.4)
    sheets = sheets_of(drawing_set(dossier := dossier_of(solved(tmp_path, building, ENGLISH, designing=True))))
    assert "Curved in plan, and drawn unrolled." in words_of(beams := chapter(sheets, "beams"))
    clear = 100 * 3 * 2 * 6 * math.sin(math.radians(5)) - 40  # three chords, less a column
    assert sum(abs(own - clear) < 1.5 for own, _ in measured(beams[0])) == 2
    assert tabled(sheets.values()) == placed(dossier)


def test_a_space_frame_has_a_plan_of_each_layer_and_a_list_that_adds_up(tmp_path):
    dossier = dossier_of(solved(tmp_path, space_frame(10, 9), ENGLISH))
    sheets = chapter(sheets_of(drawing_set(dossier)), "steel")
    words = words_of(sheets)
    assert sum("mean level" in own for own in words) == 3 and any(own.startswith("Steel elevation") for own in words)
    steel = [element for element in dossier.results.elements if element.material == "steel"]
    assert str(len(steel)) in words and dossier.say.number(sum(own.steel_mass for own in steel), 1) in words
    assert not any(collisions(sheet) or strays(sheet) for sheet in sheets)


@pytest.mark.parametrize(
    ("building", "project", "name", "words", "sizes"),
    [
        (stair(), "", "stairs", "Riser 17.5, going 28.", {120, 140}),
        (three_piles(), GIVEN + SOIL + PILES + pushed(900), "foundations", "Pile Ø40 (×3)  1:50", {210, 195, 90, 600}),
        (mushroom(), dead(19), "slabs", "Punching links at C1  1:10", {40, 22}),
        (frame(slab=0.25), RIBBED, "slabs", "Mesh, links and other bars  1:50", {12, 48, 6, 19}),
    ],
    ids=["stair", "cap", "punching", "ribs"],
)
def test_details_show_the_true_shape_and_table_their_bars(tmp_path, building, project, name, words, sizes):
    dossier = dossier_of(solved(tmp_path, building, ENGLISH + project, designing=True))
    sheets = sheets_of(drawing_set(dossier))
    assert words in words_of(own := chapter(sheets, name))
    assert sizes <= {size for sheet in own for _, size in measured(sheet)}
    assert tabled(own) and tabled(sheets.values()) == placed(dossier)
    assert not any(collisions(sheet) or strays(sheet) for sheet in sheets.values())
