"""The whole stage: from what was read to a loaded structure, by the physical way or the analytical one."""

from collections.abc import Callable
from dataclasses import dataclass, field

from design.actions.gravity import Occupied
from design.model.checks import Notes
from design.model.errors import InputError
from design.model.loads import Factors, LoadCase
from design.model.structure import Structure
from ifc_bridge.idealise.behaviour import mark_behaviour
from ifc_bridge.idealise.given.loads import add_given_loads
from ifc_bridge.idealise.given.structure import build_given
from ifc_bridge.idealise.given.ties import tie
from ifc_bridge.idealise.loads.book import Loading
from ifc_bridge.idealise.loads.contents import add_contents
from ifc_bridge.idealise.loads.occupancy import Occupancy
from ifc_bridge.idealise.loads.roofs import add_fallen
from ifc_bridge.idealise.loads.stated import StatedLoads, mark_load_points
from ifc_bridge.idealise.materials import MaterialBook
from ifc_bridge.idealise.pieces import Piece, with_pieces
from ifc_bridge.idealise.precast import doubt_treads, hand_on, let_slide, part_precast
from ifc_bridge.idealise.soil import add_soil
from ifc_bridge.idealise.structure import build_structure
from ifc_bridge.idealise.supports import STANDING
from ifc_bridge.idealise.survey import survey
from ifc_bridge.project import Project
from ifc_bridge.read.analytical.items import AnalysisModel
from ifc_bridge.read.parts import Model
from ifc_bridge.read.selection import Selections


@dataclass
class Idealised:
    pieces: list[Piece]
    structure: Structure
    cases: list[LoadCase]
    combinations: Factors  # the file's own
    unread: list[str]  # what the file's analysis model holds and the analysis does not follow
    occupied: list[Occupied] = field(default_factory=list)
    ground: float = 0.0  # the level of the lowest feet


@dataclass
class Idealiser:
    project: Project
    selections: Selections
    book: MaterialBook
    model: Model
    source: object  # to blame for a wrong setting
    notes: Notes
    vet: Callable[[list[Piece]], None]  # raises for pieces that are not worth a graph

    def physical(self) -> Idealised:
        project, notes = self.project, self.notes
        if project.case:
            raise InputError(f"{self.source}: case: no analysis model is read; give each [[load]] its kind instead")
        pieces = survey(self.model.parts, self.book, notes)
        self.vet(pieces)
        selections = with_pieces(self.selections, pieces)
        self._mark(pieces, selections, infer=True)
        part_precast(pieces, {name for table in project.precast for name in selections[table.select]}, notes)
        found = Idealised(pieces, build_structure(pieces, project, selections, notes), [], {}, [])
        let_slide(found.structure)
        if found.structure.elements:
            self._load(found, Loading(found.structure, pieces, notes), selections, project.loads.assume)
        return found

    def analytical(self, model: AnalysisModel) -> Idealised:
        project, notes = self.project, self.notes
        pieces, bound = tie(model, self.model.parts, self.book, notes)
        self.vet(pieces)
        selections = with_pieces(self.selections, pieces)
        for text, ids in self.selections.items():
            selections[text] |= {piece.id for piece, items in bound.items() if any(i.part.id in ids for i in items)}
        self._mark(pieces, selections, infer=not model.conforming)
        given = build_given(model, pieces, bound, project, selections, notes)
        found = Idealised(pieces, given.structure, [], {}, [])
        if found.structure.elements:
            loading = Loading(found.structure, pieces, notes)
            found.combinations = add_given_loads(model, given, loading, project, self.source, notes)
            # What an earlier run assumed is among the loads that it wrote.
            self._load(found, loading, selections, project.loads.assume and not model.conforming)
        found.unread = list(dict.fromkeys(model.unread))
        for piece in bound if found.unread else ():
            piece.caveats.append("the analysis does not follow all that the file's analysis model holds")
        return found

    def _mark(self, pieces: list[Piece], selections: Selections, infer: bool) -> None:
        mark_behaviour(pieces, self.book, infer, self.source, self.notes)
        mark_load_points(pieces, self.project, selections, self.model.origin)

    def _load(self, found: Idealised, loading: Loading, selections: Selections, assume: bool) -> None:
        project, origin = self.project, self.model.origin
        StatedLoads(loading, origin).add_all(project, selections, self.source)
        add_contents(loading, project, selections, origin, self.source)
        Occupancy(loading, project, selections, self.model.spaces, self.source).add(assume)
        add_fallen(loading, project, selections, self.source)
        add_soil(loading, project, selections, origin[2])
        cases = [*loading.cases.values(), *(part.loads for part in loading.occupied.values())]
        doubt_treads(found.structure, found.pieces, cases)
        for case in cases:
            hand_on(found.structure, case)
        found.cases, found.occupied = loading.close(), list(loading.occupied.values())
        feet = [piece.bottom for piece in found.pieces if piece.analysed and piece.role in STANDING]
        found.ground = max(min(feet, default=loading.ground), float(found.structure.graph.points[:, 2].min()))
