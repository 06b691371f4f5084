"""One small building with hostile names, designed once with every output."""

import io
import json
import math
import re
import shutil
import zipfile
from html.parser import HTMLParser

import ifcopenshell
import ifcopenshell.util.element
import openpyxl
import pytest
from pypdf import PdfReader

import ifc_bridge
from design.model.errors import InputError
from tests.helpers import CODE, frame, load, named, portal, saved

NAMES = {"C1-00": "<script>x</script>", "C1-01": "=1+1", "C1-10": "#panic() \\P", "X1-00": '"]) $a$ @b &c'}
PROJECT = """
[wind]
code = "none"
[earthquake]
code = "none"
[soil]
allowable = "200 kPa"
level = "0.5 m"
[foundations]
propose = true
[documents]
title = '=HYPERLINK("x") <img src=x onerror=y> #read("a")'
date = "1 May 2030"
[budget]
prices = "precios.csv"
"""
PRICES = "Descripción;Unidad;Precio;Cantidad;Medición\nHormigón;m3;1.200,50;;hormigón\n=2+2;gl;10;3;\n"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder, building = tmp_path_factory.mktemp("package"), frame()
    for item in building.items:
        item.name = NAMES.get(item.name, item.name)
    (folder / "precios.csv").write_bytes(PRICES.encode("cp1252"))
    return ifc_bridge.design(saved(folder, building, PROJECT), code=CODE, lang="en"), folder / "model-results"


def pages_of(path):
    return [" ".join(page.extract_text().replace("\u200b", "").split()) for page in PdfReader(path).pages]


def totals(path, heading):
    """The column's last number, in each sheet that has it."""
    found = []
    for sheet in openpyxl.load_workbook(path, data_only=True):
        for column in sheet.iter_cols(values_only=True):
            if heading in column:
                *rows, total = (value for value in column if isinstance(value, int | float))
                assert sum(rows) == pytest.approx(total)
                found.append(total)
    return found


def test_every_file_is_listed(package):
    results, out = package
    assert sorted(results.files) == sorted(p.relative_to(out).as_posix() for p in out.rglob("*") if p.is_file())
    assert {"report.html", "report.pdf", "drawings.pdf", "bars.xlsx", "bars.abs", "quantities.xlsx"} < set(
        results.files
    )


def test_the_bars_weigh_the_same_everywhere(package):
    results, out = package
    file = ifcopenshell.open(out / "designed.ifc")
    counts = [(bar, len(bar.Representation.Representations[0].Items)) for bar in file.by_type("IfcReinforcingBar")]
    mass = sum(count * bar.BarLength * math.pi / 4 * bar.NominalDiameter**2 * 7850 for bar, count in counts)
    sets = (
        ifcopenshell.util.element.get_pset(own, "StructuralDesign_Quantities") for own in file.by_type("IfcElement")
    )
    sums = [results.quantities.bars, sum(own["BarWeight"] for own in sets if own)]
    sums += totals(out / "bars.xlsx", "Weight (kg)") + totals(out / "quantities.xlsx", "Reinforcing bars (kg)")
    assert sums == pytest.approx([mass] * 8, rel=1e-5)
    records = re.findall(r"@l(\d+)@n(\d+)@e([\d.]+)@d(\d+)@", (out / "bars.abs").read_text())
    assert sum(int(n) * float(e) for _, n, e, _ in records) == pytest.approx(mass, rel=1e-3)
    assert sum(
        int(n) * int(length) * int(d) ** 2 for length, n, _, d in records
    ) * math.pi / 4 * 7850e-9 == pytest.approx(mass, rel=1e-3)


def test_each_mark_has_its_sketch(package):
    sheet = openpyxl.load_workbook(package[1] / "bars.xlsx").worksheets[0]
    marks = [row[0].row - 1 for row in sheet.iter_rows() if str(row[0].value).isdigit()]
    assert sorted(picture.anchor._from.row for picture in sheet._images) == marks


def test_names_stay_text_in_spreadsheets(package):
    for name in ("bars.xlsx", "quantities.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(package[1] / name) for row in sheet for cell in row]
        assert any(cell.value == "=1+1" and cell.data_type == "s" for cell in cells)
        formulas = [cell.value for cell in cells if cell.data_type == "f"]
        assert all(re.match(r"=(SUBTOTAL\(9,|ROUND\(C|[A-Z]\d+\*)", own) for own in formulas)


def test_names_stay_text_in_the_report(package):
    class Page(HTMLParser):
        def __init__(self):
            super().__init__()
            self.tags, self.links, self.text = [], [], ""

        def handle_starttag(self, tag, attributes):
            self.tags.append(tag)
            self.links += [value for key, value in attributes if key in ("src", "href")]

        def handle_data(self, data):
            self.text += data * (self.tags[-1:] != ["script"])

    page = Page()
    page.feed((package[1] / "report.html").read_text(encoding="utf-8"))
    assert "img" not in page.tags and page.tags.count("script") == 2  # the explorer, and its data
    assert all(link.startswith(("#", "data:image/png")) for link in page.links)
    printed = "".join(pages_of(package[1] / "report.pdf")).replace(" ", "")
    for name in ("=1+1", "#panic() \\P", '"]) $a$ @b &c', '<img src=x onerror=y> #read("a")'):
        assert name in page.text
        assert name.replace(" ", "") in printed


def test_the_report_has_every_element_and_shows_its_numbers(package):
    results, out = package
    pages = pages_of(out / "report.pdf")
    for words in ("passes all the checks", "What fails", "What was not checked", "What was assumed", "has signed it"):
        assert words in pages[0]
    whole = " ".join(pages)
    assert all(element.tag in whole for element in results.elements)
    assert re.search(r"√25 × 250 × [\d.]+/6", whole)  # Vc of a beam, with its numbers


def test_the_budget_prices_the_model_and_the_extra_items(package):
    results, out = package
    concrete, extra = results.budget.lines
    assert concrete.quantity == pytest.approx(sum(element.volume for element in results.elements), abs=0.005)
    assert results.budget.total == pytest.approx(concrete.quantity * 1200.5 + 30, abs=0.01)
    assert totals(out / "quantities.xlsx", "Amount") == [pytest.approx(results.budget.total)]
    assert {own.measure for own in results.budget.unpriced} == {"bars", "formwork", "excavation", "blinding", "fill"}
    assert extra.description == "=2+2"


def test_a_second_run_replaces_its_quantities_and_reads_no_file_that_the_model_names(package, tmp_path):
    results, out = package
    again = ifc_bridge.design(out / "designed.ifc", output=tmp_path, outputs="ifc")
    sets = ifcopenshell.open(tmp_path / "designed.ifc").by_type("IfcElementQuantity")
    assert sum(own.Name == "StructuralDesign_Quantities" for own in sets) == len(results.elements)
    assert again.budget is None
    assert "precios" not in (out / "designed.ifc").read_text()


def test_stale_documents_go_and_the_users_own_stay(package, tmp_path):
    out = shutil.copytree(package[1], tmp_path / "out")
    shutil.copy(next(out.glob("drawings/*.dxf")), out / "drawings/mine.dxf")
    ifc_bridge.design(saved(tmp_path, portal()), code=CODE, output=out, outputs="json")
    assert sorted(path.name for path in out.rglob("*")) == ["drawings", "mine.dxf", "results.json"]
    with zipfile.ZipFile(out / "bars.xlsx", "w") as theirs:
        theirs.writestr("docProps/core.xml", "")
    with pytest.raises(InputError, match=r"bars\.xlsx: ifc-bridge did not write"):
        ifc_bridge.design(tmp_path / "model.ifc", code=CODE, output=out)


def test_a_failure_leads_the_spanish_report_in_technical_units(tmp_path):
    project = '[documents]\nunits = "kgf"\n' + load("IfcBeam", line="400 kN/m")
    results = ifc_bridge.design(saved(tmp_path, portal(), project), code=CODE, outputs="report,schedules")
    first, *rest = pages_of(tmp_path / "model-results/report.pdf")
    assert named(results, "V1").status == "fail"
    assert re.search("NO CUMPLE.*Qué no cumple.*Vigas 1 .*V1.*Qué no se verificó.*viento.*Qué se supuso", first)
    assert "25 MPa (254,9 kgf/cm²)" in first
    assert "40,79 tf/m" in " ".join(rest)  # 400/9.80665
    notes = [row[0] for row in openpyxl.load_workbook(tmp_path / "model-results/quantities.xlsx").active.values]
    assert any("incompleto" in str(note) and "V1" in str(note) for note in notes)


def test_the_benders_file_says_when_the_design_does_not_pass(package, tmp_path):
    ifc_bridge.design(saved(tmp_path, portal()), code=CODE, outputs="schedules")  # no wind is given
    assert "@HjNO CONSTRUIR " in (tmp_path / "model-results/bars.abs").read_text()
    assert "BUILD" not in (package[1] / "bars.abs").read_text()


def test_an_analysis_report_passes_nothing(tmp_path):
    results = ifc_bridge.analyze(saved(tmp_path, frame()), lang="en")
    assert results.files == ["results.json", "analysis.ifc", "report.html", "report.pdf"]
    assert "no element is verified" in pages_of(tmp_path / "model-results/report.pdf")[0]


def test_compare_sets_the_same_designs_side_by_side(tmp_path):
    (tmp_path / "precios.csv").write_text("Description,Unit,Price,Measure\nBars,t,2000,bars\n")
    model = saved(tmp_path, portal(), '[budget]\nprices = "precios.csv"\n' + load("IfcBeam", line="20 kN/m"))
    comparison = ifc_bridge.compare(model, code=["cbh-87", "nb-1225002", "nb-1225001"], lang="en")
    out = tmp_path / "model-comparison"
    text = pages_of(io.BytesIO((out / "comparison.pdf").read_bytes()))[0]
    assert [own.code for own in comparison.variants] == ["cbh-87", "nb-1225001"]
    for own in comparison.variants:
        alone = ifc_bridge.design(model, code=[own.code, "nb-1225002"], outputs="json")
        assert own.quantities == alone.quantities
        assert own.cost == pytest.approx(2 * alone.quantities.bars, abs=1)
        assert json.loads((out / own.folder / "results.json").read_bytes())["verdict"] == own.verdict
        assert f"{own.cost:.2f}" in text
    assert "Not every design passes" in text  # no wind is given
    with pytest.raises(InputError, match="two or more codes"):
        ifc_bridge.compare(model, code=["cbh-87", "aisc-360-16"])
