"""Lines of beams, what holds them up, and so their spans and cantilevers."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise

import numpy as np

from design.model.structure import Member, Plate, Structure
from design.model.units import Array

IN_LINE = 0.8  # the cosine of the sharpest bend, in plan, within one line
UNDER = 0.25  # a support reaches at least so far below what it holds
DEEP_WALL = 1.5  # so high a wall carries the floor at its foot
# An end that sags less than this, for the hogging beside it, hangs from the line. A full prop gives 0.56.
PROPPED = 0.2


@dataclass
class Stretch:
    """From one of a line's nodes to a later one. A cantilever has a `root`, which is one of the two."""

    first: int
    last: int
    root: int | None = None


@dataclass
class Line:
    """Frames from end to end. Those that are `turned` run against it."""

    frames: Array
    turned: Array
    nodes: Array
    stretches: list[Stretch] = field(default_factory=list)


def lines_of(structure: Structure) -> list[Line]:
    beams = [m for m in structure.members.values() if m.role == "beam" and len(m.frames) and not m.tension_only]
    nodes, ends = structure.graph.frames.nodes, defaultdict(list)
    for beam in beams:
        level = beam.axes[0, :2] / max(float(np.linalg.norm(beam.axes[0, :2])), 1e-9)
        ends[nodes[beam.frames[0], 0]].append(((beam, 0), level))
        ends[nodes[beam.frames[-1], 1]].append(((beam, 1), -level))
    onward: dict[tuple[Member, int], tuple[Member, int]] = {}
    for meeting in ends.values():
        for (a, way), (b, other) in sorted(combinations(meeting, 2), key=lambda pair: pair[0][1] @ pair[1][1]):
            if way @ other < -IN_LINE and a not in onward and b not in onward:
                onward[a], onward[b] = b, a
    lines, done = [], set[Member]()
    starts = [(beam, end) for beam in beams for end in (0, 1)]
    for start in sorted(starts, key=lambda start: start in onward):  # what is left at the last is a ring
        parts, here = [], start if start[0] not in done else None
        while here is not None and here[0] not in done:
            beam, end = here
            done.add(beam)
            parts.append([beam.frames[:: 1 - 2 * end], np.full(len(beam.frames), end)])
            here = onward.get((beam, 1 - end))
        if parts:
            frames, turned = np.hstack(parts)
            lines.append(Line(frames, turned, np.append(nodes[frames, turned], nodes[frames[-1], 1 - turned[-1]])))
    return lines


def firm_nodes(structure: Structure, pulled: Array) -> Array:
    """For each node, whether the ground, or a column or a wall that stands on something, holds it up.

    `pulled` marks the frames that are in tension. A hanger holds nothing up at its top.
    """
    graph, heights = structure.graph, structure.graph.points[:, 2]
    ground = graph.fixed[:, 2] | (False if graph.springs is None else graph.springs[:, 2] > 0)
    nodes = {element: structure.nodes_of(element) for element in structure.elements.values()}
    uses = np.bincount(np.concatenate(list(nodes.values())), minlength=len(heights)) + ground
    holders = np.zeros(len(heights), dtype=int)
    own_tops = {}
    for element, own in sorted(nodes.items(), key=lambda pair: heights[pair[1]].min(initial=np.inf)):
        if element.role not in ("beam", "slab", "stair") and len(bearing := own[uses[own] > 1]):
            stands = ground[own].any() or element.role in ("footing", "pile", "raft")
            is_pulled = isinstance(element, Member) and pulled[element.frames].any()
            if is_pulled and not stands and not holders[bearing[heights[bearing].argmin()]]:
                continue
            own_tops[element] = own if stands else own[heights[own] > heights[bearing].min() + UNDER]
            holders[own_tops[element]] += 1
    firm = ground | (holders > 0)
    for wall, tops in own_tops.items():
        if isinstance(wall, Plate) and wall.material.kind == "concrete" and np.ptp(heights[nodes[wall]]) > DEEP_WALL:
            held = nodes[wall][holders[nodes[wall]] > np.isin(nodes[wall], tops)]
            # Held near both its ends, it is a deep beam.
            along = (graph.points[:, :2] @ [-wall.axes[2, 1], wall.axes[2, 0]]) if len(held) else None
            if along is not None and np.ptp(along[held]) > 0.7 * np.ptp(along[nodes[wall]]):
                firm[nodes[wall]] = True
    return np.asarray(firm)


def find_spans(structure: Structure, lines: list[Line], firm: Array, moments: Array, shears: Array) -> Array:
    """Sets each line's stretches, from the (frames, 3) moments and (frames, 2) end shears under full load.

    Returns for each node whether it is firm, or on a beam that rests, through other beams, on firm nodes.
    """
    crossings = np.bincount(np.concatenate([[0], *(line.nodes for line in lines)]), minlength=len(firm))
    girders: dict[int, list[Line]] = defaultdict(list)
    for line in lines:
        held = np.flatnonzero(firm[line.nodes])
        for node in line.nodes[held[0] : held[-1]] if len(held) else ():
            girders[node].append(line)
    for line in lines:
        own, last = moments[line.frames], len(line.frames)
        ahead, behind = shears[line.frames, line.turned], shears[line.frames, 1 - line.turned]
        sense = 1 - 2 * line.turned
        lift = (ahead * sense)[1:] - (behind * sense)[:-1]
        over = np.maximum(own[np.arange(last), 2 * line.turned][1:], own[np.arange(last), 2 - 2 * line.turned][:-1])
        pins = structure.graph.frames.releases[line.frames][:, [4, 10]]
        pinned = pins[np.arange(last), line.turned][1:] | pins[np.arange(last), 1 - line.turned][:-1]
        # Another beam is a support where it pushes this one up at a pin, or hard enough to make it hog.
        carried = (crossings[line.nodes[1:-1]] > 1) & (lift > 0) & (pinned | (over < 0)) & ((ahead * sense)[1:] > 0)
        carried &= (behind * sense)[:-1] < 0
        supports = np.flatnonzero(firm[line.nodes] | np.array([False, *carried, False])).tolist()
        for end, beside in ((0, own[: min(supports, default=last)]), (last, own[max(supports, default=0) :])):
            on_girder = any(other is not line for other in girders.get(line.nodes[end], ()))
            if end not in supports and (on_girder or (len(beside) and beside.max() > -PROPPED * beside.min())):
                supports.append(end)
        if not supports:  # it hangs from a beam or a slab, at the place where it hogs most
            frame, place = np.unravel_index(own[:, ::2].argmin(), (last, 2))
            supports = [int(frame + (place ^ line.turned[frame]))]
        supports.sort()
        line.stretches = [Stretch(a, b) for a, b in pairwise(supports)]
        line.stretches += [Stretch(0, supports[0], supports[0])] * (supports[0] > 0)
        line.stretches += [Stretch(supports[-1], last, supports[-1])] * (supports[-1] < last)
    _free_false_props(structure, lines, _resting(lines, firm), crossings)
    return _resting(lines, firm)


def _free_false_props(structure: Structure, lines: list[Line], resting: Array, crossings: Array) -> None:
    """A post or a twisted beam makes a tip sag as a prop would. An end that nothing holds up is a cantilever's."""
    by_slab = np.zeros(len(resting), dtype=bool)
    for element in sorted(structure.elements.values(), key=lambda element: element.role not in ("slab", "stair")):
        if element.role != "beam":
            by_slab[structure.nodes_of(element)] = element.role in ("slab", "stair")
    held = resting | (by_slab & (crossings < 2))
    for line in lines:
        for s in (s for s in line.stretches if s.root is None):
            for root, tip in ((s.first, s.last), (s.last, s.first)):
                if tip in (0, len(line.frames)) and resting[line.nodes[root]] and not held[line.nodes[tip]]:
                    s.root = root


def past_their_posts(structure: Structure, lines: list[Line], firm: Array) -> list[Line]:
    """As cantilevers, the ends of lines that rest on posts or walls which themselves stand on a cantilever."""
    hung, heights = np.zeros(len(firm), dtype=bool), structure.graph.points[:, 2]
    for line in lines:
        for s in (s for s in line.stretches if s.root is not None):
            hung[line.nodes[s.first : s.last + 1][np.arange(s.first, s.last + 1) != s.root]] = True
    hung &= ~firm
    posts = [structure.nodes_of(e) for e in structure.elements.values() if e.role in ("column", "wall")]
    for own in sorted((own for own in posts if len(own)), key=lambda own: heights[own].min()):
        foot = own[heights[own] < heights[own].min() + UNDER]
        if hung[foot].any() and not (firm & ~hung)[foot].any():
            hung[own] = True
    found = []
    for line in lines:
        held, posted = (np.flatnonzero((firm & state)[line.nodes]).tolist() for state in (~hung, hung))
        if held and posted:
            ends = [Stretch(0, held[0], held[0])] * (posted[0] < held[0])
            ends += [Stretch(held[-1], len(line.frames), held[-1])] * (posted[-1] > held[-1])
            found.append(replace(line, stretches=ends))
    return found


def _resting(lines: list[Line], firm: Array) -> Array:
    resting, left = firm.copy(), [(line, stretch) for line in lines for stretch in line.stretches]
    while True:
        waiting = []
        for line, s in left:
            if resting[line.nodes[[s.first, s.last] if s.root is None else [s.root]]].all():
                resting[line.nodes[s.first : s.last + 1]] = True
            else:
                waiting.append((line, s))
        if len(waiting) == len(left):
            return resting
        left = waiting
