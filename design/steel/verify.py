"""Verify the strength of one member, at every station and in every combination."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from design.codes.steel.base import Axis, Bar, Ratios, SteelCode
from design.model.checks import Check, Sheet, Step, missing, rule, strength
from design.model.units import Array
from design.steel.bracing import BOTTOM, TOP
from design.steel.demand import LONGEST_UNSURE, Demand, sway_lengths
from design.steel.job import SteelJob

Strength = tuple[float, list[Step]]
CB_STEP, LARGEST_CB = 0.05, 3.0
SLIGHT = 1e-3  # a ratio under this is not listed
PUSHED = 0.15  # of its strength: from here a beam counts as a compression member
LOADED = 0.3  # and from here a column's whole length in sway counts for its slenderness
SLENDEREST, SLENDEREST_TIE = 200, 300
ON_ONE_LEG = ((72, 0.75), (32, 1.25))  # a + b L/r, for the slenderness of an angle (AISC 360-16 E5)


@lru_cache(maxsize=65536)
def _tension(code: SteelCode, bar: Bar, net: float | None) -> Strength:
    return code.tension(bar, net and net * bar.p.A, sheet := Sheet()), sheet.steps


@lru_cache(maxsize=65536)
def _compression(code: SteelCode, bar: Bar, Lx: float, Ly: float, Lt: float) -> Strength:
    sheet = Sheet()
    return code.compression(bar, code.elastic_stress(bar, Lx, Ly, Lt, sheet), sheet), sheet.steps


@lru_cache(maxsize=65536)
def _bending(code: SteelCode, bar: Bar, axis: Axis, sign: int, Lb: float, Cb: float) -> Strength:
    return code.bending(bar, axis, sign, Lb, Cb, sheet := Sheet()), sheet.steps


@lru_cache(maxsize=65536)
def _shear(code: SteelCode, bar: Bar, along: Axis, L: float) -> Strength:
    return code.shear(bar, along, L, sheet := Sheet()), sheet.steps


@lru_cache(maxsize=65536)
def _torsion(code: SteelCode, bar: Bar, L: float) -> Strength:
    return code.torsion(bar, L, sheet := Sheet()), sheet.steps


class Action:
    """A force, and its strength for each of the cases that its stations and combinations fall into."""

    def __init__(self, force: Array, strength_of: Callable[..., Strength], *arguments: Array) -> None:
        self.force, self._strength_of = force, strength_of
        self._arguments = [np.broadcast_to(own, force.shape) for own in arguments]
        if all(np.ndim(own) == 0 or own.min() == own.max() for own in arguments):
            capacity: Array | float = self._at((0, 0))[0]
        else:
            keys = np.stack(self._arguments, axis=-1) @ np.sqrt([2, 3, 5][: len(arguments)])
            _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
            capacity = np.array([self._at(np.unravel_index(k, force.shape))[0] for k in first])[kind].reshape(
                force.shape
            )
        self.ratio: Array = force / capacity

    def _at(self, index: tuple) -> Strength:
        return self._strength_of(*(float(own[index]) for own in self._arguments))

    def record(self, index: tuple, force: str, unit: str, sheet: Sheet) -> str:
        """Returns the formula of its ratio."""
        sheet.given(unit, **{force: self.force[index]})
        sheet.step(f"{force}_cap", "as in its own check", self._at(index)[0], unit)
        return f"{force}/{force}_cap"

    def check(self, demand: Demand, name: str, clause: str, unit: str) -> Check:
        row, station = index = divmod(int(self.ratio.argmax()), self.force.shape[1])
        (capacity, steps), place = self._at(index), demand.work.member.point(demand.at[station])
        return strength(name, clause, self.force[index], capacity, unit, place, demand.names[row], steps)


class MemberVerifier:
    def __init__(self, job: SteelJob, demand: Demand) -> None:
        self.job, self.demand, self.work = job, demand, demand.work
        self.code, self.bar = code, bar = job.clauses(demand.work)
        N, shears, moments = demand.in_profile()
        self.braced = demand.buckling_lengths()
        self.swaying, self.is_swaying = sway_lengths(job, self.work, self.braced[:2].max(axis=1))
        lengths, L = self._lengths(), round(demand.work.member.length, 2)
        self.tension = Action(np.maximum(-N, 0), lambda: _tension(code, bar, demand.work.given.net))
        self.compression = Action(np.maximum(N, 0), lambda *own: _compression(code, bar, *own), *_up(lengths))
        self.n = self.tension.ratio + self.compression.ratio
        if not job.second_order:
            moments = moments * self._magnifiers(N)
        self.web_shear = shears[..., 1]
        self.strong = self._strong(moments[..., 1])
        self.weak = self._weak(moments[..., 0], moments[..., 1])
        self.shears = [
            Action(np.abs(shears[..., k]), lambda axis=axis: _shear(code, bar, axis, L)) for k, axis in enumerate("xy")
        ]
        self.torsion = Action(np.abs(demand.forces[..., 3]), lambda: _torsion(code, bar, L))

    def _lengths(self) -> Array:
        lengths, profile, p = self.braced.copy(), self.work.profile, self.bar.p
        lengths[:2] = np.maximum(lengths[:2], self.swaying[:, None])
        if profile.kind == "angle":
            across = math.sqrt(min(self.work.member.section.Iy, self.work.member.section.Iz) / p.A)
            slender = np.max([a + b * self.braced[1] / across for a, b in ON_ONE_LEG], axis=0)
            slender = np.minimum(slender + 4 * ((profile.h / profile.b) ** 2 - 1), SLENDEREST)
            lengths[1] = np.maximum(lengths[1], slender * p.ry * (self.braced[1] > 0))
        return lengths

    def _magnifiers(self, N: Array) -> Array:
        """After a first-order analysis: B1 with Cm = 1, and B2 from the frame's lowest sway."""
        lowest = math.inf if self.job.sway is None else self.job.sway.lowest
        B2, (Lx, Ly) = 1 / max(1 - 1 / lowest, 1e-3), self.braced[:2].max(axis=1)
        B1 = [self.code.magnifier(self.bar, "y", Ly, N, 1.0), self.code.magnifier(self.bar, "x", Lx, N, 1.0)]
        return B2 * np.minimum(np.stack(B1, axis=-1), 1e3)

    def _strong(self, M: Array) -> Action:
        code, bar, demand, given = self.code, self.bar, self.demand, self.work.given
        if bar.profile.kind in ("round-tube", "rod") or (
            bar.profile.kind == "rect-tube" and bar.profile.h == bar.profile.b
        ):
            return Action(np.abs(M), lambda: _bending(code, bar, "x", 1, 0.0, 1.0))
        sides = []
        for flange in (TOP, BOTTOM):
            low, high, k = demand.bracing.spans((flange,) if bar.profile.kind != "angle" else (TOP, BOTTOM), demand.at)
            Lb = k * (high - low) * ~(demand.bracing.is_sheeted(flange, demand.at) & (bar.profile.kind != "angle"))
            is_own = (
                (k == 1) & (low >= self.work.member.stations[0] - 1e-3) & (high <= self.work.member.stations[-1] + 1e-3)
            )
            Cb = np.where(is_own & (given.Lb is None), _gradient(demand.at, M, low, high), 1.0)
            sides.append((_up(Lb) if given.Lb is None else given.Lb, Cb))
        Lb, Cb = (np.where(M >= 0, top, bottom) for top, bottom in zip(*sides, strict=True))
        if bar.profile.kind == "lipped-channel":
            Cb = np.where(self.compression.ratio > 0.05, 1.0, Cb)
        Cb = np.where(Lb > 0, given.Cb or Cb, 1.0)
        return Action(
            np.abs(M), lambda s, *own: _bending(code, bar, "x", int(s), *own), np.where(M >= 0, 1, -1), Lb, Cb
        )

    def _weak(self, M: Array, strong: Array) -> Action:
        code, bar = self.code, self.bar
        if bar.profile.kind not in ("channel", "lipped-channel"):
            return Action(np.abs(M), lambda: _bending(code, bar, "y", 1, 0.0, 1.0))
        sheeted = self.demand.bracing.is_sheeted(TOP, self.demand.at) | self.demand.bracing.is_sheeted(
            BOTTOM, self.demand.at
        )
        free = _up(self.braced[2]) * ~sheeted
        M = np.where(M < 0, -1, 1) * (
            np.abs(M) + np.abs(strong) * self._warping(free) * (self.work.member.role == "beam")
        )
        return Action(np.abs(M), lambda s, Lb: _bending(code, bar, "y", int(s), Lb, 1.0), np.where(M < 0, -1, 1), free)

    def _warping(self, L: Array) -> Array:
        """A load on a channel's web misses its shear centre. This share of Mx then bends its flanges sideways."""
        p, profile = self.bar.p, self.bar.profile
        reach = np.clip(L * math.sqrt(self.bar.G * p.J / (self.bar.E * p.Cw)), 1e-3, 100)
        return (
            (L > 0)
            * 2
            * (p.bounds[0] + profile.tw / 2 - p.xo)
            / profile.h
            * 8
            * (1 - 1 / np.cosh(reach / 2))
            / reach**2
        )

    def checks(self) -> list[Check]:
        code, bar, demand = self.code, self.bar, self.demand
        actions = (
            (self.tension, "tension", "tension", "N"),
            (self.compression, "compression", "compression", "N"),
            (self.strong, "flexure about x", "flexure", "N*m"),
            (self.weak, "flexure about y", "flexure", "N*m"),
            (max(self.shears, key=lambda own: own.ratio.max()), "shear", "shear", "N"),
            (self.torsion, "torsion", "torsion", "N*m"),
        )
        checks = [
            action.check(demand, name, code.clause(topic, bar), unit)
            for action, name, topic, unit in actions
            if action.ratio.max() > SLIGHT
        ]
        return [*checks, self._interaction(), *self._slenderness(), *self._web()]

    def _web(self) -> list[Check]:
        """A load within the span, on a bearing of no length (AISC 360-16 J10.2 and J10.3)."""
        bar, code, s = self.bar, self.code, self.bar.profile
        if s.kind not in ("i", "channel", "rect-tube") or self.work.given.stiffened or self.work.member.role != "beam":
            return []
        yielding = code.factor(1.0) * 5 * (s.tf + s.r) * s.tw * bar.fy
        crippling = code.factor(0.75) * 0.8 * s.tw**2 * math.sqrt(bar.E * bar.fy * s.tf / s.tw)
        load = np.abs(np.diff(self.web_shear, axis=1)).max()
        if load <= min(yielding, crippling) * (2 if s.kind == "rect-tube" else 1):
            return []
        cure = "check its bearing or its stiffeners, and write [[member]] stiffened = true"
        return [missing("web under a concentrated load", "", f"{load / 1e3:.0f} kN may crush a bare web; {cure}")]

    def _interaction(self) -> Check:
        code, bar, demand, sheet = self.code, self.bar, self.demand, Sheet()
        v = np.hypot(*(own.ratio for own in self.shears)) if bar.profile.kind == "round-tube" else self.shears[1].ratio
        braced = self.strong.force / _bending(code, bar, "x", 1, 0.0, 1.0)[0]
        ratios = Ratios(self.n, self.strong.ratio, self.weak.ratio, v, self.torsion.ratio, braced)
        used = code.interaction(bar, ratios)
        row, station = index = divmod(int(used.argmax()), used.shape[1])
        axial = self.tension if self.tension.force[index] else self.compression
        sheet.step("n", axial.record(index, "N", "N", sheet), self.n[index])
        sheet.step("mx", self.strong.record(index, "Mx", "N*m", sheet), ratios.mx[index])
        sheet.step("my", self.weak.record(index, "My", "N*m", sheet), ratios.my[index])
        if ratios.t[index] > 0.2 or bar.profile.kind == "lipped-channel":
            sheet.step("v", "the shear over its design strength", v[index])
            sheet.step("t", self.torsion.record(index, "T", "N*m", sheet), ratios.t[index])
        code.interaction(bar, Ratios(*(values[index] for values in vars(ratios).values())), sheet)
        place, clause = self.work.member.point(demand.at[station]), code.clause("interaction", bar)
        return strength("interaction", clause, used[index], 1, "", place, demand.names[row], sheet.steps)

    def _slenderness(self) -> list[Check]:
        member, p = self.work.member, self.bar.p
        lengths, swaying = self.braced[:2].max(axis=1), self.swaying * self.is_swaying * (member.role == "column")
        # The less a column carries, the longer the length at which it buckles with its frame.
        if self.compression.ratio.max() < LOADED:
            swaying = np.minimum(swaying, LONGEST_UNSURE * lengths)
        (Lx, Ly), sheet = np.maximum(lengths, swaying), Sheet()
        sheet.given("m", Lx=Lx, Ly=Ly, rx=p.rx, ry=p.ry)
        slender = sheet.step("lambda", "max(Lx/rx, Ly/ry)", float(max(Lx / p.rx, Ly / p.ry)))
        if self.compression.ratio.max() > (PUSHED if member.role == "beam" else 0.02):
            limit = SLENDEREST
        elif member.role != "beam" and not member.tension_only and self.bar.profile.kind not in ("rod", "flat"):
            limit = SLENDEREST_TIE
        else:
            return []
        if self.code.limits_slenderness:
            return [rule("slenderness", self.code.clause("slenderness"), slender, limit, "", None, sheet.steps)]
        if slender > limit:
            self.job.notes.warn(f"These are more slender than the {limit} that {self.code.title} advises.", member.id)
        return []


def _up(lengths: Array) -> Array:
    """To whole centimetres, so that members share their strengths."""
    return np.ceil(lengths * 100 - 0.02) / 100


def _gradient(at: Array, M: Array, low: Array, high: Array) -> Array:
    """Cb, for each combination and station."""
    found = np.ones(M.shape)
    for start, end in set(zip(low.tolist(), high.tolist(), strict=True)):
        inside = (low == start) & (high == end)
        place = np.interp(start + (end - start) * np.array([0.25, 0.5, 0.75]), at, np.arange(len(at)))
        before = np.minimum(place.astype(int), len(at) - 2)
        quarters = np.abs(M[:, before] * (1 - (place - before)) + M[:, before + 1] * (place - before))
        most = np.maximum(np.abs(M[:, inside]).max(axis=1), quarters.max(axis=1))
        found[:, inside] = (12.5 * most / np.maximum(2.5 * most + quarters @ [3, 4, 3], 1e-9))[:, None]
    return np.clip(np.floor(found / CB_STEP + 1e-6) * CB_STEP, 1.0, LARGEST_CB)
