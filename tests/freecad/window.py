"""What must hold in FreeCAD's window, driven through its commands and judged by what it draws."""

import time
from pathlib import Path

import FreeCAD
import FreeCADGui
from inside import our_bars, result
from models import box, document, material, portal
from PySide import QtCore, QtGui


def until(holds):
    deadline = time.monotonic() + 300
    while not holds():
        assert time.monotonic() < deadline, "it never came about"
        QtGui.QApplication.processEvents()
        time.sleep(0.02)


def hue_at(point):
    """Of the picture of the 3D view, at a point of the model."""
    view = FreeCADGui.ActiveDocument.ActiveView
    (width, height), (x, y) = view.getSize(), view.getPointOnScreen(FreeCAD.Vector(*point))
    view.saveImage("view.png", width, height, "White")
    colour = QtGui.QImage("view.png").pixelColor(x, height - y)
    hues = {"red": (0, 10), "yellow": (40, 60), "green": (100, 140), "blue": (185, 230)}
    named = (name for name, (low, high) in hues.items() if low <= colour.hue() <= high)
    return next(named, colour.name())


def answering(command, button):
    """Runs a command, presses a button of the box that it opens, and gives that box's text."""
    said = []

    def press():
        if isinstance(asking := QtGui.QApplication.activeModalWidget(), QtGui.QMessageBox):
            said.append(asking.text())
            next(one for one in asking.buttons() if button in one.text()).click()

    timer = QtCore.QTimer()
    timer.timeout.connect(press)
    timer.start(50)
    FreeCADGui.runCommand(command)
    timer.stop()
    return said[0]


def that_the_commands_colour_the_model_and_leave_it_as_it_was():
    doc = document()
    column, _, beam = portal(beam=(120, 200))
    beam.IfcProperties = {"DeadLoad;;StructuralDesign_Input": "IfcLabel;;3 kN/m"}
    post = box("T", "Column", (7000, 0, 0), (300, 300, 3000), material("Madera"))
    for obj in (column, post):
        obj.Material.Material = {**obj.Material.Material, "DiffuseColor": "(0.0, 0.6, 0.0)"}
    doc.recompute()
    for obj in (column, beam, post):
        obj.ViewObject.ShapeColor = (0.0, 0.6, 0.0)
    FreeCADGui.activateWorkbench("IfcBridgeWorkbench")
    session, view = FreeCADGui.activeWorkbench().session, FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewFront()
    view.fitAll()
    own_colour = column.ViewObject.ShapeColor

    def hues():
        return [hue_at(point) for point in ((0, 0, 1500), (2500, 0, 2900), (7150, 0, 1500))]

    assert hues() == ["green"] * 3, hues()
    FreeCADGui.runCommand("IfcBridge_Design")
    cancelled = session.run
    session.panel.cancel.click()
    assert session.run is None and not cancelled.is_running and result(column) is None

    FreeCADGui.runCommand("IfcBridge_Design")
    ticks, timer = [], QtCore.QTimer()
    timer.timeout.connect(lambda: ticks.append(session.panel.stage.text()))
    timer.start(50)
    until(lambda: session.run is None)
    assert "Writing" in ticks, "the window did not follow the run"
    assert our_bars(doc) and Path("pórtico 1-ifc-bridge/design/report.html").exists()
    assert hues() == ["blue", "red", "yellow"], hues()
    assert "FAILS" in session.panel.summary.toPlainText()
    session.panel.coloured.click()
    assert hues() == ["green"] * 3, hues()
    session.panel.coloured.click()

    FreeCADGui.activateWorkbench("PartWorkbench")
    column.Label = "Renamed"
    until(lambda: result(column) == "out-of-date")
    assert hues() == ["yellow"] * 3, hues()

    FreeCADGui.activateWorkbench("IfcBridgeWorkbench")
    FreeCADGui.runCommand("IfcBridge_Clear")
    assert hues() == ["green"] * 3, hues()
    assert column.ViewObject.ShapeColor == own_colour and not our_bars(doc)
    doc.undo()
    column.Label = "C1"
    until(lambda: result(column) == "pass")
    assert our_bars(doc) and hues() == ["blue", "red", "yellow"], hues()

    box("Mine", "Reinforcing Bar", (0, 0, 100), (12, 12, 2000))
    doc.recompute()
    assert "Which ones count" in answering("IfcBridge_Check", "Cancel") and session.run is None
    answering("IfcBridge_Check", "Mine")
    assert session.run.verb == "check"
    FreeCAD.closeDocument(doc.Name)
    assert session.run is None
    FreeCAD.newDocument("unsaved")
    assert "Save the document" in answering("IfcBridge_Analyse", "OK")
