"""Verify piers, lintels and deep beams on the forces of a cut, and the concrete under point loads."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from design.codes.cases import BentSection, ShearSection, one_of
from design.codes.walls import UNTIED_STEEL
from design.concrete.column.ray import FAR, ON_THE_SURFACE
from design.concrete.wall.demands import SHORTEST_WALL, Demands
from design.concrete.wall.findings import Finding
from design.concrete.wall.forces import Section
from design.concrete.wall.out_of_plane import NEGLIGIBLE_STRESS
from design.concrete.wall.panel import VERTICAL, Panel
from design.concrete.wall.steel import Bars
from design.model.checks import Check, Sheet, missing, rule, strength
from design.model.units import Array


def utilisation(curve: Array, forces: Array) -> Array:
    """The factor by which each (N, M) must be divided to lie on a closed curve."""
    found = _crossings(curve, forces)[0].max(axis=1)
    return np.where(found < 0, np.inf, found)


def _crossings(curve: Array, forces: Array) -> tuple[Array, Array, Array]:
    """For each (N, M) and chord: that factor, or −1 if its ray misses; the part that is due to the chord's end.

    And the point at which each chord starts.
    """
    a, b = curve, np.roll(curve, -1, axis=0)
    area = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    sound = np.abs(area) > 1e-12 * np.prod(np.abs(curve).max(axis=0))
    a, b, area = a[sound], b[sound], area[sound]
    s = (forces[:, :1] * b[:, 1] - forces[:, 1:] * b[:, 0]) / area
    t = (forces[:, 1:] * a[:, 0] - forces[:, :1] * a[:, 1]) / area
    return np.where(np.minimum(s, t) >= -1e-9 * np.abs(s + t), s + t, -1.0), t, np.flatnonzero(sound)


def interaction(panel: Panel, h: float, length: float, y: Array, pulled: Array, pushed: Array) -> Array:
    """The closed curve of a section whose bars lie at `y` from its middle."""
    code, material, halves = panel.job.code, panel.material, []
    for sense in (1, -1):
        depths = length / 2 - sense * y
        section = BentSection(h, length, depths.max(initial=length / 2), 0.0, code.wall_fc(material.fc), material.fy)
        halves.append((code.wall_interaction(section, depths, pulled, pushed) * [1, sense])[::sense])
    return np.vstack(halves)


def section_findings(demands: Demands, bars: list[Bars], extra: float) -> Iterator[Finding]:
    panel = demands.panel
    for direction, own in enumerate(bars):
        numbers = [n for n, section in enumerate(demands.sections) if section.direction == direction]
        sections, crossing = [demands.sections[n] for n in numbers], bars[1 - direction]
        areas = own.areas(np.array([section.at for section in sections]))
        middles, middle = np.unique([sum(section.span) / 2 for section in sections], return_inverse=True)
        webs = crossing.areas(middles)
        for i, (number, section) in enumerate(zip(numbers, sections, strict=True)):
            low, high = section.span
            within = np.flatnonzero((areas[0, :, i] > 0) & (own.y > low) & (own.y < high))
            y = own.y[within] - (low + high) / 2
            verifier = _SectionVerifier(demands, number, panel.thickness + extra, y, areas[:, within, i])
            found = [verifier.bending(), *verifier.shear(*_web(panel, section, crossing, webs[:, :, middle[i]]))]
            found += [verifier.sliding(*demands.joints[number])] if section.at_joint else []
            for finding in found:
                finding.check.location = panel.frame.world(section.centre)
            yield from (replace(finding, wall=wall) for wall in _walls_cut(panel, section) for finding in found)


def _web(panel: Panel, section: Section, bars: Bars, areas: Array) -> tuple[float, float]:
    """The anchored area per width, and the spacing, of the bars that a diagonal crack near the cut crosses.

    Thicker bars along the edges count as the mat's.
    """
    reach = float(np.clip(section.length, 0.6, 1.5))
    low, high = max(section.extent[0], section.at - reach), min(section.extent[1], section.at + reach)
    near = (areas[0] > 0) & (bars.y >= low - 0.05) & (bars.y <= high + 0.05)
    area, widest = 0.0, 0.0
    for face in (bars.z < 0, bars.z >= 0) if panel.two_mats else (True,):
        if not (own := near & face).any():
            return 0.0, np.inf
        lines = np.sort(bars.y[own])
        gaps = np.diff([min(low, lines[0]), *lines, max(high, lines[-1])])
        mean = max(np.ptp(lines) / max(len(lines) - 1, 1), (high - low) / (len(lines) + 1))
        area += np.mean(areas[1, own] / areas[0, own]) * areas[0, own].min() / max(mean, 0.03)
        widest = max(widest, float(gaps.max()))
    return float(area), widest


def _walls_cut(panel: Panel, section: Section) -> list[int]:
    line = shapely.linestrings(np.column_stack([[section.at] * 2, section.span])[:, :: -1 if section.direction else 1])
    cut = np.flatnonzero(shapely.length(shapely.intersection(panel.outlines, line)) > 0.05)
    return (cut if len(cut) else panel.owners(section.centre[None])).tolist()


class _SectionVerifier:
    def __init__(self, demands: Demands, number: int, h: float, y: Array, areas: Array) -> None:
        self.demands, self.panel, self.section, self.h = demands, demands.panel, demands.sections[number], h
        self.code, self.material = self.panel.job.code, self.panel.material
        self.N, self.V, self.M = demands.section_forces[:, number].T
        self.y, (self.drawn, self.pulled, self.pushed) = y, areas
        self.area = h * self.section.length
        self.kind = "pier" if self.section.direction == VERTICAL else "lintel or deep beam"

    def bending(self) -> Finding:
        code, length, N, M = self.code, self.section.length, self.N, self.M
        pushed = self.pushed * min(1, UNTIED_STEEL * self.area / max(self.pushed.sum(), 1e-12))
        curve = interaction(self.panel, self.h, length, self.y, self.pulled, pushed)
        limit = code.axial_limit(self.area, float(pushed.sum()), self.material.fc, self.material.fy)
        use = np.maximum(utilisation(curve, np.column_stack([N, M])), N / limit)
        stress = (6 * np.abs(M) / length + np.abs(N)) / self.area
        use = np.where(stress < NEGLIGIBLE_STRESS, np.minimum(use, stress / NEGLIGIBLE_STRESS), use)
        row, sheet = int(use.argmax()), Sheet()
        sheet.step("lw", "the length of the cut", length, "m")
        sheet.given("m", h=self.h)
        sheet.step("As", "the bars drawn, as far as anchored", self.pulled.sum(), "m2")
        sheet.step("Asc", "those that count in compression", pushed.sum(), "m2")
        code.axial_limit(self.area, pushed.sum(), self.material.fc, self.material.fy, sheet=sheet, symbol="Asc")
        sheet.step("N", "on the cut", N[row], "N")
        sheet.step("M", "on the cut", M[row], "N*m")
        bent = abs(M[row]) > abs(N[row]) * length / 20
        if use[row] == N[row] / limit:
            sheet.step("ratio", "N/N_max", use[row])
        elif stress[row] >= NEGLIGIBLE_STRESS and np.isfinite(use[row]):
            self._record_ray(curve, np.array([N[row], M[row]]), sheet)
            sheet.step("ratio", "M/M_ray" if bent else "N/N_ray", use[row])
        demand, unit = (abs(M[row]), "N*m") if bent else (abs(N[row]), "N")
        capacity = demand / use[row] if use[row] > 0 else limit
        values = demand, capacity, unit, None, self.demands.section_names[row], sheet.steps
        check = strength(f"{self.kind}: axial force and bending", code.clause("wall strength"), *values)
        return replace(self._finding(check, self.section.direction), at_edges=bool(bent))

    def _record_ray(self, curve: Array, forces: Array, sheet: Sheet) -> None:
        """The section where the ray of the forces meets its curve, interpolated between the curve's points."""
        code, length, clause = self.code, self.section.length, self.code.clause("wall strength")
        (factors,), (parts,), starts = _crossings(curve, forces[None])
        chord = int(factors.argmax())
        ends, share = (starts[chord] + np.arange(2)) % len(curve), parts[chord] / factors[chord]
        bare = interaction(self.panel, self.h, length, self.y, 0 * self.y, 0 * self.y)
        states = np.column_stack([length * np.concatenate([code.wall_depths, code.wall_depths[::-1]]), bare])
        c, *concrete = np.array([1 - share, share]) @ states[ends]
        if abs(c) < FAR * length:
            sheet.step("c", ON_THE_SURFACE, c, "m", clause)
        for symbol, unit, whole, part in zip("NM", ("N", "N*m"), forces / factors[chord], concrete, strict=True):
            sheet.step(f"{symbol}_c", "of the concrete, as a design strength", part, unit)
            sheet.step(f"{symbol}_s", "of the bars, as a design strength", whole - part, unit)
            sheet.step(f"{symbol}_ray", f"{symbol}_c + {symbol}_s", whole, unit, clause)

    def sliding(self, N: Array, V: Array) -> Finding:
        code, fc, fy, As = self.code, self.material.fc, self.material.fy, float(self.pulled.sum())
        capacity = np.maximum(code.wall_sliding(self.area, As, N, fc, fy), NEGLIGIBLE_STRESS * self.area)
        row, sheet = int((V / capacity).argmax()), Sheet()
        sheet.step("Avf", "the bars across the joint, as far as anchored", As, "m2")
        code.wall_sliding(self.area, As, sheet.step("N", "on the cut", N[row], "N"), fc, fy, sheet)
        values = V[row], capacity[row], "N", None, self.demands.section_names[row], sheet.steps
        steel_helps = V[row] <= code.wall_sliding(self.area, self.area, N[row], fc, fy)
        check = strength("sliding at a joint", code.clause("wall sliding"), *values)
        return self._finding(check, VERTICAL if steel_helps else None)

    def _finding(self, check: Check, direction: int | None) -> Finding:
        return Finding(check, -1, self.section.centre, direction)

    def shear(self, drawn: float, spacing: float) -> Iterator[Finding]:
        code, section, V, h, length = self.code, self.section, np.abs(self.V), self.h, self.section.length
        own, other = section.direction, 1 - section.direction
        is_wall = own == VERTICAL and length >= SHORTEST_WALL
        d, across = 0.8 * length, float(self.drawn.sum()) / length
        if not is_wall and len(self.y):
            reached = length / 2 + min(self.y.max(), -self.y.min())
            d = max(reached if length < SHORTEST_WALL else min(reached, d), length / 4)
        # Of bars spread along the member, half are on the stretched side.
        rho = self.pulled.sum() / (2 * h * d)
        s = ShearSection(h, length, d, self.material.fc, self.material.fy, self.N / self.area, rho)
        widest = np.broadcast_to(code.wall_shear_spacing(s) if is_wall else code.stirrup_spacing_limit(s, V), V.shape)
        matched = code.wall_shear_steel(s, drawn, across, (section.extent[1] - section.extent[0]) / length)
        Av = matched * (spacing <= widest + 1e-6)
        plain, reinforced = code.shear_without_stirrups(s), code.shear_capacity(s, Av)
        capacity = np.maximum(np.maximum(plain, reinforced), NEGLIGIBLE_STRESS * self.area)
        row, sheet = int((V / capacity).argmax()), Sheet()
        one = one_of(s, V.shape, (row,))
        sheet.step("d", "0.8 of a wall's length, or to the outer bars", d, "m")
        if plain[row] > reinforced[row]:
            code.shear_without_stirrups(one, sheet)
        else:
            code.shear_capacity(one, sheet.step("Av", "anchored, if closely spaced", Av[row], "m2/m"), sheet)
        values = V[row], capacity[row], "N", None, self.demands.section_names[row], sheet.steps
        found = self._finding(strength(f"{self.kind}: shear", code.clause("wall shear"), *values), other)
        if V[row] > code.shear_limit(one):
            found.direction = None
        elif spacing > widest[row] + 1e-6:
            found.spacing = 0.95 * float(widest[row])
        elif matched < drawn:
            found.direction = own
        yield found
        needs = code.wall_shear_minimum(s, np.where(NEGLIGIBLE_STRESS * self.area < V, V, 0))
        for least, area, direction in zip(needs, (drawn, across), (other, own), strict=True):
            if least.max() > 0:
                check = rule("minimum shear steel", code.clause("wall shear steel"), least.max(), area, "m2/m")
                yield replace(self._finding(check, direction), of_strength=False)


def bearing_findings(demands: Demands, extra: float) -> Iterator[Finding]:
    panel = demands.panel
    code, clause = panel.job.code, panel.job.code.clause("wall bearing")
    for load in demands.point_loads:
        wall = int(panel.owners(load.spot[None])[0])
        if not load.cast:
            note = "a member that is not of concrete is fixed to it, and its plate and anchors are not known"
            yield Finding(missing("fixings", clause, note), wall, load.spot, of_strength=False)
            continue
        row, sheet = int(load.force.argmax()), Sheet()
        width = load.width + extra * (load.width > panel.thickness - 1e-3)
        area = sheet.step("A1", "the contact, within the wall", load.length * width, "m2")
        capacity = code.wall_bearing(area, panel.material.fc, sheet)
        values = load.force[row], capacity, "N", panel.frame.world(load.spot), panel.job.combined.names[row]
        yield Finding(strength("bearing", clause, *values, sheet.steps), wall, load.spot)
