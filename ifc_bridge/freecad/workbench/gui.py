"""The workbench as FreeCAD's window knows it."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from .common import say
from .watch import WATCHER, is_occupied, study_of

PAUSE = 300  # ms without a change, after which the results are judged again


def _icon(name: str) -> str:
    return str(Path(__file__).with_name("icons") / f"{name}.svg")


class Command:
    def __init__(
        self, icon: str, text: str, tip: str, action: Callable[[], None], is_active: Callable[[], Any]
    ) -> None:
        self._resources = {"Pixmap": _icon(icon), "MenuText": text, "ToolTip": tip}
        self._action, self._is_active = action, is_active

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def Activated(self) -> None:
        self._action()

    def IsActive(self) -> bool:
        return FreeCAD.ActiveDocument is not None and bool(self._is_active())


class IfcBridgeWorkbench(FreeCADGui.Workbench):
    MenuText = "ifc-bridge"
    Icon = _icon("design")

    def __init__(self) -> None:
        self.ToolTip = say("Structural analysis and design", "Análisis y diseño estructural")
        self.session: Any = None
        self._painted: set[str] = set()
        # Results go out of date in any workbench, so this runs before ours is first opened.
        self._timer = QtCore.QTimer(singleShot=True, interval=PAUSE)
        self._timer.timeout.connect(self._settle)
        WATCHER.later = self._timer.start
        QtGui.QApplication.instance().applicationStateChanged.connect(self._returned)
        FreeCAD.addDocumentObserver(self)

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"

    def Initialize(self) -> None:
        from .commands import Session

        session = self.session = Session(self._repaint)

        def is_idle() -> bool:
            return session.run is None

        def has_results() -> bool:
            study = study_of(FreeCAD.ActiveDocument)
            return study is not None and bool(study.Verdict)

        commands = {
            "Design": (
                say("Design", "Diseñar"),
                say("Size the reinforcement, verify it and draw it", "Dimensiona la armadura, la verifica y la dibuja"),
                lambda: session.start("design"),
                is_idle,
            ),
            "Check": (
                say("Check", "Verificar"),
                say("Verify the sections and the bars as drawn", "Verifica las secciones y las barras dibujadas"),
                lambda: session.start("check"),
                is_idle,
            ),
            "Analyse": (
                say("Analyse", "Analizar"),
                say("Find the forces; needs no design code", "Calcula los esfuerzos; no necesita norma"),
                lambda: session.start("analyze"),
                is_idle,
            ),
            "Inputs": (
                say("Add inputs", "Agregar datos"),
                say("Properties for loads, supports and cover", "Propiedades para cargas, apoyos y recubrimiento"),
                session.inputs,
                FreeCADGui.Selection.getSelection,
            ),
            "Report": (
                say("Open the report", "Abrir la memoria"),
                say("The calculation report of the last run", "La memoria del último cálculo"),
                session.report,
                has_results,
            ),
            "Clear": (
                say("Clear the results", "Borrar los resultados"),
                say("Remove results, colours and designed bars", "Quita resultados, colores y barras diseñadas"),
                session.clear,
                is_idle,
            ),
        }
        for name, parts in commands.items():
            FreeCADGui.addCommand(f"IfcBridge_{name}", Command(name.lower(), *parts))
        names = [f"IfcBridge_{name}" for name in commands]
        self.appendToolbar("ifc-bridge", names)
        self.appendMenu("ifc-bridge", names)

    def Activated(self) -> None:
        self.session.panel.show()
        self._repaint()

    def Deactivated(self) -> None:
        self.session.panel.setVisible(self.session.run is not None)

    def slotActivateDocument(self, doc: Any) -> None:
        WATCHER.notice(doc)

    def slotDeletedDocument(self, doc: Any) -> None:
        self._timer.start()

    def _returned(self, state: Any) -> None:
        """The user may have been editing the project file."""
        if state == QtCore.Qt.ApplicationActive:
            WATCHER.notice(FreeCAD.ActiveDocument)

    def _settle(self) -> None:
        if is_occupied():
            self._timer.start()
            return
        for doc in FreeCAD.listDocuments().values():
            WATCHER.settle(doc)
        self._repaint()

    def _repaint(self) -> None:
        panel = self.session.panel if self.session else None
        for doc in FreeCAD.listDocuments().values():
            if study_of(doc) is not None or doc.Name in self._painted:
                from .paint import paint

                self._painted.add(doc.Name)
                paint(doc, not panel or panel.coloured.isChecked(), bool(panel and panel.see_through.isChecked()))
        if panel:
            panel.show_document(FreeCAD.ActiveDocument)


def start() -> None:
    FreeCADGui.addWorkbench(IfcBridgeWorkbench())
