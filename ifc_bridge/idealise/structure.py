"""From pieces to the analytical structure."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from design.building.trusses import truss_members
from design.model.checks import Notes
from design.model.solids import Body
from design.model.structure import FOUNDATIONS, Bearing, Element, Member, Plate, Structure
from design.model.units import Array
from ifc_bridge.idealise.assembly import Assembly
from ifc_bridge.idealise.behaviour import clear_of_ties, set_behaviour
from ifc_bridge.idealise.contacts import Seam, Touch, across_cut_backs, find_contacts, through_fittings
from ifc_bridge.idealise.directions import UP, dominant_direction
from ifc_bridge.idealise.meshing import MESH_ERRORS, PlateMesh
from ifc_bridge.idealise.noding import Noder
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.pinning import pin_where_stable, release
from ifc_bridge.idealise.stiffness import add_flanges, add_stiff_zones, free_from_slabs
from ifc_bridge.idealise.supports import find_supports, restrain
from ifc_bridge.idealise.tees import deepened_through_slab, slabs_cast_with
from ifc_bridge.project import Project
from ifc_bridge.read.selection import Selections

LARGEST_STUB = 0.01  # m³ of steel or timber, that is part of a connection


class JointRules:
    """The project's [[joint]] tables. The last one that matches wins."""

    def __init__(self, project: Project, selections: Selections) -> None:
        self._rules = [(r, selections[r.select], selections[r.to] if r.to else None) for r in project.joint[::-1]]

    def separate(self, a: str, b: str) -> bool:
        for rule, selected, to in self._rules:
            if any(x in selected and (y not in selected if to is None else y in to) for x, y in ((a, b), (b, a))):
                return rule.kind == "separate"
        return False

    def pinned(self, member: Member, end: int) -> bool | None:
        """None where no rule speaks of the member."""
        others, ends = set(member.joints[end].faces), ("both", "start" if end == 0 else "end")
        rules = [(rule, to) for rule, selected, to in self._rules if member.id in selected and rule.kind != "separate"]
        kinds = [rule.kind for rule, to in rules if rule.end in ends and (to is None or others & to)]
        return kinds[0] == "pinned" if kinds else False if rules else None

    def apply(self, structure: Structure) -> list[Member]:
        """Releases the ends that the rules pin, and returns the members that no rule speaks of."""
        for member in structure.members.values():
            for end in (0, -1):
                joint = member.joints[end]
                # The pieces of a curved member stay one member.
                within = any(other.split("#")[0] == member.id.split("#")[0] for other in joint.faces)
                if (
                    (joint.faces or (joint.grounded and member.role != "column"))
                    and not within
                    and self.pinned(member, end)
                ):
                    release(structure, member, end)
        return [member for member in structure.members.values() if self.pinned(member, 0) is None]


def build_structure(pieces: list[Piece], project: Project, selections: Selections, notes: Notes) -> Structure:
    rules = JointRules(project, selections)
    roles = {piece.id: piece.role for piece in pieces}
    own_feet = find_supports(pieces, project, selections, Notes())

    def separate(a: str, b: str) -> bool:
        """An element with a support of its own does not stand on a footing too, nor does a footing on another."""
        on_own = any(
            roles[x] in FOUNDATIONS and roles[y] != "pile" and y in own_feet and roles[x] != "pile"
            for x, y in ((a, b), (b, a))
        )
        return on_own or rules.separate(a, b)

    direct, seams = find_contacts(pieces, separate, notes)
    direct += across_cut_backs(pieces, direct + through_fittings(pieces), notes)
    direct, seams = clear_of_ties(direct, seams)
    _deepen_webs(pieces, direct, seams, notes)

    # Leaving one piece out can strand others, so the graph is built again until every piece in it stands.
    while True:
        elements = {piece.id: piece.element for piece in pieces if piece.element and piece.analysed}
        touches = [t for t in _among(elements, direct + through_fittings(pieces)) if not separate(t.a.id, t.b.id)]
        seams = _among(elements, seams)
        record_contacts(elements, touches, seams)
        noder = Noder(elements.values(), project.analysis.mesh_size)
        noder.join(touches, seams)
        assembly = Assembly(noder, project.analysis)
        meshes = _meshes(pieces, noder, assembly)
        if not all(piece.analysed for piece in pieces if piece.id in elements):
            continue
        members = {name: element for name, element in elements.items() if isinstance(element, Member)}
        plates = {name: element for name, element in elements.items() if isinstance(element, Plate)}
        structure = assembly.structure(members, plates, meshes)
        on_supports = Notes()
        restrain(structure, find_supports(pieces, project, selections, on_supports))
        if not leave_out_stranded(structure, pieces, notes):
            break
    if project.analysis.rigid_zones:
        add_flanges(structure, project.analysis)
        free_from_slabs(structure, notes)
        add_stiff_zones(structure)
    notes.adopt(on_supports)
    structure.plan_axes = plan_axes_of(structure)
    set_behaviour(structure, project.analysis, notes)
    unruled = [m for m in rules.apply(structure) if not m.unusual and not m.tension_only]
    unruled = [m for m in unruled if m.material.kind in ("steel", "timber")]
    trussed, is_pinned = set(truss_members(structure)), project.steel.trusses == "pinned"
    for member in (member for member in unruled if member in trussed):
        notes.assume(
            f"These form trusses or space frames, whose joints are {project.steel.trusses}. See [steel] trusses.",
            member.id,
        )
    pin_where_stable(
        structure, [m for m in unruled if (is_pinned if m in trussed else m.role in ("beam", "brace"))], notes
    )
    _note_joints(structure, project, selections, notes)
    return structure


def _among(elements: dict[str, Element], contacts: list) -> list:
    return [contact for contact in contacts if contact.a.id in elements and contact.b.id in elements]


def record_contacts(elements: dict[str, Element], touches: list[Touch], seams: list[Seam]) -> None:
    for element in elements.values():
        (element.bearings if isinstance(element, Member) else element.touches).clear()
    contacts: list[Touch | Seam] = [*touches, *seams]
    for contact in contacts:
        for own, other in ((contact.a, contact.b), (contact.b, contact.a)):
            if isinstance(own, Plate):
                own.touches.add(other.id)
            elif isinstance(contact, Seam):
                low, high = sorted(float((end - own.origin) @ own.axes[0]) for end in (contact.start, contact.end))
                own.bearings.append(Bearing(other.id, low, high))


def _deepen_webs(pieces: list[Piece], touches: list[Touch], seams: list[Seam], notes: Notes) -> None:
    elements = {piece.id: piece.element for piece in pieces if piece.element and piece.analysed}
    record_contacts(elements, touches, seams)
    plates = {name: element for name, element in elements.items() if isinstance(element, Plate)}
    concrete = Body([element.prism for element in elements.values() if element.material.kind == "concrete"])
    for beam in elements.values():
        if (
            isinstance(beam, Member)
            and not beam.is_precast
            and deepened_through_slab(beam, slabs_cast_with(beam, plates), concrete)
        ):
            notes.assume("A beam drawn only as far as a slab's face is cast with it, and is as deep as both.", beam.id)


def _meshes(pieces: list[Piece], noder: Noder, assembly: Assembly) -> dict[str, PlateMesh]:
    """Also leaves out what has no frames or shells to give."""
    meshes = {}
    for piece in pieces:
        if piece.analysed and isinstance(piece.element, Member) and len(noder.points_of(piece.element)) < 2:
            is_fitting = piece.material.kind != "concrete" and piece.volume < LARGEST_STUB
            piece.leave_out("it is so short that it lies within one joint", "none" if is_fitting else None, is_fitting)
            piece.connects = True
        elif piece.analysed and isinstance(piece.element, Plate):
            try:
                meshes[piece.id] = assembly.mesh(piece.element)
            except MESH_ERRORS:
                piece.leave_out("its outline could not be meshed")
    return meshes


def stranded_in(structure: Structure) -> set[str]:
    graph = structure.graph
    cells = graph.shells.nodes
    i, j = np.vstack([graph.frames.nodes, *(cells[:, [0, corner]] for corner in (1, 2, 3))]).T
    _, group = connected_components(sparse.coo_array((np.ones(len(i)), (i, j)), shape=(len(graph.points),) * 2))
    stands = np.isin(group, group[graph.held])
    return {name for name, element in structure.elements.items() if not stands[structure.nodes_of(element)].all()}


def leave_out_stranded(structure: Structure, pieces: list[Piece], notes: Notes) -> bool:
    """Says whether there were any."""
    names = stranded_in(structure)
    for piece in (piece for piece in pieces if piece.id in names):
        piece.leave_out("it reaches no support")
        notes.warn("These reach no support, and are left out of the analysis.", piece.id)
    return bool(names)


def plan_axes_of(structure: Structure) -> Array:
    runs = [beam.length * beam.axes[0] for beam in structure.members.values() if beam.role == "beam"]
    runs += [plate.outline.area**0.5 * plate.axes[0] for plate in structure.plates.values()]
    x = dominant_direction(np.zeros((len(runs), 3)), np.array(runs)) if runs else np.array([1.0, 0, 0])
    return np.array([x, np.cross(UP, x), UP])


def _note_joints(structure: Structure, project: Project, selections: Selections, notes: Notes) -> None:
    for name, member in structure.members.items():
        decks = [structure.elements[bearing.other] for bearing in member.bearings]
        if member.material.kind == "timber" and any(deck.role == "slab" for deck in decks):
            notes.assume("Timber beams work together with the slab that lies on them.", name)
    for rule in project.joint:
        if rule.kind == "pinned" and (plates := sorted(selections[rule.select] & structure.plates.keys())):
            notes.warn("Only members can be pinned: these slabs and walls stay rigidly joined.", *plates)
