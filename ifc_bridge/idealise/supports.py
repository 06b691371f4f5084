"""Which elements stand on the ground, and how."""

import numpy as np

from design.model.checks import Notes
from design.model.structure import FOUNDATIONS, Member, Structure
from ifc_bridge.idealise.neighbours import DEEPEST_FILL, GAP, SAME_GROUND, beneath
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.springs import springs_of
from ifc_bridge.project import Project, Support
from ifc_bridge.read.selection import Selections

STANDING = ("column", "wall", "brace")
SHORTEST_LEG = 1.2
FIXITY_DEPTH = 5  # diameters under its head, from where the soil holds a pile straight
RIGID_SOIL = "The soil is rigid under footings and rafts, and at the tips of piles. See [soil] and [[support]]."
BYPASSED = "a [[support]] holds what it carries, so it does not get that load; remove the support"
SIDEWAYS = "Sideways, the soil has half its vertical modulus, and holds where it has lifted."


def find_supports(pieces: list[Piece], project: Project, selections: Selections, notes: Notes) -> dict[str, Support]:
    """Marks the grounded pieces, and gives the support of each that has one of its own."""
    analysed = [piece for piece in pieces if piece.analysed]
    stepped = _ground(analysed, notes)
    supports = given_supports(analysed, project, selections, notes)
    _doubt_the_bypassed([piece for piece in analysed if piece.id in supports and piece.grounded])
    for piece in (piece for piece in analysed if piece.grounded and piece.id not in supports):
        if piece.role in FOUNDATIONS:
            supports[piece.id] = Support(select=piece.id, kind="fixed")
            notes.assume(RIGID_SOIL, piece.id)
        elif piece.role == "stair":
            supports[piece.id] = Support(select=piece.id, kind="pinned")
        elif not _foundations_under(piece):
            supports[piece.id] = Support(select=piece.id, kind="fixed")
            notes.assume("Columns and walls that reach the ground are fixed at their feet. See [[support]].", piece.id)
            if piece in stepped:
                notes.doubt(
                    "These end above the lowest level, and are taken as founded. Confirm it in a [[support]].", piece.id
                )
    return supports


def given_supports(analysed: list[Piece], project: Project, selections: Selections, notes: Notes) -> dict[str, Support]:
    """A rule that selects whole stacks of columns holds only their feet."""
    supports = {}
    for rule in project.support:
        selected = [piece for piece in analysed if piece.id in selections[rule.select]]
        feet = [piece for piece in selected if piece.grounded or piece.role not in STANDING]
        if not feet:
            feet = [piece for piece in selected if not beneath(piece, selected, clear=SAME_GROUND)]
            if any(beneath(piece, analysed, clear=SAME_GROUND) for piece in feet):
                notes.warn(f"The support for {rule.select!r} holds elements that have other structure under them.")
        for piece in feet:
            piece.grounded, supports[piece.id] = rule.kind != "none", rule
            if rule.modulus is not None:
                notes.assume(SIDEWAYS, piece.id)
    return supports


def _doubt_the_bypassed(held: list[Piece]) -> None:
    """A support over a foundation takes the load that the foundation would get."""
    for piece in (piece for piece in held if piece.role in (*STANDING, "footing", "raft")):
        under = _foundations_under(piece) if piece.role in STANDING else []
        piles = [other for own in (piece, *under) for other in own.touching if other.role == "pile"]
        for foundation in [*(under or [piece] * bool(piles)), *piles]:
            if BYPASSED not in foundation.caveats:
                foundation.caveats.append(BYPASSED)


def _foundations_under(piece: Piece) -> list[Piece]:
    return [o for o in piece.touching if o.analysed and o.role in FOUNDATIONS and o.bottom < piece.bottom + GAP]


def _ground(analysed: list[Piece], notes: Notes) -> list[Piece]:
    """Marks what stands on the ground, and returns those that do so above the lowest level."""
    for piece in analysed:
        on_piles = piece.role != "pile" and any(other.role == "pile" for other in _foundations_under(piece))
        piece.grounded = piece.role in FOUNDATIONS and not on_piles
    standing = sorted((piece for piece in analysed if piece.role in STANDING), key=lambda piece: piece.bottom)
    lowest = standing[0].bottom if standing else -np.inf
    planted, stepped = [], []
    for piece in standing:
        carriers = [other for other in beneath(piece, piece.touching, clear=GAP) if other.analysed]
        carriers += _chords_at_foot(piece) if piece.bottom > lowest + GAP else []
        if _foundations_under(piece) or (piece.bottom <= lowest + SAME_GROUND and not carriers):
            piece.grounded = True
        elif any(other.role in STANDING and other.top < piece.bottom + GAP for other in carriers):
            continue
        elif piece.bottom <= lowest + SAME_GROUND:
            planted.append(piece)
        elif piece.role != "brace" and not carriers and not beneath(piece, analysed, clear=GAP, reach=0.3):
            piece.grounded = _on_higher_ground(piece, [other for other in standing if other.grounded])
            stepped += [piece] if piece.grounded else []
            if not piece.grounded:
                notes.warn("These have nothing under them, and are taken as hanging. See [[support]].", piece.id)
    # A column on a ground beam loads the beam, unless the beam has nothing else to stand on.
    for piece in [piece for piece in planted if not _beams_reach_ground(piece)]:
        piece.grounded = True
    for flight in (piece for piece in analysed if piece.role == "stair"):
        at_foot = [other for other in flight.touching if other.top < flight.bottom + SAME_GROUND]
        on_soil = flight.bottom <= lowest + SAME_GROUND or any(other.role == "slab-on-grade" for other in at_foot)
        flight.grounded = on_soil and not any(other.analysed and other.role != "stair" for other in at_foot)
    return stepped


def _chords_at_foot(piece: Piece) -> list[Piece]:
    """The post or diagonal of a truss ends within the depth of its chord."""
    beams = [other for other in piece.touching if other.analysed and other.role == "beam"]
    beams = [beam for beam in beams if beam.bottom < piece.bottom + 0.001 and beam.top > piece.bottom - GAP]
    return beams if piece.material.kind in ("steel", "timber") else []


def _on_higher_ground(piece: Piece, grounded: list[Piece]) -> bool:
    """A post or a fascia ends just under the floor that holds it, or too high for any slope to reach."""
    floors = [other.bottom for other in piece.touching if other.analysed and other.role in ("beam", "slab", "raft")]
    if not any(other.analysed for other in piece.touching):
        return False
    if min(floors, default=piece.top) - piece.bottom < SHORTEST_LEG:
        return _is_foundation_wall(piece, grounded)
    return any(piece.bottom - other.bottom <= SAME_GROUND + piece.plan.distance(other.plan) for other in grounded)


def _is_foundation_wall(piece: Piece, grounded: list[Piece]) -> bool:
    """Low concrete under the columns or walls of a floor that has no storey beneath it."""
    carried = [o for o in piece.touching if o.analysed and o.role in ("column", "wall") and o.bottom > piece.top - GAP]
    near = any(0 <= piece.bottom - other.bottom < DEEPEST_FILL for other in grounded)
    return piece.role == "wall" and piece.material.kind == "concrete" and bool(carried) and near


def _beams_reach_ground(piece: Piece) -> bool:
    found, waiting = {piece}, [piece]
    while waiting:
        for other in waiting.pop().touching:
            if (other.grounded or other.role in FOUNDATIONS) and other.bottom < piece.bottom + GAP:
                return True
            if other not in found and other.analysed and other.role not in STANDING and other.bottom < piece.bottom:
                found.add(other)
                waiting.append(other)
    return False


def restrain(structure: Structure, supports: dict[str, Support]) -> None:
    graph = structure.graph
    springs = np.zeros(graph.fixed.shape) if graph.springs is None else graph.springs
    lifting = np.zeros(len(springs), dtype=bool)
    # Assumed supports first, so that the user's word stands where a node is shared.
    for name, support in sorted(supports.items(), key=lambda item: item[1].select != item[0]):
        element = structure.elements.get(name)
        if element is None:
            continue
        nodes, stiffness = springs_of(graph, element, support)
        graph.fixed[nodes, :3], graph.fixed[nodes, 3:] = support.kind in ("fixed", "pinned"), support.kind == "fixed"
        if support.modulus is not None and support.lifts and stiffness[:, 3:].any():
            structure.strips[name] = element.section.b if isinstance(element, Member) else element.thickness
        if support.modulus is not None:
            structure.subgrade[name] = support.modulus
        # Neighbours that share a node each bring their own soil to it.
        spread = support.per_length is not None or support.modulus is not None
        springs[nodes], lifting[nodes] = stiffness + springs[nodes] * spread, support.lifts
        if isinstance(element, Member) and element.role == "pile" and support.kind != "none" and not spread:
            depth = element.stations[-1] - element.stations
            along = np.append(graph.frames.nodes[element.frames, 0], graph.frames.nodes[element.frames[-1], 1])
            graph.fixed[along[(depth == 0) | (depth > FIXITY_DEPTH * element.section.h)], :2] = True
            # Turning against the nodes below, the first one would take a shear that no soil gives.
            graph.fixed[along[depth > FIXITY_DEPTH * element.section.h], 3:5] = True
    graph.springs, graph.lifting = springs if springs.any() else None, np.flatnonzero(lifting & (springs[:, 2] > 0))
    mark_grounded_joints(structure)


def mark_grounded_joints(structure: Structure) -> None:
    graph = structure.graph
    held = graph.fixed[:, 2] if graph.springs is None else graph.fixed[:, 2] | (graph.springs[:, 2] > 0)
    for member in structure.members.values():
        for joint in member.joints:
            joint.grounded = bool(held[joint.node]) or any(
                structure.elements[n].role in FOUNDATIONS for n in joint.faces
            )
