"""Verify a panel with the bars that it has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from design.concrete.job import FREE_END
from design.concrete.wall.corners import Knees
from design.concrete.wall.demands import Demands
from design.concrete.wall.findings import Finding
from design.concrete.wall.in_plane import bearing_findings, section_findings
from design.concrete.wall.out_of_plane import StripVerifier
from design.concrete.wall.panel import HORIZONTAL, VERTICAL, chords
from design.concrete.wall.steel import Bars, strip_steel
from design.model.bars import BarSet, bar_area
from design.model.checks import Check, missing, rule, worst_of_each
from design.model.units import mm

TRIMMING = bar_area(16 * mm)  # for each mat
TRIMMING_ZONE = 0.35
PAST_CORNER = 0.6
THICKER = np.arange(1, 13) * 0.05
UNANCHORED = 4.0  # a utilisation that more steel in the mats would not cure
BOTH = (HORIZONTAL, VERTICAL)


class WallVerifier:
    def __init__(self, demands: Demands, bars: Sequence[BarSet]) -> None:
        self.demands, self.panel, self.code = demands, demands.panel, demands.panel.job.code
        self.bars = [Bars(self.panel, direction, bars) for direction in BOTH]
        self.steel = [strip_steel(strips, own) for strips, own in zip(demands.strips, self.bars, strict=True)]
        self.findings = [*map(self._judged, self._strength(0.0)), *self._clear_spacing(), *self._trimming()]

    @cached_property
    def knees(self) -> list[Knees]:
        """Their ties are drawn last, and checked then."""
        return [Knees(self.demands, direction, self.steel[direction].d) for direction in BOTH]

    def checks(self, wall: int) -> list[Check]:
        checks = worst_of_each(finding.check for finding in self.findings if finding.wall == wall)
        own, strips = self.panel.walls[wall], self.demands.strips[VERTICAL]
        if not (strips.checked & (strips.owner == wall)).any():
            note = "too little of it lies clear of its supports and edges for a section to be checked"
            checks.append(missing("strength", self.code.clause("wall strength"), note))
        if any(other.id in own.touches for other in self.panel.folds):
            note = "it meets another wall at a slight angle or with a notch, and no bars are bent across"
            checks.append(missing("bars across a fold", self.code.clause("anchorage"), note))
        if self._retains_alone(wall):
            note = "it retains earth as a cantilever, and the footing on which its stability rests is not modelled"
            checks.append(missing("overturning and sliding", "", note))
        return checks

    def at_foot(self, wall: int) -> float:
        """The share of its strength that the lowest pour needs, and so its starters."""
        own = (f for f in self.findings if f.wall == wall and f.direction == VERTICAL)
        return min(
            max((f.check.utilisation or 0.0 for f in own if not self.panel.lift_at(f.spot[1])), default=1.0), 1.0
        )

    def _retains_alone(self, wall: int) -> bool:
        panel, shells = self.panel, self.panel.walls[wall].shells
        earth = any(case.kind == "earth" and case.pressure[shells].any() for case in panel.job.solution.cases)
        return earth and panel.foundations.is_empty and panel.braces.difference(panel.ground).area < 1e-6

    def least_thicknesses(self, walls: set[int]) -> dict[int, float]:
        """With these bars at the same cover, and the same forces."""
        found: dict[int, float] = {}
        for thickness in np.floor(self.panel.thickness / 0.05 + 1e-3) * 0.05 + THICKER:
            if len(found) == len(walls):
                break
            weak = {
                f.wall
                for f in self._strength(thickness - self.panel.thickness)
                if f.of_strength and f.check.status == "fail"
            }
            found = dict.fromkeys(walls - weak, float(thickness)) | found
        return found

    def _strength(self, extra: float) -> Iterator[Finding]:
        for direction in BOTH:
            yield from StripVerifier(self.demands, direction, self.steel[direction], extra).findings()
        yield from section_findings(self.demands, self.bars, extra)
        yield from bearing_findings(self.demands, extra)

    def _judged(self, finding: Finding) -> Finding:
        """A want of anchorage that no straight or bent bar could cure says nothing of the wall's size."""
        check, direction = finding.check, finding.direction
        wanting = check.status == "fail" and finding.of_strength and (check.utilisation or np.inf) > UNANCHORED
        if not wanting or direction is None or not self.panel.is_narrowed(finding.spot, direction):
            return finding
        note = "it ends on narrower concrete, and no dowels are drawn across the joint"
        return replace(finding, check=missing("bars into a narrower support", self.code.clause("anchorage"), note))

    def _clear_spacing(self) -> Iterator[Finding]:
        aggregate = self.panel.job.options.detailing.aggregate
        for direction, bars in enumerate(self.bars):
            needed = np.maximum(self.code.beam_clear_spacing(bars.runs.diameter), 4 / 3 * aggregate)
            spots = np.column_stack([bars.nearest, bars.y])[:, :: -1 if direction else 1]
            owners = self.panel.owners(spots)
            for wall in np.unique(owners):
                i = int(np.argmax(np.where(owners == wall, needed - bars.clear, -np.inf)))
                values = needed[i], max(bars.clear[i], 0) + 1e-6, "m", self.panel.frame.world(spots[i])
                yield Finding(
                    rule("clear spacing", self.code.clause("clear spacing"), *values), wall, spots[i], of_strength=False
                )

    def _trimming(self) -> Iterator[Finding]:
        """Beside each side of an opening that has wall along it, and past its corners where the wall goes on."""
        panel = self.panel
        for box in panel.openings:
            for direction, bars in enumerate(self.bars):
                middle = (box[direction] + box[2 + direction]) / 2
                past = np.array([box[direction] - PAST_CORNER, middle, box[2 + direction] + PAST_CORNER])
                drawn = bars.areas(past)[0]
                for edge, way in ((box[1 - direction], -1), (box[3 - direction], 1)):
                    spot = np.array([middle, edge + way * 0.1])[:: -1 if direction else 1]
                    if shapely.contains_xy(panel.clear, *spot):
                        spans = chords(panel.barred[direction], direction, spot[1 - direction])
                        low, high = next((span for span in spans if span[0] <= middle <= span[1]), (middle, middle))
                        room = (past == middle) | ((past > low + FREE_END) & (past < high - FREE_END))
                        beside = np.abs(way * (bars.y - edge) - TRIMMING_ZONE / 2) < TRIMMING_ZONE / 2
                        area = drawn[beside].sum(axis=0)[room].min()
                        values = TRIMMING * (1 + panel.two_mats), area, "m2", panel.frame.world(spot)
                        check = rule("bars round openings", self.code.clause("wall openings"), *values)
                        yield Finding(check, int(panel.owners(spot[None])[0]), spot, direction, True, False)
