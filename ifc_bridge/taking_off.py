"""The quantities of a designed model, and their cost."""

from collections import defaultdict

from manifold3d import Manifold

from design.model.bars import BarSet
from design.model.structure import FOUNDATIONS, Member, Plate
from ifc_bridge.idealise.pieces import Piece, listed
from ifc_bridge.idealise.solids import swept
from ifc_bridge.idealise.weights import PRECEDENCE
from ifc_bridge.quantities.budget import Measured, budget_of
from ifc_bridge.quantities.earthworks import Dug, earthworks, rooms_over
from ifc_bridge.quantities.formwork import Casting, formed_area
from ifc_bridge.results import BarTotal, ElementResult, Quantities, Results
from ifc_bridge.run import Run


def take_off(run: Run, results: Results, proposed: dict[str, Manifold], bars: list[BarSet]) -> None:
    """Fills in the quantities of `results`. `proposed` holds the new footings, and `bars` go by listed element."""
    elements = {element.id: element for element in results.elements if element.is_measured}
    pieces = [p for own in listed(run.pieces) for p in own if p.part.id in elements and p.volume > 0]
    castings = {piece: _casting(piece) for piece in pieces if piece.material.kind == "concrete"}
    precast = set().union(*(run.intake.selections[table.select] for table in run.project.precast))
    for piece, casting in castings.items():
        if piece.role != "pile" and piece.part.id not in precast:
            near = [castings[other] for other in piece.touching if other in castings]
            elements[piece.part.id].formwork += formed_area(casting, near)
    for name, solid in proposed.items():
        elements[name].formwork = formed_area(Casting(solid, (0, name), on_soil=True), [])

    by_size = defaultdict[tuple[str, float], float](float)
    lengths = defaultdict[float, float](float)
    for own in bars:
        by_size[own.host, round(own.diameter, 5)] += own.mass
        lengths[round(own.diameter, 5)] += own.count * own.length
    dug = _dig(run, castings, proposed)
    concrete = [element for element in elements.values() if element.material == "concrete"]
    reinforced = {host for host, _ in by_size}
    reinforced -= {p.part.id for p in castings if not (p.excluded or p.connects or _has_bars(run, p))}
    results.quantities = Quantities(
        concrete=sum(element.volume for element in concrete),
        formwork=sum(element.formwork for element in concrete),
        bars=sum(by_size.values()),
        structural_steel=sum(element.steel_mass for element in elements.values() if element.material == "steel"),
        by_diameter=[
            BarTotal(diameter=size, length=length, mass=sum(m for (_, d), m in by_size.items() if d == size))
            for size, length in sorted(lengths.items())
        ],
        without_bars=[e.id for e in concrete if e.status in ("fail", "not-checked") and e.id not in reinforced],
        **vars(dug),
    )
    if run.intake.prices:
        options = run.project.budget
        measured = _measured(list(elements.values()), pieces, dug)
        measured += [
            Measured("bars", {"kg": mass * (1 + options.bar_waste)}, host, elements[host].role, size)
            for (host, size), mass in by_size.items()
        ]
        results.budget = budget_of(run.intake.prices, measured, run.intake.selections, options.currency)


def _has_bars(run: Run, piece: Piece) -> bool:
    """One that fails may keep the few that run on into its neighbours."""
    outcome = run.designs.get(piece.id)
    return outcome is not None and bool(outcome.bars) and not outcome.withheld


def _casting(piece: Piece) -> Casting:
    is_layered = piece.part.material.layers is not None and piece.element is not None
    solid = swept(piece.element.prism) if is_layered and piece.element else piece.solid
    order = PRECEDENCE.index(piece.role) if piece.role in PRECEDENCE else len(PRECEDENCE)
    return Casting(solid, (order, piece.id), piece.grounded or piece.role in (*FOUNDATIONS, "slab-on-grade"))


def _dig(run: Run, castings: dict[Piece, Casting], proposed: dict[str, Manifold]) -> Dug:
    stated = run.project.soil.level
    level = None if stated is None else stated - run.origin[2]
    bases = [(solid, solid.bounding_box()[5] if level is None else level) for solid in proposed.values()]
    buried = [*proposed.values(), *(casting.solid for casting in castings.values())]
    for piece, casting in castings.items():
        around = piece.top if level is None else level
        is_tie = piece.role == "beam" and piece.top <= around + 0.01 and _ties_foundations(piece)
        if piece.role in ("footing", "raft") or is_tie:
            bases.append((casting.solid, max(run.structure.ground.get(piece.id, around), piece.bottom)))
        if piece.role == "raft":
            uprights = [other.solid for other in piece.touching if other.role in ("wall", "partition", "column")]
            buried += rooms_over(casting.solid, bases[-1][1], uprights)
    return earthworks(bases, buried, run.project.earthworks)


def _ties_foundations(beam: Piece) -> bool:
    return beam.grounded or any(o.role in FOUNDATIONS and o.top > beam.bottom - 0.05 for o in beam.touching)


def _measured(elements: list[ElementResult], pieces: list[Piece], dug: Dug) -> list[Measured]:
    extents = defaultdict[str, dict[str, float]](lambda: defaultdict(float))
    for piece in pieces:
        if isinstance(piece.element, Member):
            extents[piece.part.id]["m"] += piece.element.length
        elif isinstance(piece.element, Plate):
            extents[piece.part.id]["m2"] += piece.element.outline.area
    found = [
        Measured("excavation", {"m3": dug.excavation}),
        Measured("blinding", {"m2": dug.blinding_area, "m3": dug.blinding}),
        Measured("fill", {"m3": dug.fill}),
    ]
    for element in (element for element in elements if element.volume > 0):
        name, role = element.id, element.role
        if element.material == "steel":
            found.append(Measured("steel", {"kg": element.steel_mass, **extents[name]}, name, role))
        else:
            found.append(Measured("concrete", {"m3": element.volume, **extents[name]}, name, role))
            found.append(Measured("formwork", {"m2": element.formwork}, name, role))
    return found
