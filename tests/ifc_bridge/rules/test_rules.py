"""The user's own rules."""

import socket
from pathlib import Path

import ifcopenshell
import pytest
from pytest import approx

import ifc_bridge
from ifc_bridge import InputError
from ifc_bridge.cli import main
from ifc_bridge.documents.spanish import untranslated
from ifc_bridge.published.ids_xml import attribute, entity, facet, ids_file, property_, restriction, specification
from ifc_bridge.rules import reading
from ifc_bridge.rules.judging import judge, with_rules
from ifc_bridge.rules.reading import read_rules
from sample_models.authoring import Building
from sample_models.exporting import UNITS
from tests.helpers import CODE, ONLY_GIVEN, ROOT, analysed, portal, said, saved

pytest.importorskip("ifctester", reason="the extra `ids` is not installed")
EXIT_DOORS = ROOT / "schemas/exit-doors.ids"
DOOR = [entity("IfcDoor")]


def with_doors(path, doors, building=None, **export):
    """`doors` gives the width in metres of each, and whether it is an exit. None is not stated."""
    building = building or Building()
    for row, (name, (width, is_exit)) in enumerate(doors.items()):
        stated = {} if is_exit is None else {"Pset_DoorCommon": {"FireExit": is_exit}}
        building.wall(
            name, (1, 2 + row), (1 + (width or 1), 2 + row), 0, 2, 0.05, ifc_class="IfcDoor", properties=stated
        )
    file = ifcopenshell.open(building.write(path, **export))
    for door in file.by_type("IfcDoor"):
        door.OverallWidth = (width := doors[door.Name][0]) and round(width / UNITS[export.get("unit", "m")], 12)
    file.write(path)
    return path


def judged(ids, *models):
    return judge(read_rules([ids]), {model: ifcopenshell.open(model) for model in models})


def one_rule(folder, *arguments, **options):
    (folder / "own.ids").write_bytes(
        ids_file("Own", "Rules", [specification("own", "Own rule", *arguments, **options)])
    )
    return folder / "own.ids"


def edited(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    return path


@pytest.fixture
def doors(tmp_path):
    return with_doors(tmp_path / "doors.ifc", {"wide": (0.9, True), "narrow": (0.7, True)}, unit="mm")


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "mm"), ("IFC4", "m"), ("IFC4", "foot"), ("IFC4X3_ADD2", "cm")])
def test_exit_doors_are_measured_in_metres_whatever_the_files_unit(tmp_path, schema, unit):
    widths = {"just": (0.8, True), "narrow": (0.79, True), "cupboard": (0.6, False), "mute": (0.6, None)}
    model = with_doors(tmp_path / "a.ifc", widths | {"unmeasured": (None, True)}, schema=schema, unit=unit)
    stated, width = judged(EXIT_DOORS, model)
    assert {own.name: own.reasons for own in stated.failures} == {"mute": ["'Pset_DoorCommon.FireExit' is missing"]}
    assert {own.name: own.reasons for own in width.failures} == {
        "narrow": ["'OverallWidth' is '0.79' and must be '≥ 0.8'"],
        "unmeasured": ["'OverallWidth' is missing"],
    }
    assert (width.status, width.applicable, width.id) == ("fail", 3, "exit-doors.ids: exit-width")
    assert [*width.failures[0].box[0], *width.failures[0].box[1]] == approx([1, 2.975, 0, 1.79, 3.025, 2])
    assert not any(untranslated(text) for own in width.failures for text in (*own.reasons, width.note))


def test_a_measure_selects_in_si_too_and_so_does_a_derived_unit(tmp_path, doors):
    narrow = attribute("OverallWidth", restriction("double", maxExclusive="0.8"))
    assert judged(one_rule(tmp_path, [*DOOR, narrow], [attribute("Name", "narrow")]), doors)[0].status == "pass"
    assert (
        judged(one_rule(tmp_path, [attribute("OverallWidth", "0.9")], [attribute("Name", "wide")]), doors)[0].applicable
        == 1
    )

    file = ifcopenshell.open(doors)
    new, assignment = file.create_entity, file.by_type("IfcUnitAssignment")[0]
    parts = [
        (new("IfcSIUnit", None, "FORCEUNIT", "KILO", "NEWTON"), 1),
        (new("IfcSIUnit", None, "LENGTHUNIT", None, "METRE"), -2),
    ]
    assignment.Units += (
        new("IfcDerivedUnit", [new("IfcDerivedUnitElement", *own) for own in parts], "PLANARFORCEUNIT"),
    )
    for pset in file.by_type("IfcPropertySet"):
        pset.HasProperties += (new("IfcPropertySingleValue", "Push", None, new("IfcPlanarForceMeasure", 5.0)),)
    file.write(doors)
    for most, status in (("4000", "fail"), ("5000", "pass")):
        push = property_("Pset_DoorCommon", "Push", restriction("double", maxInclusive=most), "IfcPlanarForceMeasure")
        assert judged(one_rule(tmp_path, DOOR, [push]), doors)[0].status == status


def test_the_files_are_one_model(tmp_path, doors):
    frame, named = portal().write(tmp_path / "frame.ifc"), [attribute("Name")]
    assert [own.file for own in judged(EXIT_DOORS, frame, doors)[1].failures] == ["doors.ifc"]
    required = one_rule(tmp_path, DOOR, named, required=True)
    assert [judged(required, *files)[0].status for files in ([frame], [frame, doors])] == ["fail", "pass"]
    forbidden = edited(one_rule(tmp_path, DOOR), 'maxOccurs="unbounded"', 'maxOccurs="0"')
    assert [judged(forbidden, *files)[0].status for files in ([frame], [frame, doors])] == ["pass", "fail"]
    # The same entity numbers, and other values.
    twin = with_doors(tmp_path / "twin.ifc", {"wide": (0.9, False), "narrow": (0.7, False)}, unit="mm")
    assert judged(EXIT_DOORS, doors, twin)[1].applicable == judged(EXIT_DOORS, twin, doors)[1].applicable == 2


@pytest.mark.parametrize(
    ("demand", "failing"),
    [
        (attribute("Name", restriction(pattern=["w.*", "x.*"])), ["narrow"]),
        (facet("attribute", {"cardinality": "prohibited"}, name="Name", value="wide"), ["wide"]),
        (facet("attribute", {"cardinality": "optional"}, name="Description", value="any"), []),
        (facet("attribute", {"cardinality": "optional"}, name="OverallWidth", value="0.9"), ["narrow"]),
        (attribute("OverallWidth", restriction("double", enumeration=["0.7", "1.2"])), ["wide"]),
        (property_("Pset_DoorCommon", "FireExit", measure="IfcLabel"), ["wide", "narrow"]),
        (property_("Pset_DoorCommon", "FireRating", "EI 60", optional=True), []),
        (facet("material", value=restriction(pattern="Horm.*")), []),
        (facet("material", value="Oak"), ["wide", "narrow"]),
        (facet("classification", system="Uniclass"), ["wide", "narrow"]),
        (entity("IfcWindow"), ["wide", "narrow"]),
    ],
)
def test_each_facet_and_cardinality(tmp_path, doors, demand, failing):
    (rule,) = judged(one_rule(tmp_path, DOOR, [demand]), doors)
    assert ([own.name for own in rule.failures], rule.status) == (failing, "fail" if failing else "pass")
    assert not any(untranslated(text) for own in rule.failures for text in own.reasons)


def test_a_rule_takes_a_pass_away_and_never_gives_one(tmp_path, doors):
    run = analysed(tmp_path, portal())
    digits = attribute("OverallWidth", restriction("decimal", totalDigits="1"))
    for rule, status, verdicts in (
        ((DOOR, [attribute("Name")]), "pass", ["pass", "incomplete", "fail"]),
        (([entity("IfcDoors")], [attribute("Name")]), "not-applicable", ["pass", "incomplete", "fail"]),
        ((DOOR, []), "not-applicable", ["pass", "incomplete", "fail"]),
        ((DOOR, [digits]), "not-checked", ["incomplete", "incomplete", "fail"]),
        (([], [attribute("Name")]), "not-checked", ["incomplete", "incomplete", "fail"]),
        ((DOOR, [attribute("Tag")]), "fail", ["fail"] * 3),
    ):
        rules = judged(one_rule(tmp_path, *rule), doors)
        found = [
            with_rules(run.model_copy(deep=True, update={"verdict": v}), rules) for v in ("pass", "incomplete", "fail")
        ]
        assert (rules[0].status, [own.verdict for own in found]) == (status, verdicts)
        assert said(found[0].warnings, "proves nothing") == (status == "not-applicable")
        assert [c.status for c in found[0].checks if c.code == "ids"] == [status] * (status in ("fail", "not-checked"))


def test_a_narrow_exit_in_the_architects_file_fails_the_check(tmp_path, doors, capsys):
    ifc_bridge.design(saved(tmp_path, portal(), ONLY_GIVEN), code=CODE, outputs="ifc")
    # As submitted, the file holds the results of the design, which `check` then replaces.
    ours = one_rule(tmp_path, [entity("IfcBeam")], [property_("StructuralDesign_Result", "Status", "pass")])
    model, out = tmp_path / "model-results/designed.ifc", tmp_path / "out"
    arguments = ["--ids", EXIT_DOORS, "--ids", ours, "--ids", EXIT_DOORS, "-o", out, "--outputs", "report"]
    assert main(["check", *map(str, [model, doors, *arguments])]) == 1
    results = ifc_bridge.Results.model_validate_json((out / "results.json").read_bytes())
    assert (results.verdict, [rule.status for rule in results.rules]) == ("fail", ["pass", "fail", "pass"])
    assert all(element.status != "fail" for element in results.elements)
    assert "narrow: 'OverallWidth' is '0.7' and must be '≥ 0.8'" in capsys.readouterr().out
    page = (out / "report.html").read_text(encoding="utf-8").replace("&#x27;", "'")
    assert "Regla 'An exit door is at least 0.80 m wide'" in page.partition("<nav>")[0]
    assert "'OverallWidth' es '0.7' y debe ser '≥ 0.8'" in page and results.rules[1].failures[0].guid in page


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("</ids>", "", r"not read as XML \(no element found: line \d+"),
        ("<ids ", '<!DOCTYPE ids [<!ENTITY a SYSTEM "doors.ifc">]><ids ', "DOCTYPE"),
        ('xmlns="http://standards.buildingsmart.org/IDS"', "", "not an IDS 1.0 file"),
        ("baseName", "name", r"not valid IDS 1.0: .*specification\[1\].*baseName"),
        ('value="0.8"', 'value="0,8"', r"An exit door.*minInclusive is '0,8'.*with a point"),
        ('value="0.8"', 'value="80 cm"', "in SI"),
        ('enumeration value="IFCDOOR"', 'pattern value="IFC(DOOR"', "not a pattern"),
        (">true<", "><", "a simpleValue is empty"),
    ],
)
def test_a_bad_ids_is_refused_before_the_model_is_opened(tmp_path, old, new, words):
    (path := tmp_path / "bad.ids").write_bytes(EXIT_DOORS.read_bytes())
    with pytest.raises(InputError, match=rf"bad\.ids: .*{words}"):
        ifc_bridge.check(tmp_path / "absent.ifc", ids=edited(path, old, new))


def test_an_absent_file_or_extra_is_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"none\.ids: cannot be read"):
        read_rules([tmp_path / "none.ids"])
    monkeypatch.setattr(reading, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pip install .ifc-bridge\[ids\]"):
        read_rules([EXIT_DOORS])
    assert read_rules([]) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_ids_is_read_as_editors_save_it_and_with_no_network(tmp_path, doors, monkeypatch, encoding):
    tried = []

    def refuse(*arguments, **_):
        tried.append(arguments)
        raise OSError

    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    reading._schema.cache_clear()
    text = "\n" + EXIT_DOORS.read_text(encoding="utf-8").replace("An exit door", "Evacuación")
    text = text.replace("xs:", "xsd:").replace("xmlns:xs=", "xmlns:xsd=").replace(">true<", ">\n  true\n  <")
    Path(tmp_path, "saved.ids").write_text(text, encoding=encoding, newline="\r\n")
    rule = judged(tmp_path / "saved.ids", doors)[1]
    assert (rule.name[:10], [own.name for own in rule.failures], tried) == ("Evacuación", ["narrow"], [])
