"""One run of ifc-bridge on a document, as a process of its own. It needs no window."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from . import FORMAT, scene, study
from .common import Document, Refusal, installation, language, say
from .watch import WATCHER

BAD_INPUT, OUR_DEFECT = 2, 3
BARS = ("existing", "designed", "both")
# FreeCAD, its AppImage and its conda build point these at their own Python and libraries.
_FREECADS_OWN = ("PYTHON", "LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_", "QT_", "FONTCONFIG_", "CONDA_")


class WhichBars(Refusal):
    """Counted together, the user's bars and those of a design would pass what neither passes alone."""


class Run:
    def __init__(self, doc: Document, verb: str, bars: str | None = None, outputs: str | None = None) -> None:
        """Starts "design", "check" or "analyze". `bars`, one of `BARS`, says which of them a check counts."""
        if not doc.FileName:
            raise Refusal(
                say(
                    "Save the document first: the results are written beside it.",
                    "Guarde antes el documento: los resultados se escriben a su lado.",
                )
            )
        doc.recompute()
        scene.refuse_unfit(doc)
        everything = scene.elements(doc)
        chosen = _chosen(everything, verb, bars)
        self.doc, self.verb = doc, verb
        hidden = {one.obj.Label for one in chosen if not one.obj.Visibility and not one.is_ours}
        self._notes = {"left_out": scene.left_out(doc), "hidden": sorted(hidden)}
        # A design replaces our bars and footings.
        self._digests = study.digests(doc, chosen if verb == "design" else everything)
        job = {
            "format": FORMAT,
            "verb": verb,
            "name": doc.Label,
            "seed": study.ensure(doc).Seed,
            "folder": str(study.folder(doc, verb)),
            "project": str(study.project_file(doc) or ""),
            "codes": study.codes(doc),
            "language": language(),
            "outputs": outputs,
            "items": [element.item() for element in chosen],
        }
        self._start(study.folder(doc, verb), job)

    def _start(self, folder: Path, job: dict[str, Any]) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._scratch = Path(tempfile.mkdtemp(prefix=".running-", dir=folder))
            (self._scratch / "job.json").write_text(json.dumps(job), encoding="utf-8")
        except OSError as error:
            cure = say("save the document in a folder that can be written", "guarde el documento en otra carpeta")
            raise Refusal(f"{folder}: {error.strerror}; {cure}") from None
        # Into files, since a full pipe would stop the process.
        with (self._scratch / "progress").open("wb") as progress, (self._scratch / "errors").open("wb") as errors:
            try:
                self._process = subprocess.Popen(
                    [*_command(), str(self._scratch)],
                    stdin=subprocess.DEVNULL,
                    stdout=progress,
                    stderr=errors,
                    env=_environment(),
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
                return
            except OSError as error:
                problem = f"{installation()['command'][0]}: {error.strerror}"
        shutil.rmtree(self._scratch, ignore_errors=True)
        raise Refusal(f"{_does_not_start()}\n\n{problem}")

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def progress(self) -> tuple[str, int, int]:
        """The stage, and the elements done and to do in it: zeros where unknown."""
        for line in reversed(self._read("progress").split("\n")[:-1]):
            if line.startswith("progress "):
                _, stage, done, total = line.split()
                return stage, int(done), int(total)
        return "read", 0, 0

    def cancel(self) -> None:
        self._process.kill()
        self._process.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def finish(self) -> None:
        """Waits for the process, and puts its results into the document as one step that can be undone."""
        status, errors, answer = self._process.wait(), self._read("errors").strip(), self._read("answer.json")
        shutil.rmtree(self._scratch, ignore_errors=True)
        if status or not answer:
            raise Refusal(explained(status, errors))
        self.doc.openTransaction("ifc-bridge")
        try:
            with WATCHER.paused():
                study.keep(self.doc, self.verb, {**json.loads(answer), **self._notes}, self._digests)
        except Exception:
            self.doc.abortTransaction()
            raise
        self.doc.commitTransaction()
        WATCHER.changed.discard(self.doc.Name)
        self.doc.recompute()

    def _read(self, name: str) -> str:
        path = self._scratch / name
        return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def _chosen(elements: list[scene.Element], verb: str, bars: str | None) -> list[scene.Element]:
    if verb != "check" or bars == "existing":
        return [one for one in elements if not one.is_ours]
    if bars not in BARS and len({one.is_ours for one in elements if one.is_bar}) > 1:
        raise WhichBars(
            say(
                "The document has your own bars and those of a design. Which ones count?",
                "El documento tiene barras suyas y barras de un diseño. ¿Cuáles cuentan?",
            )
        )
    return [one for one in elements if one.is_ours or not one.is_bar or bars != "designed"]


def _command() -> list[str]:
    if "FLATPAK_ID" not in os.environ:
        return installation()["command"]
    variables = (f"--env={name}={value}" for name, value in installation()["environment"].items())
    return ["flatpak-spawn", "--host", "--watch-bus", "--env=PYTHONUTF8=1", *variables, *installation()["command"]]


def _environment() -> dict[str, str]:
    if "FLATPAK_ID" in os.environ:  # none of it reaches the host
        return dict(os.environ)
    kept = {name: value for name, value in os.environ.items() if not name.upper().startswith(_FREECADS_OWN)}
    return {**kept, **installation()["environment"], "PYTHONUTF8": "1"}


def _does_not_start() -> str:
    return say(
        "ifc-bridge does not start. If it was moved or installed anew, run `ifc-bridge freecad` again "
        "and restart FreeCAD.",
        "ifc-bridge no arranca. Si se movió o se instaló de nuevo, ejecute otra vez `ifc-bridge freecad` "
        "y reinicie FreeCAD.",
    )


def explained(status: int, errors: str) -> str:
    if status == BAD_INPUT:
        heading = say("The model or its settings need a change.", "Hay que corregir el modelo o sus datos.")
        if "--code" in errors:
            heading = say("Choose a design code in the ifc-bridge panel.", "Elija una norma en el panel de ifc-bridge.")
    elif status == OUR_DEFECT:
        heading = say(
            "This is a defect of ifc-bridge, not of your model. Please report it with this text.",
            "Es un defecto de ifc-bridge, no de su modelo. Por favor, comuníquelo con este texto.",
        )
    elif status == 1:  # Python's own, before any of ours has run
        heading = _does_not_start()
    else:
        heading = say(
            f"ifc-bridge stopped with status {status}, perhaps for want of memory.",
            f"ifc-bridge se detuvo con el estado {status}, quizá por falta de memoria.",
        )
    return f"{heading}\n\n{errors}".strip()
