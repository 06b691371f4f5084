"""Design one line of beams: draw bars, verify them, and add steel where they fall short."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from design.codes.cases import BentSection
from design.concrete.beam import sides, stirrups
from design.concrete.beam.bars import Face
from design.concrete.beam.crowd import Crowd
from design.concrete.beam.ends import Ends
from design.concrete.beam.estimate import cure, steel_needed
from design.concrete.beam.hinges import hinge_spacing, reversal_steel
from design.concrete.beam.lines import Line
from design.concrete.beam.redistribution import redistributed
from design.concrete.beam.spans import SHORTEST_HOOK
from design.concrete.beam.torque import cracking_limited
from design.concrete.beam.verify import BeamVerifier
from design.concrete.beam.wings import wing_load
from design.concrete.cover import covered
from design.concrete.job import Job, Outcome
from design.concrete.seismic.system import frame_rules
from design.model.bars import BarSet, bar_area, written
from design.model.checks import overall
from design.model.units import Array, mm

NO_ROOM = "it would need a support that goes on for 20 cm past its face, over the beam's whole depth"
CROWDED = "its section would do, but its bars cannot be anchored or spaced: it needs wider supports or more depth"
ROUNDS = 10
DRAWN_BACK = 0.035
NEAR_MISS = 1.5  # under this utilisation other bars may save a beam, whatever the estimate of its section says
CARES = (0.1, 0.01, 0.003)  # the weights of a clash against depth and width, for a beam that would fail
THICKEST_STIRRUP = 12 * mm
EASY_SPACING = 0.1
NARROWEST_HOOP = 0.11  # of the inner ones, between their legs


def design_line(job: Job, line: Line, persistent: bool = True) -> dict[str, Outcome]:
    """Bars that come out of a skew or notched support are drawn back."""
    crowd, back = Crowd.around(job, line), np.zeros(2)
    for _ in range(4):
        found = _design(job, line, {sign: Ends(job, line, sign, back) for sign in (-1, 1)}, crowd, persistent)
        if not (bare := _bare_ends(job, line, found)).any():
            break
        back = back + DRAWN_BACK * bare
    return found


def _bare_ends(job: Job, line: Line, outcomes: dict[str, Outcome]) -> Array:
    """For each end of the line, whether a bar lacks its cover beyond it."""
    points = [np.zeros((0, 3))]
    for demand in line.demands:
        for bars in (own for own in outcomes[demand.beam.id].bars if own.use == "main"):
            tips = (np.vstack(bars.path) + bars.offsets[:, None]).reshape(-1, 3)
            points.append(
                tips[~covered(job.concrete, tips, demand.element.axes, line.material.cover + bars.diameter / 2)]
            )
    x = line.axis.local(np.vstack(points))[:, 0]
    return np.array([(x < line.at.min()).any(), (x > line.at.max()).any()])


def _design(job: Job, line: Line, ends: dict[int, Ends], crowd: Crowd, persistent: bool) -> dict[str, Outcome]:
    """The economies are given up one by one, for as long as a beam fails that its section could save.

    Only if it is `persistent` do its bars run through others to save it.
    """
    if (lowered := redistributed(job, line)) and not _failing(found := Cage(job, lowered, ends, crowd).outcomes()):
        text = (
            "Hogging moments over inner supports are redistributed, as [beams] asks. Columns keep their elastic forces."
        )
        job.notes.assume(text, *(demand.beam.id for demand in lowered.demands if demand.relief.any()))
        return found
    best = Cage(job, line, ends, crowd).outcomes()
    cures = {demand.beam.id: cure(job, demand) for demand in line.demands if demand.beam.id in _failing(best)}
    hopeful = any(not cures[name] or _utilisation(best[name]) < NEAR_MISS for name in _failing(best))
    lavish = partial(Cage, job, ends=ends, crowd=crowd, thrifty=False)
    if hopeful:
        best = _better(best, lavish(line).outcomes())
    if _failing(best) and (relieved := untwisted(job, line, _failing(best))):
        best = _better(best, Cage(job, relieved, ends, crowd).outcomes())
        best = _better(best, lavish(relieved).outcomes()) if hopeful and _failing(best) else best
    if hopeful and persistent and _failing(best):
        best = _saved(best, lambda care: lavish(line, care=care).outcomes())
    room = np.min([np.maximum(own.hooked, own.straight) for own in ends.values()], axis=0)
    cramped = {line.demands[-end].beam.id for end in (0, 1) if room[end] < SHORTEST_HOOK - 5 * mm}
    for name in _failing(best):
        best[name].cure = NO_ROOM if name in cramped else cures[name] or CROWDED
    return best


def untwisted(job: Job, line: Line, names: set[str]) -> Line | None:
    """With the compatibility torsion of some beams cut down to what cracks them. None if none of them has any."""
    demands = []
    for own in line.demands:
        torque = own.torque
        if own.beam.id in names:
            torque = cracking_limited(job, own.beam, own.spans, own.at, own.forces, torque)
        demands.append(replace(own, torque=torque, shed=float((own.torque - torque).max())))
    return Line(demands, line.ways) if any(own.shed for own in demands) else None


def _better(best: dict[str, Outcome], found: dict[str, Outcome]) -> dict[str, Outcome]:
    return found if _failing(found) < _failing(best) else best


def _saved(best: dict[str, Outcome], design: Callable[[float], dict[str, Outcome]]) -> dict[str, Outcome]:
    """With the most care that saves as many beams as no care does."""
    if not _failing(careless := design(0.0)) < _failing(best):
        return best
    return next((found for found in map(design, CARES) if _failing(found) <= _failing(careless)), careless)


def _utilisation(outcome: Outcome) -> float:
    return max(check.utilisation or 0.0 for check in outcome.checks if check.status == "fail")


def _failing(outcomes: dict[str, Outcome]) -> set[str]:
    return {name for name, outcome in outcomes.items() if overall(outcome.checks) == "fail"}


class Cage:
    """Bars are drawn in the line's own coordinates, and verified where they will be."""

    def __init__(
        self, job: Job, line: Line, ends: dict[int, Ends], crowd: Crowd, care: float = 1.0, thrifty: bool = True
    ) -> None:
        """Unless it is `thrifty`, no bar is cut short and the stirrups keep their width."""
        self.job, self.code, self.line, self.ends, self.crowd = job, job.code, line, ends, crowd
        self.care, self.thrifty = care, thrifty
        self.in_spans = crowd.in_spans(line.spans)
        self.d = d = max(line.h - line.material.cover - 18 * mm, 0.6 * line.h)
        self.minimum = job.code.beam_minimum(
            BentSection(line.b, line.h, d, line.h - d, line.material.fc, line.material.fy)
        )
        self.needed = {sign: np.concatenate([steel_needed(job, own, sign, d) for own in line.demands]) for sign in ends}

    def outcomes(self) -> dict[str, Outcome]:
        line, options = self.line, self._stirrup_options()
        bare = [BeamVerifier(self.job, demand, []) for demand in line.demands]
        for verifier in bare:
            verifier.truss.web = replace(verifier.truss.web, d=np.array(self.d), pulled=self.minimum)
            verifier.truss.least = verifier.struts.web_steel
        choice = next((own for own in options if self._is_easy(bare, *own)), options[-1])
        least = choice
        for bar, legs in options[options.index(choice) :]:
            if legs < least[1] or (bar < least[0] and legs == least[1]):
                continue
            main, section, verifiers = self._chords(bar, legs)
            legs = 1 if section[0].shape == "cross-tie" else legs
            placed = line.axis.placed(main)
            allowed, easier = (self._allowed(verifiers, placed, size, legs) for size in (bar, 2 * bar))
            wide = any(own.cuts.leg_gap() > self.code.leg_spacing(own.truss.web.d.min()) for own in verifiers)
            if (allowed >= np.minimum(easier, 0.07)).all() and not (
                wide and legs < options[-1][1] and self._sheared(verifiers)
            ):
                break
            least = (0.0, legs + 1) if wide and legs < options[-1][1] else (bar, legs)
        bar = section[0].diameter
        wings = sides.wing_hoops(self.job, line, bar, self.in_spans.plus_runs(main, 0.0))
        local = main + self._corbel_hoops(verifiers, section[0], main) + sides.wing_bars(self.job, line, wings)
        crowd = self.crowd.plus(local)
        local += stirrups.along(self.job, line, section + wings, np.minimum(allowed, self._wing_spacing(bar)), crowd)
        bars = line.axis.placed(local)
        return {
            demand.beam.id: Outcome(
                BeamVerifier(self.job, demand, bars).checks(),
                [own for own in bars if own.host == demand.beam.id],
                _summary(local, low, high),
            )
            for demand, low, high in zip(line.demands, line.starts, line.stops, strict=True)
        }

    def _allowed(self, verifiers: list[BeamVerifier], bars: list[BarSet], bar: float, legs: int) -> Array:
        return np.concatenate(
            [
                np.minimum(own.allowed_spacing(bar, legs), hinge_spacing(self.job, own, bars, bar, legs))
                for own in verifiers
            ]
        )

    def _stirrup_options(self) -> list[tuple[float, int]]:
        """Diameters and numbers of legs, in the order in which they are tried."""
        width = np.ptp(self.line.box[:, 0])
        sizes = [size for size in self.code.diameters if size <= THICKEST_STIRRUP + 1e-9]
        sizes = [size for size in sizes if 2 * self.code.bend_radius(size, stirrup=True) + size <= width] or sizes[:1]
        counts = [2, *([3] if width > 0.19 else []), *range(4, int(width / NARROWEST_HOOP) + 2, 2)]
        enough = (legs for legs in counts if width / (legs - 1) <= max(0.9 * self.code.leg_spacing(self.d), 0.3))
        first = counts.index(next(enough, counts[-1]))
        if (rules := frame_rules(self.job)) and rules.special:  # every other bar in a hinge needs a leg
            first = min(max(first, 1), len(counts) - 1)
        return [(size, legs) for n, legs in enumerate(counts[first : first + 3]) for size in sizes[min(n, 1) :]]

    @staticmethod
    def _is_easy(verifiers: list[BeamVerifier], bar: float, legs: int) -> bool:
        """Whether strength lets the stirrups be 10 cm apart, or as far apart as the other rules do."""
        spacings = ((own.truss.allowed_spacing(bar, legs), own.truss.allowed_spacing(1.0, legs)) for own in verifiers)
        return all((found >= np.minimum(EASY_SPACING, limit)).all() for found, limit in spacings)

    def _sheared(self, verifiers: list[BeamVerifier]) -> bool:
        return any(
            (self.code.shear_without_stirrups(own.truss.web.section) < own.truss.web.V).any() for own in verifiers
        )

    def _chords(self, bar: float, legs: int) -> tuple[list[BarSet], list[BarSet], list[BeamVerifier]]:
        """The longitudinal bars, the stirrups of one section, and the verifiers that hold both."""
        job, line, needed = self.job, self.line, self.needed
        limits = stirrups.clear_box(line, bar, self.in_spans) if self.care else line.box + stirrups.INWARD * bar / 2
        inner = limits + stirrups.INWARD * bar / 2
        faces = {sign: Face(job, self.ends[sign], inner, bar, legs, self.crowd, self.care) for sign in needed}
        flanges = (own.beam.flange for own in line.demands if own.hung.any())
        hanging = any(flange is not None and (flange.lift < -0.01).any() for flange in flanges)
        legs = 1 if any(face.is_single for face in faces.values()) else legs
        verifiers, drawn = [BeamVerifier(job, demand, []) for demand in line.demands], list[list[float]]()
        for _ in range(ROUNDS):
            top = faces[1].bars(needed[1], self.minimum, [], self.thrifty)
            bottom = faces[-1].bars(needed[-1], self.minimum, top, self.thrifty)
            if faces[1].stuck or faces[-1].stuck:
                top = faces[1].eased(bottom)
                bottom = faces[-1].eased(top)
            main = top + bottom
            section = stirrups.hoops(self.code, limits, bar, legs, main, self.in_spans, not self.thrifty, hanging)
            main += self._side_bars(verifiers, section[0], main)
            middles = np.outer([(low + high) / 2 for low, high in zip(line.starts, line.stops, strict=True)], [1, 0, 0])
            placed = line.axis.placed(main + [replace(own, offsets=middles[:1]) for own in section])
            verifiers, enough = [BeamVerifier(job, demand, placed) for demand in line.demands], True
            # Bending in plan under the pull of torsion is far more out than the steel that cures it.
            sideways = np.concatenate([own.bending.sideways.max(axis=0) for own in verifiers])
            most = np.where((sideways > 0.2) & (len(drawn) < 5), 1.03, 1.4)
            for sign in faces:
                shortfall = np.concatenate([verifier.shortfall(sign) for verifier in verifiers])
                raised = np.maximum(needed[sign], faces[sign].given * np.minimum(shortfall, most)) * 1.02
                needed[sign] = np.where(shortfall > 1, np.minimum(raised, 0.04 * line.b * line.h), needed[sign])
                enough &= bool((shortfall <= 1).all())
            areas = {sign: np.concatenate([own.layers[sign].drawn for own in verifiers]) for sign in faces}
            for sign, least in reversal_steel(job, line, areas, self.d).items():
                needed[sign] = np.maximum(needed[sign], least)
                enough &= bool((areas[sign] >= least).all())
            drawn.append([own.mass for own in main])
            if enough or drawn.count(drawn[-1]) > 2:
                break
        return main, section, verifiers

    def _side_bars(self, verifiers: list[BeamVerifier], hoop: BarSet, main: list[BarSet]) -> list[BarSet]:
        widest = np.concatenate([np.min(list(own.side_spacing().values()), axis=0) for own in verifiers])
        if np.isinf(widest).all():
            return []
        area = np.concatenate([own.struts.web_steel for own in verifiers])
        bar = self.code.thinnest_torsion_bar if any(own.truss.twisted.any() for own in verifiers) else 8 * mm
        tighter = min(self.ends.values(), key=lambda ends: ends.hooked.sum())
        return sides.side_bars(self.job, self.line, tighter, hoop, main, self.crowd, widest, area, bar)

    def _corbel_hoops(self, verifiers: list[BeamVerifier], hoop: BarSet, main: list[BarSet]) -> list[BarSet]:
        found = []
        for number, verifier in enumerate(verifiers):
            for own in verifier.struts.brackets:
                low, high = sorted(self.line.along(number, np.array([own.deep.low, own.deep.high])))
                area = float(np.max(self.code.corbel_hoops(own.corbel)))
                found += sides.corbel_hoops(
                    self.job, self.line, self.ends[1], (low, high), hoop, main, self.crowd, area, own.corbel.d
                )
        return found

    def _wing_spacing(self, bar: float) -> float:
        material, spacing = self.line.material, np.inf
        for demand, wing in ((own, box) for own in self.line.demands for box in own.profile.wings):
            h = np.ptp(wing[:, 1])
            d = h - material.cover - bar / 2 if h - 2 * material.cover - bar >= sides.THINNEST_HOOP else h / 2
            steel = self.code.flexure_steel(
                BentSection(1.0, h, d, d / 2, material.fc, material.fy), wing_load(demand, wing)[1], 0.0
            )
            spacing = min(spacing, 0.97 * bar_area(bar) / max(float(steel[0]), 1e-9))
        return spacing


def _summary(bars: list[BarSet], low: float, high: float) -> list[str]:
    words, counts = [], Counter[tuple[str, float, float, float]]()
    for own in bars:
        x: Array = own.corners[:, 0] + own.offsets[:, :1]
        if " at " in own.label and low <= x.mean() <= high:
            kind, spacing = own.label.removesuffix(" cm").split(" at ")
            words.append(f"{kind} {written(own.diameter, spacing=float(spacing) / 100)}")
        elif " at " not in own.label and min(x.max(), high) - max(x.min(), low) > 0.1:
            # Bars whose ends are staggered are still one group.
            key = own.label, own.diameter, float(x.min()), float(x.max())
            alike = (k for k in counts if k[:2] == key[:2] and max(abs(k[2] - key[2]), abs(k[3] - key[3])) < 0.2)
            counts[next(alike, key)] += own.count
    return list(dict.fromkeys([f"{label} {written(bar, count)}" for (label, bar, *_), count in counts.items()] + words))
