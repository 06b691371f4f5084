"""Live loads by use, and the finishes and partitions that are assumed with them."""

import math
from dataclasses import dataclass

import shapely

from design.actions.gravity import assumed_dead_loads
from design.actions.live import live_code
from design.actions.uses import in_context, use_of
from design.model.errors import InputError
from design.model.loads import LoadCase
from design.model.structure import Plate
from design.model.units import kN, kPa
from ifc_bridge.idealise.loads.book import DOWN, Loading
from ifc_bridge.idealise.loads.roofs import decks_of, is_roof, slope_of
from ifc_bridge.idealise.loads.stated import add_line
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.project import Project
from ifc_bridge.project_loads import ROOF, Use
from ifc_bridge.read.selection import Selections
from ifc_bridge.read.spaces import Space

STAND_IN = "cirsoc-101-05"  # where no code is given, or the code's value is not known
FLATTEST_SLOPE = math.radians(5)
NAMED_BY_THE_SLAB = ("balcony", "stair", "grandstand", "roof-terrace")
ON_SLOPES = ("grandstand", "garage")
SHORTEST_BALCONY = 0.6
UNDER_A_SPACE = 1.0  # how far a floor's top may lie under the bottom of its rooms


@dataclass(frozen=True)
class Purpose:
    use: str
    rule: Use | None = None
    guessed: bool = False


class Occupancy:
    def __init__(
        self, loading: Loading, project: Project, selections: Selections, spaces: list[Space], source: object
    ) -> None:
        self._loading, self._project, self._notes, self._spaces = loading, project, loading.notes, spaces
        self._code, self._stand_in = live_code(project.codes.live or STAND_IN), live_code(STAND_IN)
        self._rules = {name: rule for rule in project.use for name in selections[rule.select]}
        self._decks, self._source = decks_of(loading), source
        known = {deck.id for deck in self._decks} | {space.id for space in spaces if not space.plan.is_empty}
        self._steps, self._housed = list[Piece](), set[Space]()
        for number, rule in enumerate(project.use, 1):
            if not selections[rule.select] & known:
                steps = [
                    p for p in loading.pieces if p.id in selections[rule.select] and p.analysed and p.role == "beam"
                ]
                if not steps:
                    cure = "a use goes on suspended slabs, stairs, roofing, steps and spaces that have a body"
                    raise InputError(f"{source}: use no. {number}: {rule.select!r} selects none of them; {cure}")
                self._steps += [step for step in steps if step not in self._steps]

    def add(self, assume: bool) -> None:
        loading = self._loading
        floors = [deck for deck in self._decks if deck.role in ("slab", "stair") and deck.id not in loading.cladding]
        for deck in self._decks:
            roof = is_roof(deck, floors if deck in floors else self._decks)
            if assume and deck in floors and (deck.id, "dead") not in loading.replaced:
                for load in assumed_dead_loads(roof, _is_finished(deck)):
                    case = loading.generated(load.case, load.kind)
                    loading.cover(case, deck, load.pressure * DOWN, loading.area_of(deck))
                    self._notes.assume(f"{load.pressure / kPa:g} kN/m² of {load.what}, in case {case.name}.", deck.id)
            self._occupy(deck, roof, assume, is_slab=deck in floors)
        for step in self._steps:
            purpose = Purpose(self._rules[step.id].use, self._rules[step.id])
            over = shapely.union_all([other.plan for other in self._steps if 0 < other.top - step.top < 1.0])
            area = step.plan.difference(over).area
            loading.spread(self._part(purpose, step), step, self._pressure(purpose, step) * area * DOWN)
        if assume and not self._decks and len(loading.cases) == 1:
            self._notes.warn("The model has no slabs, so no floor loads are assumed. Give them as a [[load]].")
        self._doubt_rooms(assume)

    def _doubt_rooms(self, assume: bool) -> None:
        """Those on the ground need no floor."""
        points = self._loading.structure.graph.points
        site, ground = (
            shapely.MultiPoint(points[:, :2]).envelope.buffer(10),
            max(self._loading.ground, points[:, 2].min()),
        )
        for space in (space for space in self._spaces if space not in self._housed and not space.plan.is_empty):
            on_soil = [
                p for p in self._loading.pieces if p.role in ("slab-on-grade", "raft") and _is_floor_of(p, space)
            ]
            astray = (space.bottom > ground + 2.0 and not on_soil) or not site.intersects(space.plan)
            if space.id in self._rules or (assume and astray and use_of(*space.names)):
                self._notes.doubt(f"The space {space.label!r} lies on no suspended floor, so its use loads nothing.")

    def _occupy(self, deck: Piece, roof: bool, assume: bool, is_slab: bool) -> None:
        loading, rule = self._loading, self._rules.get(deck.id)
        inferring = (assume or self._project.loads.use is not None) and (deck.id, "live") not in loading.replaced
        zones = self._zones(deck, inferring and rule is None)
        main = Purpose(rule.use, rule) if rule else self._inferred(deck, roof, is_slab, zones, assume, inferring)
        if main is not None:
            loading.cover(self._part(main, deck), deck, self._pressure(main, deck) * DOWN, deck.plan.area)
            if self._project.codes.live and not roof and self._is_lighter(main, "balcony"):
                rooms = shapely.union_all([region for _, region in zones])
                zones.append((Purpose("balcony"), _overhang(deck).difference(rooms)))
        for purpose, region in (zone for zone in zones if zone[0] != main and zone[1].area > 0.01):
            loading.patch(self._part(purpose, deck), deck, region, self._pressure(purpose, deck) * DOWN)
            if main is not None:
                loading.patch(self._part(main, deck), deck, region, -self._pressure(main, deck) * DOWN)
        balconies = [deck.plan] if main and main.use == "balcony" else [r for p, r in zones if p.use == "balcony"]
        self._add_edge(deck, shapely.union_all(balconies))

    def _is_lighter(self, purpose: Purpose, use: str) -> bool:
        """A load that the user has given in figures is never overruled."""
        own, other = (self._code.load(name) or self._stand_in.load(name) or 0 for name in (purpose.use, use))
        return purpose.use not in (ROOF, use) and own <= other and not (purpose.rule and purpose.rule.load)

    def _inferred(
        self,
        deck: Piece,
        roof: bool,
        is_slab: bool,
        zones: list[tuple[Purpose, shapely.Geometry]],
        assume: bool,
        inferring: bool,
    ) -> Purpose | None:
        """A flat roof may be a terrace or a future floor, so it takes the floors' load."""
        named, usual = use_of(deck.part.name), self._project.loads.use
        if deck.role == "stair" or deck.part.predefined_type == "LANDING":
            named = named if named == "grandstand" else "stair"
        if named in NAMED_BY_THE_SLAB and inferring and self._is_lighter(Purpose(usual or "dwelling"), named):
            return Purpose(named)
        sloping = slope_of(self._loading, deck) > FLATTEST_SLOPE and usual not in ON_SLOPES
        if roof and (sloping or not is_slab) and named != "grandstand":
            return Purpose(ROOF) if assume and (deck.id, "roof") not in self._loading.replaced else None
        if not inferring:
            return None
        if usual is not None:
            return Purpose(usual)
        areas: dict[Purpose, float] = {}
        for purpose, region in zones:
            areas[purpose] = areas.get(purpose, 0.0) + region.area
        if sum(areas.values()) > 0.7 * deck.plan.area:
            return max(areas, key=areas.__getitem__)
        return Purpose("dwelling", guessed=True)

    def _zones(self, deck: Piece, by_name: bool) -> list[tuple[Purpose, shapely.Geometry]]:
        """The rooms on a floor. Where they overlap, the user's word wins, and then the heavier."""
        rooms = [space for space in self._spaces if _is_floor_of(deck, space)]
        self._housed.update(rooms)
        named = {space: use_of(*space.names) for space in self._spaces if abs(space.bottom - deck.top) < 1.5}
        found = []
        for space in rooms if deck.role != "stair" else ():
            if rule := self._rules.get(space.id):
                found.append((Purpose(rule.use, rule), space.plan))
            elif by_name and (use := use_of(*space.names)):
                found.append((Purpose(in_context(use, filter(None, named.values()))), space.plan))
            elif by_name:
                text = "Spaces whose names tell no use take that of their floor. Give it in a [[use]]."
                self._notes.assume(text, deck.id)
        found.sort(key=lambda zone: (zone[0].rule is None, -(self._stand_in.load(zone[0].use) or 0)))
        zones, left = [], deck.plan
        for purpose, plan in found:
            zones.append((purpose, _areas(left.intersection(plan))))
            left = left.difference(plan)
        return zones

    def _pressure(self, purpose: Purpose, deck: Piece) -> float:
        """Also says where it comes from."""
        use, rule, slope = purpose.use, purpose.rule, slope_of(self._loading, deck)
        q, basis = (rule.load if rule else None), "as given"
        for code in (self._code, self._stand_in) if q is None else ():
            if (q := code.roof_load(None, slope) if use == ROOF else code.load(use)) is not None:
                basis = f"{code.title} {code.roof_clause if use == ROOF else code.clause}".strip()
                if code is not self._code:
                    cure = f"That of {code.title} stands in; give `load` in a [[use]]"
                    self._notes.doubt(f"The load of {self._code.title} for {use} is not known. {cure}.", deck.id)
                break
        if q is None:
            raise InputError(
                f"{self._source}: use: no load is known for {use} on {deck.label}; give `load` in a [[use]]"
            )
        impact = rule.impact if rule and rule.impact else self._code.default_impact(use)
        what = "upkeep of a roof that people do not use" if use == ROOF else f"live load for {use}"
        more = [f", times {impact:g} for impact"] * (impact != 1) + [f"; {self._code.remark(use)}"] * bool(
            self._code.remark(use)
        )
        cure = " No use is given: see [loads] use, and [[use]]." * purpose.guessed
        self._notes.assume(f"{q / kPa:.3g} kN/m² of {what} ({basis}){''.join(more)}.{cure}", deck.id)
        return q * impact

    def _part(self, purpose: Purpose, deck: Piece) -> LoadCase:
        loading, project, q = self._loading, self._project, self._pressure(purpose, deck)
        from_code = not purpose.guessed and not (purpose.rule and (purpose.rule.load or purpose.rule.impact))
        may_reduce = project.loads.reduce and project.codes.live is not None and from_code
        if purpose.use == ROOF:
            may_reduce &= self._code.roof_load() is not None
            return loading.part(loading.generated("Lr", "roof"), ROOF, q, may_reduce, slope_of(loading, deck))
        use = purpose.use
        return loading.part(loading.generated("L", "live"), use, q, may_reduce and self._code.reducible(use, q))

    def _add_edge(self, deck: Piece, balconies: shapely.Geometry) -> None:
        if not self._code.balcony_edge or balconies.is_empty or not (deck.analysed and isinstance(deck.element, Plate)):
            return
        inner = [o.plan for o in deck.touching if o.role in ("slab", "stair") or (o.role == "wall" and o.analysed)]
        edge = deck.plan.boundary.intersection(balconies.buffer(0.2, join_style="mitre"))
        edge = edge.difference(shapely.union_all(inner).buffer(0.3)) if inner else edge
        if edge.length > 0:
            case = self._loading.part(self._loading.generated("L", "live"), "balcony")
            add_line(self._loading, case, deck, edge, self._code.balcony_edge * DOWN)
            self._notes.assume(f"{self._code.balcony_edge / kN:g} kN/m along the free edges of balconies.", deck.id)


def _is_floor_of(deck: Piece, space: Space) -> bool:
    """Under the space, or within it with headroom."""
    level = deck.top > space.bottom - UNDER_A_SPACE and deck.bottom < max(space.top - 2.0, space.bottom + 0.6)
    level &= deck.top < space.top + 0.6  # a curved roof may come down past the space's top
    return bool(level and space.plan.intersects(deck.plan) and space.plan.intersection(deck.plan).area > 0.1)


def _overhang(slab: Piece) -> shapely.Geometry:
    """What lies outside all that carries the slab, and reaches far enough to stand on."""
    under = [
        o.plan for o in slab.touching if o.analysed and o.role in ("beam", "wall", "column") and o.bottom < slab.top
    ]
    if slab.role != "slab" or not under:
        return shapely.Polygon()
    outside = slab.plan.difference(shapely.union_all(under).convex_hull)
    half = SHORTEST_BALCONY / 2
    return _areas(outside.buffer(-half, join_style="mitre").buffer(half, join_style="mitre").intersection(outside))


def _areas(shape: shapely.Geometry) -> shapely.Geometry:
    """Where two shapes only touch, their overlay has lines, on which the next overlay may fail."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area > 0])


def _is_finished(slab: Piece) -> bool:
    """Whether its finishes are in the model, as layers or as elements that lie on it."""
    over = [
        o.plan for o in slab.touching if o.role == "none" and o.weight > 0 and slab.top + 0.01 < o.top < slab.top + 0.4
    ]
    covered = shapely.union_all(over).intersection(slab.plan).area > 0.8 * slab.plan.area if over else False
    return slab.part.material.layers is not None or bool(covered)
