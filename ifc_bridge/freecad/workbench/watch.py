"""Keep results honest while a document is edited. It loads with FreeCAD, so it imports the rest only when needed."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Callable, Iterator

import FreeCAD

from .common import Document, Object, own

STORED, STATUS = "IfcBridgeResults", "ResultStatus"


def study_of(doc: Document) -> Object | None:
    return next((obj for obj in doc.findObjects("App::DocumentObjectGroup") if STORED in obj.PropertiesList), None)


def is_occupied() -> bool:
    """Timers also fire while FreeCAD shows the progress of its own work."""
    return any(doc.Restoring or doc.Recomputing for doc in FreeCAD.listDocuments().values())


class Watcher:
    """FreeCAD calls the methods named slot…"""

    def __init__(self) -> None:
        self.changed: set[str] = set()
        self.later: Callable[[], None] | None = None  # a window has `settle` called once the user pauses
        self._paused = False

    @contextmanager
    def paused(self) -> Iterator[None]:
        before, self._paused = self._paused, True
        try:
            yield
        finally:
            self._paused = before

    def notice(self, doc: Document) -> None:
        if not self._paused and doc is not None:
            self.changed.add(doc.Name)
            if self.later is not None:
                self.later()

    def settle(self, doc: Document) -> None:
        if self._paused or doc.Name not in self.changed:
            return
        self.changed.discard(doc.Name)
        if study_of(doc) is not None or any(own(obj, STATUS) for obj in doc.Objects):
            from . import study

            with self.paused():
                study.refresh(doc)

    def slotChangedObject(self, obj: Object, name: str = "") -> None:
        # Only of what is cut out of another object does it matter whether it is shown.
        if name != "Visibility" or any(obj in own(parent, "Subtractions", ()) for parent in obj.InList):
            self.notice(obj.Document)

    slotCreatedObject = slotDeletedObject = slotChangedObject

    def slotRemoveDynamicProperty(self, owner: Object, name: str) -> None:
        if isinstance(owner, FreeCAD.DocumentObject):  # and not its view
            self.notice(owner.Document)

    def slotRecomputedDocument(self, doc: Document) -> None:
        if self.later is None:
            self.settle(doc)

    def slotStartSaveDocument(self, doc: Document, path: str) -> None:
        self.notice(doc)  # the project file may have changed
        self.settle(doc)


WATCHER = Watcher()


def start() -> None:
    FreeCAD.addDocumentObserver(WATCHER)
