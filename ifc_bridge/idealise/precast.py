"""Precast beams and steps: they lie on what is under them, and are not cast with their neighbours."""

import numpy as np
import shapely

from design.concrete.beam.profile import profile_of
from design.model.checks import Notes
from design.model.loads import SELF_WEIGHT, LoadCase
from design.model.structure import Member, Rest, Structure
from design.model.units import Array
from ifc_bridge.idealise.directions import UP
from ifc_bridge.idealise.neighbours import GAP
from ifc_bridge.idealise.pieces import Piece

BED = 0.02  # of mortar
MOST_OF_IT = 0.8


def part_precast(pieces: list[Piece], precast: set[str], notes: Notes) -> None:
    beams = {p: p.element for p in pieces if p.analysed and p.role == "beam" and isinstance(p.element, Member)}
    own = {piece: beam for piece, beam in beams.items() if piece.id in precast and piece.material.kind == "concrete"}
    apart = []
    for piece, beam in own.items():
        beam.is_precast, near = True, [other for other in piece.touching if other in beams]
        along = [other for other in near if abs(beams[other].axes[0] @ beam.axes[0]) > 0.9999]
        if rests := [(other, rest) for other in along if (rest := _rest_on(beam, beams[other]))]:
            beam.rest = rests[0][1]
            apart.append((piece, rests[0][0]))
            notes.assume(
                "The treads of these steps lie on the beam in front, which keeps them from twisting.", piece.id
            )
            notes.assume("A line load on a step acts at the middle of its tread. Draw a parapet as a wall.", piece.id)
        apart += [(piece, other) for other in along if other in own]
        seats = [other for other in near if other not in along and other.bottom < piece.bottom - GAP]
        apart += [(piece, o) for o in piece.touching if o.role == "column" and any(s in o.touching for s in seats)]
    for pair in apart:
        for piece, other in (pair, pair[::-1]):
            piece.touching = [near for near in piece.touching if near is not other]


def _rest_on(step: Member, under: Member) -> Rest | None:
    """Where a step's tread lies, for nearly all its length, on the web of a beam beside it."""
    profile, web = profile_of(step.section), profile_of(under.section).web_of(under)
    corners = step.prism.local(web.prism.vertices)
    if len(profile.wings) != 1 or step.axes[2, 2] < 0.9999:
        return None
    raised = shapely.MultiPoint(corners[:, :2] + [0, BED]).convex_hull
    bed, tread = raised.intersection(step.prism.outline), profile.wings[0] + profile.centre
    if bed.is_empty or np.ptp(corners[:, 2].clip(0, step.length)) < MOST_OF_IT * step.length:
        return None
    at, (left, _, right, top) = bed.centroid.x, bed.bounds
    is_outboard = at * profile.centre[0] < 0
    is_beneath = right - left > GAP and top < tread[0, 1] + BED + 1e-3
    return Rest(under.id, at) if is_outboard and is_beneath else None


def let_slide(structure: Structure) -> None:
    """A step that merely lies on its supports neither ties nor props them."""
    releases = structure.graph.frames.releases
    for step in structure.members.values():
        if step.rest is not None and releases[step.frames[-1], 10] and len(step.joints) == 2:
            releases[step.frames[-1], 6] = True


def doubt_treads(structure: Structure, pieces: list[Piece], cases: list[LoadCase]) -> None:
    """Only an even, upright load is shared between a tread's two supports. Call it before `hand_on`."""
    by_id = {piece.id: piece for piece in pieces}
    nodal = np.any([case.nodal.any(axis=1) for case in cases], axis=0)
    sideways = np.any([case.line[:, :2].any(axis=1) for case in cases], axis=0)
    for step in (step for step in structure.members.values() if step.rest is not None):
        inner = np.setdiff1d(structure.nodes_of(step), [joint.node for joint in step.joints])
        if step.rest and (nodal[inner].any() or sideways[step.frames].any()):
            for name in {step.id, step.rest.on} & by_id.keys():
                by_id[name].caveats.append("a wall, a point load or a sideways load on a tread is not followed")


def hand_on(structure: Structure, case: LoadCase) -> None:
    """A tread spans from its own web to its rest, and shares its load by the lever rule."""
    given, lengths = case.line[:, 2].copy(), structure.graph.frames.lengths
    for step in structure.members.values():
        if step.rest is None or not given[step.frames].any():
            continue
        if (under := structure.members.get(step.rest.on)) is None:
            step.rest = None
            continue
        profile, load = profile_of(step.section), given[step.frames]
        web, nose = profile.centre[0], np.sign(step.rest.at)
        tip, root = (nose * step.section.rings[0][:, 0]).max() * nose, web + nose * profile.size[0] / 2
        middle = 0.0 if case.name == SELF_WEIGHT else (tip + root) / 2
        handed = load * (middle - web) / (step.rest.at - web)
        step.rest.loads[case.name] = step.rest.loads.get(case.name, 0.0) + float(np.abs(load).max())
        case.line[step.frames, 2] -= handed
        _twist(structure, case, step, np.outer(load * middle - handed * step.rest.at, step.axes[1]))
        places = (structure.graph.frames.ends[under.frames].mean(axis=1) - step.origin) @ step.axes[0]
        taken = np.interp(places, (step.stations[:-1] + step.stations[1:]) / 2, handed)
        taken += (handed @ lengths[step.frames] - taken @ lengths[under.frames]) / lengths[under.frames].sum()
        case.line[under.frames, 2] += taken
        arm = (step.origin + step.rest.at * step.axes[1] - under.origin) @ under.axes[1]
        _twist(structure, case, under, np.outer(taken * arm, under.axes[1]))


def _twist(structure: Structure, case: LoadCase, member: Member, offsets: Array) -> None:
    """`offsets` is each frame's upward load per length, times its arm from the member's axis."""
    frames = structure.graph.frames
    halves = np.cross(offsets, UP) * frames.lengths[member.frames, None] / 2
    for nodes in frames.nodes[member.frames].T:
        np.add.at(case.nodal[:, 3:], nodes, halves)
