"""The dock: the settings, a run's progress, and the last results."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from . import study
from .common import Document, installation, listed, own, say
from .watch import study_of

MOST_LISTED = 30
_STAGES = {
    "read": ("Reading", "Leyendo"),
    "idealise": ("Building the graph", "Armando el modelo"),
    "analyse": ("Solving", "Resolviendo"),
    "design": ("Designing and checking", "Dimensionando y verificando"),
    "write": ("Writing", "Escribiendo"),
}
_WORDS = {
    "pass": ("pass", "cumple"),
    "fail": ("FAILS", "NO CUMPLE"),
    "not-checked": ("not checked", "no verificado"),
    "excluded": ("bears no load", "no portante"),
    "incomplete": ("incomplete", "incompleto"),
}
_VERBS = {"design": ("Design", "Diseño"), "check": ("Check", "Verificación"), "analyze": ("Analysis", "Análisis")}


class Panel(QtGui.QDockWidget):
    def __init__(self, repaint: Callable[[], None], cancel: Callable[[], None]) -> None:
        super().__init__("ifc-bridge")
        self.setObjectName("IfcBridgePanel")
        self.setWidget(QtGui.QWidget())
        form, self.codes = QtGui.QFormLayout(self.widget()), {}
        for name, label in (("ConcreteCode", say("Concrete", "Hormigón")), ("SteelCode", say("Steel", "Acero"))):
            box = self.codes[name] = QtGui.QComboBox()
            box.addItem(say("as in the project file", "según el archivo de proyecto"), "")
            for code in installation()["codes"][name]:
                box.addItem(code, code)
            box.activated.connect(lambda _, name=name, box=box: self._choose(name, box.currentData()))
            form.addRow(label, box)

        self.project, browse = QtGui.QLineEdit(), QtGui.QToolButton()
        self.project.editingFinished.connect(self._typed)
        browse.setText("…")
        browse.clicked.connect(self._browse)
        form.addRow(say("Project file", "Proyecto"), _row(self.project, browse))

        self.coloured = QtGui.QCheckBox(say("Colours", "Colores"), checked=True)
        self.see_through = QtGui.QCheckBox(say("See the bars", "Ver las barras"))
        for check in (self.coloured, self.see_through):
            check.toggled.connect(lambda _: repaint())
        form.addRow(_row(self.coloured, self.see_through))

        self.bar, self.cancel = QtGui.QProgressBar(), QtGui.QPushButton(say("Cancel", "Cancelar"))
        self.cancel.clicked.connect(lambda: cancel())
        self.stage = QtGui.QLabel()
        form.addRow(running := _row(self.stage, self.bar, self.cancel))
        self.running = running
        running.hide()

        self.summary = QtGui.QTextBrowser(openLinks=False)
        self.summary.anchorClicked.connect(self._select)
        form.addRow(self.summary)
        self._shown = ""

    def show_progress(self, stage: str, done: int, total: int) -> None:
        self.stage.setText(say(*_STAGES.get(stage, _STAGES["design"])))
        self.bar.setRange(0, total)
        self.bar.setValue(done)
        self.running.show()

    def show_document(self, doc: Document | None) -> None:
        settings = study_of(doc) if doc else None
        for name, box in self.codes.items():
            code = own(settings, name) if settings else ""
            if box.findData(code) < 0:  # typed in the property editor
                box.addItem(code, code)
            box.setCurrentIndex(box.findData(code))
        if not self.project.isModified():
            self.project.setText(settings.ProjectFile if settings else "")
        beside = study.project_file(doc) if doc else None
        self.project.setPlaceholderText(beside.name if beside else say("none", "ninguno"))
        if (text := _summary(doc) if doc else "") != self._shown:  # or it would scroll back at every edit
            self._shown = text
            self.summary.setHtml(text)

    def _choose(self, name: str, value: str) -> None:
        if FreeCAD.ActiveDocument is not None:
            study.choose(FreeCAD.ActiveDocument, name, value)

    def _typed(self) -> None:
        if self.project.isModified():
            self.project.setModified(False)
            self._choose("ProjectFile", self.project.text().strip())

    def _browse(self) -> None:
        start = str(Path(getattr(FreeCAD.ActiveDocument, "FileName", "")).parent)
        path, _ = QtGui.QFileDialog.getOpenFileName(self, say("Project file", "Proyecto"), start, "TOML (*.toml)")
        if path:
            self._choose("ProjectFile", path)

    def _select(self, link: QtCore.QUrl) -> None:
        doc = FreeCAD.ActiveDocument
        if doc is not None and (obj := doc.getObject(link.toString())) is not None:
            FreeCADGui.Selection.clearSelection()
            FreeCADGui.Selection.addSelection(obj)


def _row(*widgets: Any) -> Any:
    row = QtGui.QWidget()
    layout = QtGui.QHBoxLayout(row)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return row


def _swatch(shade: str) -> str:
    colour = QtGui.QColor.fromRgbF(*installation()["shades"][shade][:3]).name()
    return f'<span style="background-color:{colour}">{"&nbsp;" * 5}</span>'


def _section(title: str, lines: list[str]) -> str:
    more = [f"(+{len(lines) - MOST_LISTED})"] * (len(lines) > MOST_LISTED)
    return f"<p><b>{title}</b><br>{'<br>'.join(lines[:MOST_LISTED] + more)}</p>" if lines else ""


def _summary(doc: Document) -> str:
    last = study.stored(doc)
    if last is None:
        return say("Choose a code, then Design or Check.", "Elija una norma, y luego Diseñar o Verificar.")
    if not study.is_current(doc):
        why = say(
            "The model or its settings have changed since the last run. Run again, or undo the change.",
            "El modelo o sus datos cambiaron desde el último cálculo. Calcule de nuevo, o deshaga el cambio.",
        )
        return f"<h3>{_swatch('not-checked')} {say('Out of date', 'Resultados caducados')}</h3>{why}"
    verdict, counts = last["verdict"], last["counts"]
    text = f"<h3>{say(*_VERBS[last['verb']])}: {say(*_WORDS[verdict])}</h3>"
    text += " · ".join(f"{say(*words)}: {counts[status]}" for status, words in _WORDS.items() if status in counts)
    if last["verb"] == "analyze":
        text += f" · {say('analysed', 'analizados')}: {last['analysed']}"
    for_legend = {name: say(*_WORDS[name]) if name in _WORDS else f"≤ {name[-4:]}" for name in installation()["shades"]}
    legend = (f"{_swatch(name)}&nbsp;{label.replace(' ', '&nbsp;')}" for name, label in for_legend.items())
    text += f"<p>{' &nbsp; '.join(legend)}</p>"
    text += _section(say("The whole structure", "La estructura entera"), [escape(line) for line in last["checks"]])
    text += _section(say("Worst elements", "Elementos más exigidos"), _worst(doc, last["objects"]))
    notes = {
        "left_out": say("Counted only as part of other objects", "Cuentan solo como parte de otros objetos"),
        "hidden": say("Hidden, and counted", "Están ocultos, y cuentan"),
    }
    warnings = [f"{heading}: {listed(last[key])}" for key, heading in notes.items() if last[key]] + last["warnings"]
    text += _section(say("Warnings", "Advertencias"), [f"• {escape(line)}" for line in warnings])
    return text + _section(say("Assumptions", "Supuestos"), [f"• {escape(line)}" for line in last["assumptions"]])


def _worst(doc: Document, results: dict[str, Any]) -> list[str]:
    def rank(name: str) -> tuple[int, float]:
        values = results[name]["values"]
        return ("fail", "not-checked", "pass").index(values["Status"]), -(values["Utilisation"] or 0)

    names = [name for name in results if results[name]["values"]["Status"] != "excluded" and doc.getObject(name)]
    wanting, lines = sum(results[name]["values"]["Status"] != "pass" for name in names), []
    for name in sorted(names, key=rank)[: max(wanting, 5)]:
        values, link = results[name]["values"], f'<a href="{escape(name)}">{escape(doc.getObject(name).Label)}</a>'
        why = values["Reason"] or f"{values['Utilisation'] or 0:.2f} {values['GoverningCheck']}"
        lines.append(f"{_swatch(results[name]['shade'])} {link}: {escape(why)}")
    return lines
