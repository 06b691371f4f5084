"""What the toolbar's buttons do."""

from __future__ import annotations

import traceback
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from . import study
from .common import Refusal, say
from .panel import Panel
from .run import OUR_DEFECT, Run, WhichBars, explained
from .watch import WATCHER, is_occupied

POLL = 200  # ms


class Session:
    """One run at a time, which a timer looks in on."""

    def __init__(self, repaint: Callable[[], None]) -> None:
        self.run: Run | None = None
        self.panel, self._repaint, self._timer = Panel(repaint, self.cancel), repaint, QtCore.QTimer()
        self._timer.timeout.connect(self._poll)
        FreeCADGui.getMainWindow().addDockWidget(QtCore.Qt.RightDockWidgetArea, self.panel)
        QtGui.QApplication.instance().aboutToQuit.connect(self.cancel)
        FreeCAD.addDocumentObserver(self)

    def start(self, verb: str, bars: str | None = None) -> None:
        self.panel.show()
        self.panel.project.clearFocus()  # so that a path being typed counts
        try:
            self.run = _busy(lambda: Run(FreeCAD.ActiveDocument, verb, bars))
        except WhichBars as question:
            if chosen := _ask(str(question)):
                self.start(verb, chosen)
        except Refusal as refusal:
            _tell(str(refusal))
        else:
            self._timer.start(POLL)
            self.panel.show_progress("read", 0, 0)

    def cancel(self) -> None:
        if (run := self._stop()) is not None:
            run.cancel()

    def slotDeletedDocument(self, doc: Any) -> None:
        if self.run is not None and self.run.doc.Name == doc.Name:
            self.cancel()

    def report(self) -> None:
        doc = FreeCAD.ActiveDocument
        WATCHER.notice(doc)
        WATCHER.settle(doc)
        verb = (study.stored(doc) or {}).get("verb", "design")
        if not (path := study.folder(doc, verb) / "report.html").is_file():
            _tell(f"{path}: {say('there is no such report; run again', 'no existe esa memoria; calcule de nuevo')}")
            return
        if not study.is_current(doc):
            _tell(say("The report is of the model before your changes.", "La memoria es anterior a sus cambios."))
        if not QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(path))):
            _tell(f"{say('Open this file in a browser', 'Abra este archivo en un navegador')}: {path}")

    def clear(self) -> None:
        self._change(lambda: study.clear(FreeCAD.ActiveDocument))

    def inputs(self) -> None:
        self._change(lambda: study.add_inputs(*FreeCADGui.Selection.getSelection()))

    def _change(self, action: Callable[[], Any]) -> None:
        doc = FreeCAD.ActiveDocument
        doc.openTransaction("ifc-bridge")
        action()
        doc.commitTransaction()
        doc.recompute()
        self._repaint()

    def _stop(self) -> Run | None:
        run, self.run = self.run, None
        self._timer.stop()
        self.panel.running.hide()
        return run

    def _poll(self) -> None:
        if self.run is None:
            return
        if self.run.is_running:
            self.panel.show_progress(*self.run.progress())
        # The results would land in the middle of the user's own step.
        elif not FreeCADGui.Control.activeDialog() and not is_occupied() and (run := self._stop()) is not None:
            try:
                _busy(run.finish)
            except Refusal as refusal:
                _tell(str(refusal))
            self._repaint()


def _busy(action: Callable[[], Any]) -> Any:
    QtGui.QApplication.setOverrideCursor(QtCore.Qt.WaitCursor)
    try:
        return action()
    except Refusal:
        raise
    except Exception:  # FreeCAD would only log it, and the run would seem to have done nothing
        raise Refusal(explained(OUR_DEFECT, traceback.format_exc())) from None
    finally:
        QtGui.QApplication.restoreOverrideCursor()


def _box(text: str, icon: Any) -> Any:
    box = QtGui.QMessageBox(icon, "ifc-bridge", text, QtGui.QMessageBox.NoButton, FreeCADGui.getMainWindow())
    box.setTextFormat(QtCore.Qt.PlainText)
    return box


def _tell(text: str) -> None:
    FreeCAD.Console.PrintLog(f"ifc-bridge: {text}\n")
    heading, _, detail = text.partition("\n\n")
    box = _box(heading if "Traceback" in detail else text, QtGui.QMessageBox.Warning)
    if "Traceback" in detail:
        box.setDetailedText(detail)
    box.exec_()


def _ask(question: str) -> str | None:
    box = _box(question, QtGui.QMessageBox.Question)
    labels = {
        "existing": say("Mine", "Las mías"),
        "designed": say("The design's", "Las del diseño"),
        "both": say("Both: all will be built", "Ambas: se colocarán todas"),
    }
    buttons = {name: box.addButton(label, QtGui.QMessageBox.ActionRole) for name, label in labels.items()}
    box.setDefaultButton(box.addButton(QtGui.QMessageBox.Cancel))
    box.exec_()
    return next((name for name, button in buttons.items() if button == box.clickedButton()), None)
