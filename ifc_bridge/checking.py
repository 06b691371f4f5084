"""The design stage of `check`: the bars of the files get their hosts, and the concrete is verified with them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from design.concrete.brackets import Bracket
from design.concrete.given.hosts import hosted, sampled
from design.concrete.given.review import in_doubt, review_bracket, review_building
from design.concrete.given.sets import GivenSet, gathered
from design.concrete.given.stock import Stock
from design.concrete.given.uses import by_face
from design.concrete.job import Job, Outcome
from design.model.bars import fitting_radius
from design.model.checks import Check, missing
from design.model.structure import Member
from design.model.units import Array, MPa
from ifc_bridge.idealise.inside import Inside
from ifc_bridge.idealise.materials import MaterialBook
from ifc_bridge.results import BarsRead
from ifc_bridge.run import Run

OUTSIDE, UNREAD = "bars outside the concrete", "bars that cannot be read"


def review_concrete(run: Run, job: Job, brackets: list[Bracket]) -> None:
    book = MaterialBook(run.project, run.intake.selections, run.code)
    concrete = [piece for piece in run.pieces if piece.material.kind == "concrete" and not piece.solid.is_empty()]
    modelled = Inside([piece.solid for piece in concrete if not piece.part.linked and piece.role != "partition"])
    stock = take_stock(run, [bracket.block for bracket in brackets])
    _set_steel(run, stock, book)
    stated = {piece.id for piece in run.pieces if book.gives_cover(piece.part)}
    stated |= {p.id for p in run.pieces if run.project.foundations.cover and p.role in ("footing", "raft", "pile")}
    designs = review_building(job, stock, modelled.contains, stated, lambda *count: run.report("design", *count))
    run.designs = {name: own for name, own in designs.items() if run.structure.elements[name].material.kind != "steel"}
    for bracket in brackets:
        run.designs[bracket.block.id] = review_bracket(
            job, bracket, stock, modelled.contains, bracket.block.id in stated
        )
    _doubt_the_unread(run)
    _note_feet(run, stock)


def _note_feet(run: Run, stock: Stock) -> None:
    """Of the columns and walls whose foundations were not looked at."""
    graph, elements = run.structure.graph, run.structure.elements
    for name in (name for name in elements if name not in stock.founded and stock.of(name)):
        if elements[name].role in ("column", "wall") and graph.held[run.structure.nodes_of(elements[name])].any():
            run.notes.assume("These are taken to have starters from their foundations, which are not checked.", name)
            foot = elements[name].prism.box[0, 2]
            if any((own.boxes[:, 0, 2] < foot - 0.01).any() for own in stock.of(name)):
                run.notes.warn("Bars and ties of these go on under their feet, where the model has no concrete.", name)


def take_stock(run: Run, corbels: Sequence[Member] = ()) -> Stock:
    """Gives each bar its host, and reports those that have none."""
    read, notes = run.intake.bars, run.notes
    sets, doubled = gathered(_rounded(run, own) for own in read.sets)
    if doubled:
        notes.warn(f"{len(doubled)} bars lie within an equal bar, and each pair is counted once.")
    elements = {e.id: e for e in (*run.structure.elements.values(), *corbels) if e.material.kind == "concrete"}
    concrete = [piece for piece in run.pieces if piece.material.kind == "concrete"]
    idle = Inside([piece.solid for piece in concrete if piece.id not in elements])
    placed, stray = hosted(sets, [e for e in elements.values() if e not in corbels], corbels, idle.contains)
    others = Inside([piece.solid for piece in concrete])
    outside: list[GivenSet] = []
    for own in stray:
        inside = np.asarray(others.contains(sampled(own, 5)[0] + own.offsets[:, None]).any(axis=1))
        outside += [own.only(~inside)] if not inside.all() else []
    total, lost = (sum(own.count for own in some) for some in (read.sets, outside))
    if unused := sum(own.count for own in stray) - lost:
        notes.assume(
            f"{unused} bars lie in concrete that is not analysed, such as a slab on the ground, and are not checked."
        )
    ids = sorted({source for own in outside for source in own.sources})
    run.bars_read = BarsRead(
        read=total, hosted=total - lost, outside=lost, unreadable=len(read.unreadable), outside_ids=ids
    )
    if outside:
        note = f"{lost} of {total} bars lie in no concrete element; move or delete them, or export what they are in"
        run.checks.append(Check(OUTSIDE, "not-checked", location=outside[0].corners.mean(axis=0), note=note))
    return Stock([part for own in placed for part in by_face(own, elements[own.host])], elements)


def _rounded(run: Run, own: GivenSet) -> GivenSet:
    if own.tightest is not None or len(own.corners) < 3 or own.radius > 1e-3:
        return own
    if np.linalg.norm(np.cross(own.legs[0], own.legs[1])) > 0.5 * np.prod(np.linalg.norm(own.legs[:2], axis=1)):
        run.notes.assume("Bars that are drawn with sharp corners are taken to be bent as the code asks.")
    return replace(own, radius=fitting_radius(own.corners, run.code.bend_radius(own.diameter, own.is_closed)))


def _set_steel(run: Run, stock: Stock, book: MaterialBook) -> None:
    """An element has the weakest of its bars' steels. The project can lower that, and cannot raise it."""
    is_mixed = len({own.fy for own in stock.sets}) > 1
    for piece in (piece for piece in run.pieces if piece.element and piece.id in stock.elements):
        grades, old = [own.fy for own in stock.of(piece.id)], piece.material.fy
        is_given = run.project.materials.fy is not None or "fy" in book.overrides(piece.part)
        entering = [own.fy for own in stock.entering(stock.elements[piece.id])] if is_mixed else []
        fy = min(filter(None, [*grades, *entering, old * (is_given or not grades or not all(grades))]))
        if abs(fy - old) > 1 * MPa and piece.element:
            piece.material = piece.element.material = replace(piece.material, fy=fy)
            run.notes.withdraw("Bars have fy", piece.part.id)
            tell = run.notes.warn if is_given else run.notes.assume
            tell(f"Bars have fy = {fy / MPa:.3g} MPa, as the file names. See [materials] fy.", piece.id)


def _doubt_the_unread(run: Run) -> None:
    if not (unread := run.intake.bars.unreadable):
        return
    cure = "export bars as swept disks, or as tubes with flat ends"
    points: Array = np.array([point for _, point in unread if point is not None]).reshape(-1, 3)
    note = f"{len(unread)} entities have no geometry of a bar, {unread[0][0]} among them; {cure}"
    run.checks.append(Check(UNREAD, "not-checked", location=points[0] if len(points) else None, note=note))
    for name, element in run.structure.elements.items():
        outcome: Outcome | None = run.designs.get(name)
        if outcome is not None and element.prism.contains(points).any():
            in_doubt(outcome, missing(UNREAD, "", cure), always=True)
