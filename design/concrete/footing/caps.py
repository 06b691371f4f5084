"""Pile caps by strut and tie. Each pile's strut rises to the quarter of the nearest column, or to a wall's axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
import shapely

from design.concrete.footing.block import across
from design.concrete.footing.demand import Demand, Span
from design.concrete.footing.steel import Steel
from design.concrete.footing.verify import FACES, LEVER, WAYS, Finding
from design.foundations.footprints import Post
from design.model.bars import BarSet, bar_area
from design.model.checks import Sheet, rule, strength
from design.model.units import Array

IN_A_ROW = 0.15
NO_LEVER = 0.02
CRAMPED = (
    "no hook can be anchored under a column so near to the edge; it needs a deeper column, or loops round its bars"
)


@dataclass
class Tie:
    name: str
    way: Array
    sign: int  # the face that it lies at
    line: float  # across
    width: float
    at: Array  # where it must be anchored
    moment: Array  # by combination: its force times its lever arm
    is_corbel: bool = False

    def band(self, level: float) -> Span:
        return self.line - self.width / 2 - level, self.line + self.width / 2 + level


class Truss:
    def __init__(self, demand: Demand, tolerance: float) -> None:
        self.demand, self.block, self.code, piles = demand, demand.block, demand.code, demand.block.piles
        self.places = np.array([pile.centre for pile in piles])
        self.R, self.tolerance = demand.reactions, tolerance
        heads = shapely.union_all([self._head(post) for post in self.block.posts])
        faces = [post.area for post in self.block.posts]
        spots = shapely.points(self.places)
        self.arms, self.overhangs = np.zeros((len(piles), 2)), np.zeros(len(piles))
        if faces and len(piles) > 1:
            self.arms = self.places - shapely.get_coordinates(shapely.shortest_line(spots, heads))[1::2]
            self.arms += tolerance * np.sign(self.arms) * (np.abs(self.arms) > NO_LEVER)
            self.overhangs = shapely.distance(spots, shapely.union_all(faces))
        self.enclosed = shapely.within(spots, heads.convex_hull)

    def _head(self, post: Post) -> shapely.Geometry:
        if post in self.demand.columns and len(post.parts) == 1:
            return shapely.transform(post.area.envelope, lambda points: (points + post.centre) / 2)
        inner = [area.buffer(-area.area / area.length / 2, join_style="mitre") for _, area in post.parts]
        return shapely.union_all(inner)

    @property
    def is_triangle(self) -> bool:
        sides = self.places[1:] - self.places[0]
        centred = len(self.block.posts) == 1 and shapely.MultiPoint(self.places).convex_hull.contains(
            shapely.Point(self.block.posts[0].centre)
        )
        return len(self.places) == 3 and abs(np.linalg.det(sides)) > 0.1 and centred

    def slopes(self, d: float) -> Array:
        return np.arctan2(LEVER * d, np.linalg.norm(self.arms, axis=1))

    def is_rigid(self, d: float) -> bool:
        """Whether a strut reaches every pile from a post, and a pile from every column."""
        own, spots = list(zip(self.slopes(d), self.overhangs, strict=True)), shapely.MultiPoint(self.places)
        for column in self.demand.columns:
            own.append((math.atan2(LEVER * d, spots.distance(self._head(column))), spots.distance(column.area)))
        is_loaded = bool(self.block.posts) or len(self.places) == 1
        return is_loaded and all(self.code.is_rigid_cap(*one, self.block.h) for one in own)

    def ties(self) -> list[Tie]:
        found = self._along_sides() if self.is_triangle else self._along_rows() + self._under_overhangs()
        return [tie for tie in found if tie.moment.max() > 1.0]

    def _along_rows(self) -> list[Tie]:
        """Over each pile: the pull of its own strut, and of those of the piles that lie farther out in its row."""
        ties = []
        for (i, pile), axis in ((one, axis) for one in enumerate(self.block.piles) for axis in (0, 1)):
            arm, (at, line) = self.arms[i, axis], self.places[i][:: -1 if axis else 1]
            if abs(arm) <= NO_LEVER or self._past_the_piles(at - arm, axis):
                continue
            row = np.abs(self.places[:, 1 - axis] - line) < IN_A_ROW
            same_head = np.abs(self.places[:, axis] - self.arms[:, axis] - (at - arm)) < 2 * IN_A_ROW
            outer = row & same_head & (np.sign(arm) * (self.places[:, axis] - at) > -IN_A_ROW)
            moment = self.R[:, outer] @ np.abs(self.arms[outer, axis])
            stations = np.array([at - np.sign(arm) * min(pile.size[axis] / 2, abs(arm)), at - arm])
            for sign in (-1, 1):
                # A pile that pulls, or that walls press on from both sides, stretches the top.
                own = np.abs(moment) if self.enclosed[i] else -sign * moment
                ties.append(
                    Tie(f"{FACES[sign]} {'xy'[axis]}", WAYS[axis], sign, line, pile.size[1 - axis], stations, own)
                )
        return ties

    def _past_the_piles(self, at: float, axis: int) -> float:
        """From the outermost pile to a place beyond it, such as a column on a party line. Nothing for any other."""
        beyond = at - float(np.clip(at, self.places[:, axis].min(), self.places[:, axis].max()))
        return beyond * (abs(beyond) > IN_A_ROW + self.tolerance)

    def _under_overhangs(self) -> list[Tie]:
        """A column that stands beyond the piles is on a corbel, whose tie is at the top and anchored under it."""
        ties, loads = [], self.demand.loads
        for column, axis in product(self.demand.columns if len(self.places) > 1 else (), (0, 1)):
            if beyond := self._past_the_piles(column.centre[axis], axis):
                N = loads.down[:, self.demand.inside(column.area.convex_hull)].sum(axis=1)
                at = column.centre[axis] - np.array([np.sign(beyond) * column.size[axis] / 2, beyond])
                width = min(column.size[1 - axis] + self.block.h, self.block.base.sides[1 - axis])
                for sign in (-1, 1):
                    moment, name = sign * N * (abs(beyond) + self.tolerance), f"{FACES[sign]} {'xy'[axis]}"
                    ties.append(Tie(name, WAYS[axis], sign, column.centre[1 - axis], width, at, moment, is_corbel=True))
        return ties

    def _along_sides(self) -> list[Tie]:
        """At each pile, the two sides that meet there balance its strut. A side takes the larger of its two ends'."""
        ties = []
        for number, (i, j) in enumerate(combinations(range(3), 2), 1):
            way = (self.places[j] - self.places[i]) / np.linalg.norm(self.places[j] - self.places[i])
            way *= np.sign(way[np.abs(way).argmax()])
            moments = []
            for own, other in ((i, j), (j, i)):
                sides = self.places[own] - self.places[[other, 3 - i - j]]
                share = np.linalg.solve((sides / np.linalg.norm(sides, axis=1)[:, None]).T, self.arms[own])[0]
                moments.append(self.R[:, own] * max(share, 0))
            # A side along an axis shares its layer with the mat.
            name = "xy"[int(way.argmax())] if way.max() > 0.9999 else f"side {number}"
            size, ends = float(self.block.piles[i].size.min()), np.sort(self.places[[i, j]] @ way)
            for sign in (-1, 1):
                moment, line = np.max(-sign * np.array(moments), axis=0), float(self.places[i] @ across(way))
                faces = ends + np.array([0.5, -0.5]) * size
                ties.append(Tie(f"{FACES[sign]} {name}", way, sign, line, size, faces, moment))
        return ties

    def tie_findings(self, steel: Steel) -> list[Finding]:
        block, code, found = self.block, self.code, []
        for tie in self.ties():
            sheet, row = Sheet(), int(tie.moment.argmax())
            given = steel.on(tie.way, tie.sign, tie.at, tie.band(block.material.cover + 0.02), spread=False)
            d = sheet.step("d", "to the tie", block.h - given.level if tie.sign < 0 else given.level, "m")
            moment = sheet.step("M", "Σ R a of the piles that pull it, out of place", tie.moment[row], "N*m")
            T = sheet.step("T", "M/(0.85 d)", moment / (LEVER * d), "N")
            As = sheet.step(
                "As", "over the piles, as far as anchored past their inner faces", given.anchored.min(), "m2"
            )
            place = block.world(tie.at[0] * tie.way + tie.line * across(tie.way))
            name, stress = self.demand.loads.names[row], code.tie_stress(block.material.fy, sheet)
            capacity = sheet.step("T_cap", "As f_tie", As * stress, "N", code.clause("cap ties"))
            check = strength(
                f"{FACES[tie.sign]} tie", code.clause("cap ties"), T, capacity, "N", place, name, sheet.steps
            )
            if is_cramped := bool(tie.is_corbel and given.drawn.min() and not As):
                check.note = CRAMPED
            found.append(Finding(check, "" if is_cramped else f"{tie.name} at {tie.line:.2f}"))
        return found

    def strut_findings(self, d: float) -> list[Finding]:
        block, code, found = self.block, self.code, []
        for pile, R, slope in zip(block.piles, self.R.T, self.slopes(d), strict=True):
            place, name, area = block.world(pile.centre), self.demand.loads.names[int(R.argmax())], pile.area.area
            sheet, clause = Sheet(), code.clause("cap struts")
            sheet.given("N", R=R.max())
            sheet.given("m2", Ap=area)
            sheet.step("sigma", "R/Ap", R.max() / area, "Pa")
            limit = code.pile_head_stress(block.material.fc, sheet)
            found.append(
                strength("stress on a pile's head", clause, R.max() / area, limit, "Pa", place, name, sheet.steps)
            )
            sheet = Sheet()
            sheet.given("N", R=R.max())
            sheet.given("m2", Ap=area)
            sheet.given("m", h=block.h, d=d, a=LEVER * d / math.tan(slope))
            sheet.step("theta", "atan(0.85 d/a)" if slope < math.pi / 2 - 1e-6 else "90°", slope, "rad")
            width = math.sin(slope) + 2 * (block.h - d) * math.cos(slope) / math.sqrt(area)
            sheet.step("Acs", "Ap sin θ + 2 (h − d) √Ap cos θ", width * area, "m2")
            sheet.step("sigma", "R/(Acs sin θ)", R.max() / (math.sin(slope) * width * area), "Pa")
            stress, limit = R.max() / (math.sin(slope) * width * area), code.cap_strut_stress(block.material.fc, sheet)
            if self.is_rigid(d):
                found.append(strength("struts", clause, stress, limit, "Pa", place, name, sheet.steps))
        return [Finding(check) for check in found]

    def web_findings(self, bars: Sequence[BarSet]) -> list[Finding]:
        """The hoops of a cap on one pile hold its bursting; one on two piles may need a grid on its sides."""
        block, code, material = self.block, self.code, self.block.material
        level = [own for own in bars if own.use != "main" and np.ptp(own.corners @ block.axes[2]) < 3 * own.diameter]
        hoops, clause = sum(2 * own.count * bar_area(own.diameter) for own in level), code.clause("cap secondary steel")
        if len(block.piles) == 1:
            smaller = np.minimum(
                block.piles[0].size, np.min([post.size for post in block.posts or block.piles], axis=0)
            )
            T = self.R.max() * (1 - smaller / block.base.sides).max() / 4
            name, capacity = self.demand.loads.names[int(self.R.argmax())], hoops * code.tie_stress(material.fy)
            return [Finding(strength("bursting", clause, T, capacity, "N", block.origin, name), "hoops")]
        if len(block.piles) != 2 or not code.cap_web_steel:
            return []
        axis = int(np.ptp(self.places, axis=0).argmax())
        width, legs = min(block.base.sides[1 - axis], block.h / 2), 0.0
        for own in (own for own in bars if own.use == "main"):
            runs = np.abs(np.diff(own.corners, axis=0) @ block.axes.T)
            legs += (
                own.count * bar_area(own.diameter) * (runs[:, 2] > block.h / 2).sum() * (runs[:, 1 - axis].max() > 0.1)
            )
        least = code.cap_web_steel * width
        return [
            Finding(rule("level side bars", clause, least * block.h, hoops, "m2", block.origin), "hoops"),
            Finding(
                rule("upright side bars", clause, least * block.base.sides[axis], legs, "m2"), f"bottom {'yx'[axis]}"
            ),
        ]
