"""The connections of a member, under the forces that it hands to them."""

import math
from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np
import shapely

from design.codes.steel import joints
from design.codes.steel.base import Bar, SteelCode
from design.model.checks import Check, Sheet, missing, rule, strength
from design.model.steel.profile import TUBES, outline_of
from design.model.structure import Element, Joint
from design.model.units import Array, mm
from design.steel.demand import Demand
from design.steel.job import SteelJob
from design.steel.options import Connection

NOTABLE = 0.05  # of the member's own strength: a smaller moment only turns a connection that is not meant for it
FRICTION = 0.55 * 0.75  # of steel on grout, with its φ


@dataclass
class End:
    """Where a member ends on something, or lies across it."""

    demand: Demand
    joint: Joint
    which: Literal["start", "end", "crossing"]
    forces: Array  # (combinations, 6), in the member's axes

    @property
    def place(self) -> Array:
        member = self.demand.work.member
        return member.point(min(max(self.joint.at, 0.0), member.length))

    @property
    def connection(self) -> Connection | None:
        """The last one that speaks of it. A base plate is for a foot alone."""
        given = (own for own in self.demand.work.connections[::-1] if own.end in ("both", self.which))
        return next((own for own in given if own.kind != "base-plate" or self.which == "start"), None)


def ends_of(demand: Demand) -> list[End]:
    member, found = demand.work.member, []
    part = member.id.split("#")[0]
    for end in (0, -1):
        joint = member.joints[end]
        if joint.grounded or any(other.split("#")[0] != part for other in joint.faces):
            found.append(End(demand, joint, "end" if end else "start", demand.forces[:, end]))
    for joint in (joint for joint in member.joints[1:-1] if joint.at in demand.supports):
        after = int(np.searchsorted(demand.at, joint.at))
        found.append(End(demand, joint, "crossing", demand.forces[:, after] - demand.forces[:, after - 1]))
    return found


class ConnectionVerifier:
    """Forces are along the profile's u and v."""

    def __init__(self, job: SteelJob, end: End, connection: Connection) -> None:
        work = end.demand.work
        self.job, self.end, self.given, self.work = job, end, connection, work
        self.code: SteelCode
        self.bar: Bar
        self.code, self.bar = job.clauses(work)
        self.N, self.T = end.forces[:, 0], end.forces[:, 3]
        self.V, self.M = end.forces[:, 1:3] @ work.fitted.turn.T, end.forces[:, [5, 4]] @ work.fitted.turn.T
        self.fy, self.fu = connection.fy or self.bar.fy, connection.fu or self.bar.fu

    def checks(self) -> list[Check]:
        return {"bolted": self._bolted, "welded": self._welded, "base-plate": self._base_plate}[self.given.kind]()

    def _worst(
        self, name: str, topic: str, demand: Array, capacity: Array | float, unit: str, sheet: Sheet | None = None
    ) -> Check:
        capacity = np.broadcast_to(capacity, demand.shape)
        row, steps = int((demand / np.maximum(capacity, 1e-12)).argmax()), sheet.steps if sheet else []
        clause, combination = self.code.clause(topic), self.end.demand.names[row]
        return strength(name, clause, demand[row], capacity[row], unit, self.end.place, combination, steps)

    def _design_stress(self, symbol: str, stress: float, phi: float, sheet: Sheet) -> float:
        sheet.given("Pa", **{symbol: stress})
        return float(sheet.step("f_cap", f"φ {symbol}", self.code.noted(self.code.factor(phi), sheet) * stress, "Pa"))

    def _torn(self, name: str, flow: Array, fu: float, t: float) -> Check:
        """The base metal along a weld, in shear."""
        sheet = Sheet()
        sheet.given("m", t=t)
        capacity = sheet.step("r_cap", "0.6 f_cap t", self._design_stress("fu", fu, 0.75, sheet) * 0.6 * t, "N/m")
        return self._worst(name, "plate", flow, capacity, "N/m", sheet)

    def _others(self) -> list[Element]:
        return [self.job.structure.elements[name] for name in self.end.joint.faces]

    def _bolted(self) -> list[Check]:
        """Through the web, a leg, or a tube's flattened end, on a plate that lies along v."""
        bolts, bar, code, sheet = self.given.bolts, self.bar, self.code, Sheet()
        profile, t, b = bar.profile, self.given.t or 0.0, self.given.b or 0.0
        wall = 2 * profile.tw if profile.kind in TUBES else profile.tw or profile.b
        places = np.array(list(product(np.arange(bolts.n) * bolts.spacing, np.arange(bolts.lines) * bolts.gauge)))
        places -= places.mean(axis=0)
        polar, along, across = float((places**2).sum()), np.abs(self.N), np.linalg.norm(self.V, axis=1)
        # The shear acts at the end of the member, which is this far from the middle of the bolts.
        M = np.abs(self.M[:, 1]) + across * (bolts.edge + (bolts.n - 1) * bolts.spacing / 2)
        turning = M[:, None] * np.abs(places).max(axis=0)[::-1] / polar if polar else np.zeros((len(M), 2))
        force = np.linalg.norm(np.column_stack([along, across]) / len(places) + turning, axis=1)
        checks = [self._worst("bolt shear", "bolt shear", force, bolts.shear(code, sheet), "N", sheet)]
        side = (b - (bolts.lines - 1) * bolts.gauge) / 2
        for name, thickness, fy, fu in (("plate", t, self.fy, self.fu), ("member", wall, bar.fy, bar.fu)):
            to_edge = side if name == "plate" else self._flat_side()
            pushed, pulled = (bolts.bearing(code, thickness, fu, own) for own in (False, True))
            sideways = pushed[0] * min(
                min(to_edge - bolts.hole / 2, bolts.gauge - bolts.hole if bolts.gauge else to_edge) / (2 * bolts.d), 1
            )
            each = np.where(self.N < 0, np.minimum(pulled, bolts.shear(code)).mean(), pushed.mean())
            each = np.where(force > 1.2 * along / len(places), min(pulled.min(), sideways), each)
            row, sheet = int((force / np.maximum(each, 1e-12)).argmax()), Sheet()
            bolts.bearing(code, thickness, fu, True, sheet)
            if each[row] < 0.999 * pushed[0]:
                sheet.step(
                    "R_cap", "less, for the distances to edges and holes or for the bolts' shear", each[row], "N"
                )
            checks.append(self._worst(f"bearing on the {name}", "bearing", force, each, "N", sheet))
            block = bolts.block_shear(code, thickness, fy, fu, to_edge, sheet := Sheet())
            checks.append(
                self._worst(
                    f"block shear of the {name}", "plate", np.hypot(np.minimum(self.N, 0), across), block, "N", sheet
                )
            )
        return (
            checks
            + self._sections(M, across, wall)
            + self._spacing(min(side, self._flat_side()))
            + self._bolts_left_out(polar)
        )

    def _flat_side(self) -> float:
        """From the outer line of bolts to the member's own edge."""
        profile, bolts = self.bar.profile, self.given.bolts
        width = self.bar.p.A / (2 * profile.tw) if profile.kind in TUBES else profile.h
        return (width - (bolts.lines - 1) * bolts.gauge) / 2

    def _sections(self, M: Array, across: Array, wall: float) -> list[Check]:
        bolts, bar, code, t, b = self.given.bolts, self.bar, self.code, self.given.t or 0.0, self.given.b or 0.0
        net, pulled, sheet = bolts.net_width(b), np.maximum(-self.N, 0), Sheet()
        gross = (np.abs(self.N) / (t * b) + 4 * M / (t * b**2)) ** 2 + (across / (0.6 * t * b)) ** 2
        broken = (pulled / (t * min(net, 0.85 * b)) + 4 * M / (t * b * net)) ** 2 + (across / (0.6 * t * net)) ** 2
        U = sheet.step("U", "for the lag of its unconnected parts", self.given.U or self._lag(wall))
        An = sheet.step("An", "less the holes", bar.p.A - wall * (b - net), "m2")
        bar.record(sheet, "fu")
        whole = sheet.step("N_cap", "φ fu U An", code.noted(code.factor(0.75), sheet) * bar.fu * U * An, "N")
        yielding, breaking = Sheet(), Sheet()
        for own, squares in ((yielding, gross), (breaking, broken)):
            row = int(squares.argmax())
            own.given("m", t=t, b=b, **({"bn": net} if own is breaking else {}))
            own.given("N", N=(pulled if own is breaking else np.abs(self.N))[row], V=across[row])
            own.given("N*m", M=M[row])
        yielding.step("f", "√((N/(t b) + 4 M/(t b²))² + (V/(0.6 t b))²)", np.sqrt(gross.max()), "Pa")
        breaking.step("f", "√((N/(t min(bn, 0.85 b)) + 4 M/(t b bn))² + (V/(0.6 t bn))²)", np.sqrt(broken.max()), "Pa")
        fy, fu = self._design_stress("fy", self.fy, 0.9, yielding), self._design_stress("fu", self.fu, 0.75, breaking)
        return [
            self._worst("yield of the plate", "plate", np.sqrt(gross), fy, "Pa", yielding),
            self._worst("net section of the plate", "plate", np.sqrt(broken), fu, "Pa", breaking),
            self._worst("net section of the member", "plate", pulled, whole, "N", sheet),
        ]

    def _lag(self, wall: float) -> float:
        """1 − x/L, and at least the share of the area that is connected."""
        profile, bolts = self.bar.profile, self.given.bolts
        if profile.kind in (*TUBES, "flat", "rod"):
            return 0.85 if profile.kind in TUBES else 1.0
        outline = outline_of(profile)
        half = (
            outline
            if profile.kind in ("angle", "channel", "lipped-channel")
            else outline.intersection(shapely.box(0, -9, 9, 9))
        )
        off, length = half.centroid.x - half.bounds[0], (bolts.n - 1) * bolts.spacing
        return float(min(max(1 - off / length if length else 0.0, wall * profile.h / self.bar.p.A), 1.0))

    def _spacing(self, side: float) -> list[Check]:
        bolts, clause = self.given.bolts, self.code.clause("bolt spacing")
        pitches = [pitch for pitch in (bolts.spacing * (bolts.n > 1), bolts.gauge * (bolts.lines > 1)) if pitch]
        least = 3 if joints.is_cirsoc(self.code) else 8 / 3
        checks = [rule("bolt spacing", clause, least * bolts.d - 0.1 * mm, min(pitches), "m")] if pitches else []
        return [*checks, rule("edge distance", clause, 1.25 * bolts.d, min(bolts.edge, side), "m")]

    def _bolts_left_out(self, polar: float) -> list[Check]:
        code, bar, length = self.code, self.bar, self.work.member.length
        shares = [
            np.abs(self.M[:, 0]) / code.bending(bar, "y", 1, 0.0, 1.0),
            np.abs(self.T) / code.torsion(bar, length),
        ]
        shares += [] if polar else [np.abs(self.M[:, 1]) / code.bending(bar, "x", 1, 0.0, 1.0)]
        found = []
        if np.max(shares) > NOTABLE:
            found.append(
                missing("bolts", "", "they are taken to carry a moment that they cannot; pin this end in a [[joint]]")
            )
        if bar.profile.kind == "lipped-channel" and bar.profile.tw < 4.75 * mm:
            found.append(
                missing("bearing on the member", "", "the rules for bolts in thin sheet are not covered; weld it")
            )
        return found

    def _welded(self) -> list[Check]:
        checks = self._all_round()
        members = [other for other in self._others() if other.material.kind == "steel" and other.id in self.job.works]
        on_a_tube = any(self.job.works[other.id].profile.kind in TUBES for other in members)
        bends = np.abs(self.M[:, 1]).max() > 2 * NOTABLE * self.code.bending(self.bar, "x", 1, 0.0, 1.0)
        if not self.given.stiffened and (on_a_tube or bends or np.abs(self.N).max() > 0.2 * self.bar.fy * self.bar.p.A):
            note = "the walls of what it is welded to are not checked; stiffen them, and write stiffened = true"
            checks.append(missing("local failure at the weld", "", note))
        return checks

    def _all_round(self, bears: bool = False) -> list[Check]:
        """An elastic line round its outline. Where it `bears`, compression passes by contact."""
        profile, leg, sheet = self.bar.profile, self.given.leg or 0.0, Sheet()
        ring = shapely.get_coordinates(outline_of(profile).exterior.segmentize(profile.h / 20))
        lengths, points = np.linalg.norm(np.diff(ring, axis=0), axis=1), (ring[1:] + ring[:-1]) / 2
        points = points - lengths @ points / lengths.sum()
        inertia = (points * lengths[:, None]).T @ points
        normal = self.N[:, None] / lengths.sum() + self.M @ np.linalg.solve(inertia, points.T)
        normal = np.minimum(normal, 0) if bears else normal
        # Each shear is taken by the welds that run its way.
        runs = np.abs(np.diff(ring, axis=0))
        flow = self.V[:, None] * (runs / lengths[:, None]) / (runs**2 / lengths[:, None]).sum(axis=0)
        flow = np.linalg.norm(flow, axis=2) + np.abs(self.T)[:, None] * np.linalg.norm(points, axis=1) / np.trace(
            inertia
        )
        wall = (min(profile.tw, profile.tf) or profile.b) / (1 if profile.kind in TUBES else 2)
        sheet.step("L_total", "all round", lengths.sum(), "m")
        if profile.kind == "lipped-channel":
            along = float(joints.fillet(self.code, leg, 1.0, self.given.fexx, 0.0, profile.tw, self.bar.fu, sheet)) / 2
            sheet.step("r_cap", "R_weld/(2 L)", along, "N/m")
        else:
            along = float(joints.fillet(self.code, leg, 100 * leg, self.given.fexx, 0.0, None, 0.0, sheet)) / (
                100 * leg
            )
            sheet.step("r_cap", "R_weld/L", along, "N/m")
        checks = [self._worst("weld", "weld", np.hypot(normal, flow).max(axis=1), along, "N/m", sheet)]
        checks.append(self._torn("metal beside the weld", flow.max(axis=1), self.bar.fu, wall))
        if self.given.t:
            checks.append(self._torn("plate under the weld", np.hypot(normal, flow).max(axis=1), self.fu, self.given.t))
        least = joints.least_leg(min(self.given.t or math.inf, max(profile.tw, profile.tf) or profile.b))
        return [*checks, rule("weld size", self.code.clause("weld size"), least, leg, "m")]

    def _base_plate(self) -> list[Check]:
        """On an even block of pressure that is centred on the resultant."""
        code, profile, sheet = self.code, self.bar.profile, Sheet()
        h, b, t = self.given.h or 0.0, self.given.b or 0.0, self.given.t or 0.0
        under = [other.material.fc for other in self._others() if other.material.kind == "concrete"]
        fc = sheet.step("f'c", "of what it stands on", min(under, default=self.job.fc), "Pa")
        stress, N = joints.bearing_stress(code, fc, 1.0, sheet), np.maximum(self.N, 1.0)
        area = np.maximum(np.array([b, h]) - 2 * np.abs(self.M) / N[:, None], 0).prod(axis=1)
        centred = np.abs(self.M).max(axis=1) < 0.01 * N * min(b, h)
        lifts = (self.N < 0) | (~centred & (area * stress < N) & (b * h * stress >= N))
        pressure = np.where(lifts, stress, N / np.maximum(area, 1e-9))
        overhang = joints.plate_overhang(profile, h, b, pressure / stress)
        bent = (joints.plate_thickness(code, overhang, pressure * ~lifts, self.fy) / t) ** 2
        row, plate = int(bent.argmax()), Sheet()
        joints.plate_thickness(code, overhang[row], (pressure * ~lifts)[row], self.fy, plate)
        plate.given("m", t=t)
        plate.step("ratio", "(t_req/t)²", bent[row])
        checks = [
            rule("size of the plate", "", max(profile.h - h, profile.b - b, 0), 0, "m"),
            self._worst("bearing on the concrete", "base plate", pressure * ~lifts, stress, "Pa", sheet),
            self._worst("base plate", "base plate", bent, 1, "", plate),
        ]
        shear = np.linalg.norm(self.V, axis=1)
        loose = np.where(shear > FRICTION * np.maximum(self.N, 0), shear, 0).max()
        if lifts.any() or loose:
            pull = (np.maximum(np.abs(self.M) @ [1 / (0.8 * b), 1 / (0.8 * h)] - self.N / 2, -self.N) * lifts).max()
            note = f"they take about {max(pull, 0) / 1e3:.3g} kN of tension and {loose / 1e3:.3g} kN of shear"
            checks.append(missing("anchors", "", f"they, and the plate under their pull, are not checked; {note}"))
        return checks + self._all_round(bears=True)
