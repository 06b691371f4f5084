"""The report and the summary of `check`."""

import html
import re

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_pset
from pypdf import PdfReader

import ifc_bridge
from ifc_bridge import terminal
from tests.helpers import ONLY_GIVEN, designed, load, named, portal


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    """Of a portal whose beam has lost its bars, and one of whose sets lies in the air."""
    folder, building = tmp_path_factory.mktemp("review"), portal()
    building.items[0].properties["StructuralDesign_Input"] = {"Fc": "27.5 MPa"}
    first = designed(folder, building, ONLY_GIVEN + load("IfcBeam", line="7.5 kN/m"), "ifc")
    file = ifcopenshell.open(folder / "model-results/designed.ifc")
    hosts = {bar: get_pset(bar, "StructuralDesign_Bar", "HostGlobalId") for bar in file.by_type("IfcReinforcingBar")}
    stray, *others = (bar for bar, host in hosts.items() if host == named(first, "V1").guid)
    stray.ObjectPlacement.RelativePlacement.Location = file.create_entity("IfcCartesianPoint", (0.0, 9.0, 0.0))
    for bar in others:
        file.remove(bar)
    file.write(folder / "sent.ifc")
    return ifc_bridge.check(folder / "sent.ifc", outputs="report"), folder / "sent-results", stray.GlobalId


def test_the_first_page_is_a_reviews_and_lists_all_that_the_file_gave(review):
    results, out, stray = review
    page = " ".join(PdfReader(out / "report.pdf").pages[0].extract_text().replace("\u200b", "").split())
    assert page.startswith("Informe de revisión") and "Memoria de cálculo" not in page
    assert len(results.from_file) >= 4
    for entry in results.from_file:  # as typed, in a Spanish document too
        assert re.sub(r" \([\w$]{22}\)", "", entry) in page
    assert f"Barras leídas: {results.bars_read.read};" in page
    assert f"Fuera del hormigón: {results.bars_read.outside} ({stray})" in page


def test_an_element_without_bars_shows_what_it_would_need(review, capsys):
    results, out, _ = review
    beam, page = named(results, "V1"), html.unescape((out / "report.html").read_text(encoding="utf-8"))
    chapter = page.rpartition("Elementos sin armadura</h2>")[2].partition("</table>")[0]
    assert ">V1<" in chapter and f">{beam.needed_mass:.0f}<" in chapter
    assert re.findall(r"\d*Ø\d+", chapter) == re.findall(r"\d*Ø\d+", beam.needed) != []
    assert "Especificaciones" not in page  # a reviewer prescribes nothing
    terminal.show_run(results, out, True)
    printed = capsys.readouterr().out
    assert f"beam V1: {beam.needed[:30]}" in printed and all(entry in printed for entry in results.from_file)
    assert f"{results.bars_read.outside} outside any concrete" in printed
