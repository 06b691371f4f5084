"""What must hold in FreeCAD with no window. This runs in FreeCAD's Python, which has no pytest."""

import json
import math
import os
from pathlib import Path

import Arch
import Draft
import FreeCAD
import Part
from FreeCAD import Placement, Rotation, Vector
from ifc_bridge_workbench import study
from ifc_bridge_workbench.common import Refusal, installation, own
from ifc_bridge_workbench.run import Run
from models import PROJECT, box, document, material, portal, storey, turn

STEEL = 7850e-9  # kg/mm³


def run(doc, verb, bars=None):
    """Gives results.json, with its elements by name."""
    Run(doc, verb, bars, outputs="json,ifc" if verb == "design" else "json").finish()
    results = json.loads((study.folder(doc, verb) / "results.json").read_bytes())
    return {**results, "elements": {element["name"]: element for element in results["elements"]}}


def refusal(action):
    try:
        action()
    except Refusal as error:
        return str(error)
    raise AssertionError("it was not refused")


def result(obj, name="Status"):
    return own(obj, f"Result{name}")


def our_bars(doc, host=None):
    return [obj for obj in doc.Objects if own(obj, "IfcBridgeBar") and host in (None, obj.BarHost)]


def near(found, expected, share=1e-3):
    assert abs(found - expected) <= share * abs(expected), f"{found} is not {expected}"


def load(results, case):
    return -next(own["applied"][2] for own in results["load_cases"] if own["name"] == case)


def that_a_design_brings_results_and_bars_back():
    doc = document(PROJECT + '[soil]\nallowable = "200 kPa"\n[foundations]\npropose = true\n')
    sound, weak = portal(), portal(9000, (120, 150), "W")
    for beam in (sound[2], weak[2]):
        beam.IfcProperties = {"DeadLoad;;StructuralDesign_Input": "IfcLabel;;5 kN/m"}
    timber = box("T", "Column", (9000, 0, 0), (200, 200, 3000), material("Madera"))
    turn([*sound, *weak, timber], 30, (12000, -7000, 1500))
    storey("Planta baja", sound)
    results = run(doc, "design")

    assert [result(obj) for obj in (*sound, weak[2], timber)] == ["pass", "pass", "pass", "fail", "not-checked"]
    assert doc.IfcBridge.Verdict == "fail"
    near(load(results, "D"), 2 * 5e3 * 5)
    assert results["elements"]["V1"]["storey"] == "Planta baja"
    for obj in sound:
        element = results["elements"][obj.Label]
        assert (result(obj, "Utilisation"), result(obj, "GoverningCheck")) == (
            element["utilisation"],
            element["governing_check"],
        )
        near(element["volume"] * 1e9, obj.Shape.Volume)
    footings = [obj for obj in doc.Objects if own(obj, "IfcBridgeFooting")]
    for column in sound[:2]:
        (footing,) = (obj for obj in footings if obj.Label == f"Footing of {column.Label}")
        assert result(footing) == "pass"
        near(footing.Shape.Volume, results["elements"][footing.Label]["volume"] * 1e9)
        near(footing.Shape.BoundBox.ZMax, 1500)
        assert footing.Shape.isInside(column.Shape.Solids[0].CenterOfMass - Vector(0, 0, 1550), 0, True)

    concrete = sound[0].Shape.fuse([obj.Shape for obj in (*sound[1:], *footings)]).removeSplitter()
    skin = Part.makeCompound(concrete.Faces)
    for host in (*sound, footings[0]):
        sets = our_bars(doc, host.Label)
        near(sum(obj.Shape.Volume for obj in sets) * STEEL, results["elements"][host.Label]["steel_mass"], 0.005)
        for obj in sets if host in sound else ():
            assert len(obj.Shape.Solids) == obj.BarCount
            for bar in (obj.Shape.Solids[0], obj.Shape.Solids[-1]):
                assert bar.isValid()
                assert any(solid.isInside(bar.Vertexes[0].Point, 0, True) for solid in concrete.Solids), obj.Label
                assert Part.makeCompound(bar.Vertexes).distToShape(skin)[0] > 14, f"{obj.Label} lacks cover"

    names, count = [element["guid"] for element in results["elements"].values()], len(doc.Objects)
    again = run(doc, "design")
    assert [element["guid"] for element in again["elements"].values()] == names
    assert len(doc.Objects) == count
    exported = (study.folder(doc, "design") / "model.ifc").read_text()
    assert not any(word in exported for word in ("IFCREINFORCINGBAR", "IFCFOOTING", "StructuralDesign_Result"))

    study.clear(doc)
    assert not our_bars(doc) and not any(result(obj) or own(obj, "IfcBridgeFooting") for obj in doc.Objects)
    assert sound[2].IfcProperties and doc.IfcBridge.ConcreteCode


def that_no_pass_outlives_a_change():
    doc = document()
    doc.UndoMode = 1
    column, other, beam = portal()
    study.add_inputs(beam)
    run(doc, "design")

    def statuses():
        doc.recompute()
        return {result(obj) for obj in doc.Objects} - {None}

    for change in (
        lambda: setattr(beam, "Height", 300),
        lambda: setattr(beam, "InputLiveLoad", "90 kN/m"),
        lambda: setattr(beam.Material, "Label", "H-15"),
        lambda: setattr(doc.IfcBridge, "ConcreteCode", "ehe-08"),
        lambda: doc.removeObject(our_bars(doc)[0].Name),
        lambda: doc.copyObject(column),
        lambda: box("Tank", "Slab", (0, 0, 3000), (1000, 1000, 1000)),
    ):
        assert statuses() == {"pass"}, change.__code__.co_firstlineno
        doc.openTransaction("edit")
        change()
        assert statuses() == {"out-of-date"}, change.__code__.co_firstlineno
        assert doc.IfcBridge.Verdict == "out-of-date" and math.isnan(result(column, "Utilisation"))
        doc.commitTransaction()
        doc.undo()
    for moved in (other, our_bars(doc)[-1]):
        for shift, status in ((1, "out-of-date"), (-1, "pass")):
            turn([moved], 0, (shift, 0, 0))
            assert statuses() == {status}

    beam.Height = 300
    doc.save()  # with no recompute
    assert result(column) == "out-of-date"
    beam.Height = 500
    doc.recompute()
    doc.save()
    path = doc.FileName
    FreeCAD.closeDocument(doc.Name)
    doc = FreeCAD.openDocument(path)
    study.refresh(doc)
    assert statuses() == {"pass"}
    Path(path).with_suffix(".toml").write_text(PROJECT + '[materials]\nfy = "220 MPa"\n')
    doc.save()
    assert statuses() == {"out-of-date"}

    started = Run(doc, "design", outputs="json,ifc")
    doc.getObjectsByLabel("V1")[0].Width = 120
    doc.recompute()
    started.finish()
    assert statuses() == {"out-of-date"}


def that_inputs_reach_the_run():
    doc = document(PROJECT + "[loads]\nassume = false\n")
    column, _, beam = portal()
    sign = box("Sign", "Column", (9000, 0, 0), (300, 300, 3000))
    sign.IfcProperties = {"Exclude": "StructuralDesign_Input;;IfcBoolean;;True"}
    beam.IfcProperties = {
        "DeadLoad;;StructuralDesign_Input": "IfcLinearForceMeasure;;3000",
        "Release;;StructuralDesign_Input": "IfcLabel;;both",
    }
    study.add_inputs(beam)
    beam.InputLiveLoad = "1,2 tf/m"
    results = run(doc, "analyze")
    near(load(results, "D"), 3000 * 5)
    near(load(results, "L"), 1.2 * 9806.65 * 5)
    # Hinged, it does not hog.
    hogging, sagging = results["elements"]["V1"]["forces"]["D"]["My"]
    assert abs(hogging) < 0.15 * sagging
    assert [result(obj) for obj in (column, sign)] == ["not-checked", "excluded"]
    assert "kN" in column.ForceN

    beam.InputLiveLoad = "12"
    message = refusal(lambda: run(doc, "analyze"))
    assert "V1" in message and "unit" in message and "Traceback" not in message, message
    assert result(column) == "out-of-date"


def that_each_way_of_modelling_is_exported_once_and_in_place():
    doc = document(PROJECT + "[loads]\nassume = false\n")
    concrete = material("H-25")

    def post(label, x):
        return box(label, "Column", (x, 0, 0), (300, 300, 3000), concrete)

    array = Draft.make_ortho_array(post("Seed", 0), Vector(0, 2000, 0), n_x=3, n_y=1, use_link=True)
    array.Label = "Array"
    original, link = post("Original", 2000), doc.addObject("App::Link", "Link")
    link.setLink(original)
    link.Label, link.Placement = "Link", Placement(Vector(0, 2000, 0), Rotation()).multiply(original.Placement)
    part = doc.addObject("App::Part", "Part")
    part.addObject(box("InPart", "Column", (0, 0, 0), (300, 300, 3000)))
    part.Placement.Base = Vector(4000, 0, 0)
    tall = post("Tall", 6000)
    tall.Additions = [box("Addition", "Column", (6000, 0, 3000), (300, 300, 1000))]
    circle = Draft.make_circle(200, Placement(Vector(8000, 0, 0), Rotation()))
    round_column = Arch.makeStructure(circle, height=3000)
    round_column.Label, round_column.IfcType, round_column.Material = "Round", "Column", concrete
    profile = Arch.makeProfile([0, "HEB", "HEB200", "H", 200.0, 200.0, 9.0, 15.0])
    steel = Arch.makeStructure(profile, height=3000)
    steel.Label, steel.IfcType, steel.Material = "Steel", "Column", material("S275")
    steel.Placement.Base = Vector(10000, 0, 0)
    layers = Arch.makeMultiMaterial()
    layers.Names, layers.Materials, layers.Thicknesses = ["a", "b"], [material("Plaster"), concrete], [20, 0]
    # On a single line, FreeCAD 1.0.0 doubles a layered wall's length at each recompute.
    line = Draft.make_wire([Vector(x, -3000, 0) for x in (0, 1000, 4000)], face=False)
    wall = Arch.makeWall(line, width=220, height=3000)
    wall.Label, wall.Material = "Wall", layers
    mirror = doc.addObject("Part::Mirroring", "Mirror")
    mirror.Source, mirror.Base, mirror.Normal = original, Vector(0, -700, 0), Vector(0, 1, 0)
    mirror.Label, original.Visibility = "Mirror", False
    Draft.make_shape2dview(tall)
    doc.addObject("App::DocumentObjectGroup", "Draft_Construction").addObject(doc.addObject("Part::Box", "Helper"))
    cutter, lost = post("Cutter", 14000), post("Hole", 15000)
    slab = box("Slab", "Slab", (13800, -200, 2800), (2000, 700, 200), concrete)
    slab.Subtractions, cutter.Visibility, lost.Visibility = [cutter, lost], True, False
    level = storey("Level", portal(9000))
    doc.recompute()
    copy = Draft.make_clone(level)
    copy.Label, copy.Placement.Base = "Copy", Vector(0, 0, 3000)
    results = run(doc, "analyze")

    elements, square = results["elements"], 0.3 * 0.3 * 3
    volumes = {"Array": 3 * square, "Original": square, "Link": square, "InPart": square, "Tall": 0.36}
    volumes.update(Round=math.pi * 0.04 * 3, Wall=0.2 * 4 * 3, C1=square, C2=square, V1=0.25 * 0.5 * 4.7)
    volumes.update(Mirror=square, Cutter=square, Slab=(2 * 0.7 - 2 * 0.09) * 0.2)
    assert "Helper" not in (study.folder(doc, "analyze") / "model.ifc").read_text()
    assert set(elements) == {*volumes, "Steel", "Copy 1", "Copy 2", "Copy 3"}, list(elements)
    for name, volume in volumes.items():
        near(elements[name]["volume"], volume, 0.005)
    assert all(element["analysed"] for element in elements.values())
    assert sorted(elements[f"Copy {n}"]["role"] for n in (1, 2, 3)) == ["beam", "column", "column"]
    assert [elements[name]["section"] for name in ("Steel", "Round")] == ["I 200x200x9x15 mm", "Ø400 mm"]
    assert (elements["Array"]["ifc_class"], elements["Link"]["material"]) == ("IfcColumn", "concrete")
    assert all(result(obj) == "not-checked" for obj in (array, link, copy, part.Group[0]))
    assert result(array.Base) is None and study.stored(doc)["left_out"] == ["Addition", "Hole"]
    assert study.stored(doc)["hidden"] == ["Original"]

    # A link shows its original's properties as if they were its own.
    study.add_inputs(link)
    link.InputExclude = True
    run(doc, "analyze")
    assert (result(original), result(link)) == ("not-checked", "excluded")

    level.Group[0].IfcProperties = {"Fc;;StructuralDesign_Input": "IfcLabel;;15 MPa"}
    assert "Copy: it copies a group" in refusal(lambda: run(doc, "analyze"))


def that_a_run_that_cannot_finish_says_why_and_leaves_nothing():
    unsaved = FreeCAD.newDocument("unsaved")
    assert "Save the document" in refusal(lambda: Run(unsaved, "design"))
    doc = document()
    portal()
    # As an AppImage sets them. With these, no other Python starts.
    os.environ.update(PYTHONHOME=str(Path.cwd()), PYTHONPATH=str(Path.cwd()))
    Path("numpy.py").write_text("raise ImportError")
    study.choose(doc, "ConcreteCode", "")
    message = refusal(lambda: run(doc, "design"))
    assert "Choose a design code" in message and "cirsoc-201-05" in message, message

    started = Run(doc, "analyze")
    assert started.is_running
    started.cancel()
    assert not started.is_running and study.stored(doc) is None

    command = installation()["command"]
    installation()["command"] = [command[0], "-c", "import sys; print('Traceback', file=sys.stderr); sys.exit(3)"]
    assert "defect of ifc-bridge" in refusal(lambda: run(doc, "analyze"))
    for gone in ([command[0], "-m", "uninstalled"], [str(Path("moved").absolute())]):
        installation()["command"] = gone
        assert "`ifc-bridge freecad` again" in refusal(lambda: run(doc, "analyze"))
    assert not list(study.folder(doc, "design").parent.glob("*/.running*"))

    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/General").SetString("Language", "Spanish, Argentina")
    assert "Guarde antes" in refusal(lambda: Run(unsaved, "design"))


def that_a_check_verifies_the_bars_in_the_document():
    doc = document(PROJECT + '[soil]\nallowable = "200 kPa"\n')
    members = column, _, beam = portal()
    beam.IfcProperties = {"DeadLoad;;StructuralDesign_Input": "IfcLabel;;20 kN/m"}
    turn(members, 30, (12000, -7000, 1500))
    run(doc, "design")
    designed = {obj.Name: result(obj, "Utilisation") for obj in members}
    count = sum(obj.BarCount for obj in our_bars(doc))
    results = run(doc, "check")
    assert results["bars_read"]["hosted"] == count
    assert [result(obj) for obj in members] == ["pass"] * 3
    for obj in members:
        near(result(obj, "Utilisation"), designed[obj.Name], 0.02)
    assert (study.folder(doc, "design") / "designed.ifc").exists()

    for obj in our_bars(doc, "V1"):
        if obj.Shape.BoundBox.ZMin < 1500 + 2600 and obj.BarLength > 2000:
            doc.removeObject(obj.Name)
    run(doc, "check")
    assert (result(column), result(beam)) == ("pass", "fail")
    assert "flexure" in result(beam, "Reason")


def that_a_check_verifies_the_users_own_bars():
    doc = document(PROJECT + "[loads]\nassume = false\n[analysis]\ncracked = false\nrigid_zones = false\n")
    _, _, beam = portal()
    beam.IfcProperties = {"DeadLoad;;StructuralDesign_Input": "IfcLabel;;10 kN/m"}

    def rebar(points, diameter, amount, direction, distance, offset):
        made = Arch.makeRebar(None, Draft.make_wire([Vector(*point) for point in points], face=False), diameter, amount)
        made.Host, made.Rounding, made.Direction, made.Distance = beam, 3, Vector(*direction), distance
        made.OffsetStart = made.OffsetEnd = offset
        return made

    for z, hook in ((2546, 250), (2954, -250)):
        corners = [(-90, -125, z + hook), (-90, -125, z), (5090, -125, z), (5090, -125, z + hook)]
        rebar(corners, 16, 3, (0, 1, 0), 250, 46)
    hoop = [(-40, 2966), (91, 2966), (91, 2534), (-91, 2534), (-91, 2966), (-60, 2966)]
    rebar([(150, *point) for point in hoop], 8, 24, (1, 0, 0), 4700, 50)
    # A solid with no axis of its own goes as a mesh.
    plain = doc.addObject("Part::Feature", "Plain")
    plain.Shape = Part.makeCylinder(5, 4000, Vector(500, 80, 2750), Vector(1, 0, 0))
    Arch.makeComponent(plain).IfcType = "Reinforcing Bar"
    results = run(doc, "check")
    assert results["bars_read"]["hosted"] == 3 + 3 + 24 + 1, results["bars_read"]
    assert (study.folder(doc, "check") / "model.ifc").read_text().count("IFCSWEPTDISKSOLID") == 3
    # 0.9 As fy (d - a/2) of 3Ø16, with fy = 420 MPa and d = 454 mm. The other bars add a little.
    force = 3 * math.pi * 64 * 420
    (check,) = (one for one in results["elements"]["V1"]["checks"] if one["name"] == "flexure, bottom")
    assert 1 <= check["capacity"] / (0.9 * force * (454 - force / (0.85 * 25 * 250) / 2) / 1e3) < 1.1, check

    run(doc, "design")
    assert "Which ones count" in refusal(lambda: run(doc, "check"))
    ours = sum(obj.BarCount for obj in our_bars(doc))
    assert [run(doc, "check", bars)["bars_read"]["read"] for bars in ("existing", "designed")] == [31, ours]
