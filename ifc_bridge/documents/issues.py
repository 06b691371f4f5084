"""The topics of issues.bcf: what fails or was not checked, each with a view of it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from textwrap import shorten

import numpy as np

from design.model.units import Array
from ifc_bridge.documents.cures import cures_of
from ifc_bridge.documents.dossier import Dossier
from ifc_bridge.documents.figures.sights import FIELD_OF_VIEW, Camera, Surroundings, block
from ifc_bridge.documents.figures.snapshots import Photographer
from ifc_bridge.documents.language import plain
from ifc_bridge.documents.report.basis import code_title
from ifc_bridge.documents.report.checks import sides_of
from ifc_bridge.exchange.bcf import Topic, Viewpoint
from ifc_bridge.exchange.bodies import Body
from ifc_bridge.palette import shade_of
from ifc_bridge.results import CheckResult, ElementResult, RuleFailure, RuleResult

BARS_OUTSIDE, DOUBT = "bars outside the concrete", "model"  # names of checks
WIDTH, SMALL_WIDTH, MANY_TOPICS = 560, 320, 250  # of a snapshot, in pixels
MOST_VIEWS, MOST_LISTED, LONGEST_NAME = 12, 50, 80  # in one topic
SPOT, CROSS, AROUND_A_SPOT = 0.05, 0.4, 1.5  # m, from its centre: a place's block, its marker, and its view


@dataclass
class Subject:
    """Something that a topic is about."""

    guids: list[str]
    corners: Array | None = None  # of its triangles, where it can be drawn
    body: Body | None = None
    marks: list[Array] = field(default_factory=list)  # the places at which it fails
    is_space: bool = False


class Issues:
    def __init__(self, dossier: Dossier, bodies: Sequence[Body]) -> None:
        self._dossier, self._say, results = dossier, dossier.say, dossier.results
        self._bodies = {body.result.id: body for body in bodies}
        self._by_guid = {body.result.guid: body for body in reversed(bodies)}
        self._checks = [check for check in results.checks if check.status != "pass" and check.code != "ids"]
        self._rules = [rule for rule in results.rules if rule.status in ("fail", "not-checked")]
        self._elements = [body for body in bodies if body.result.status in ("fail", "not-checked")]
        self._surroundings = Surroundings(bodies, dossier.structure.plan_axes)
        self._photographer = Photographer(
            self._surroundings, SMALL_WIDTH if len(self._elements) > MANY_TOPICS else WIDTH
        )

    def topics(self) -> list[Topic]:
        """Failures first. The viewpoints are drawn as they are read."""
        topics = [*map(self._of_check, self._checks), *map(self._of_rule, self._rules)]
        topics += map(self._of_element, sorted(self._elements, key=lambda body: _urgency(body.result), reverse=True))
        return sorted(topics, key=lambda topic: topic.kind != "Error")

    def _of_element(self, body: Body) -> Topic:
        say, result = self._say, body.result
        failing = [check for check in result.checks if check.status == "fail"]
        failing.sort(key=lambda check: check.name != result.governing_check)
        missing = [check for check in result.checks if check.status == "not-checked"]
        name, role = plain(result.name).strip(), say.role(result.role)
        called = result.tag if result.tag.lower().startswith(role.split()[0].lower()) else f"{role} {result.tag}"
        facts = [called, name * (name != result.tag), say.told(result.section or "")]
        lines = [", ".join(filter(None, [*facts, plain(result.storey)])) + ".", *map(self._line, failing + missing)]
        if not failing and not missing:
            lines.append(_sentence(say.noted(result.reason or "")))
        if result.reinforcement:
            lines.append(f"{say('Bars', 'Armadura')}: {say.told(result.reinforcement)}.")
        if result.needed:
            lines.append(f"{say('Steel that it would need', 'Armadura que necesitaría')}: {say.told(result.needed)}.")
        if cures := cures_of(result, say, self._dossier.results.command == "check"):
            lines.append(f"{say('Cure', 'Solución')}: {'; '.join(cures)}.")
        title = f"{called}: {say.status(result.status)}"
        if first := next(iter(failing + missing), None):
            title += f", {say.told(first.name)}" + self._ratio(first)
        subject = self._subject(body)
        subject.marks = [self._local(check.location) for check in failing[:1] if check.location is not None]
        labels = [role, plain(result.storey).strip()]
        topic = self._topic(f"element {result.id}", result.status, title, lines, labels, [subject])
        return replace(topic, is_local=False)

    def _of_check(self, check: CheckResult) -> Topic:
        say, results = self._say, self._dossier.results
        named = (own for note in results.warnings if note.text == check.note for own in note.elements)
        subjects = [self._subject(self._bodies[own]) for own in named]
        if check.name == BARS_OUTSIDE and results.bars_read:
            subjects = [Subject(results.bars_read.outside_ids)]
        if check.location is not None:
            spot = self._local(check.location)
            subjects.append(Subject([], block(spot + np.array([[-SPOT], [SPOT]])), marks=[spot]))
        key, title = f"check {check.name}", f"{say.opening(check.name)}: {say.status(check.status)}{self._ratio(check)}"
        if check.name == DOUBT or sum(own.name == check.name for own in results.checks) > 1:
            # Only its note tells it from the others, and the figures in that change from run to run.
            key += " " + re.sub(r"[\d.]+", "", check.note)
            title += f", {shorten(say.told(check.note), LONGEST_NAME, placeholder='…')}" * bool(check.note)
        return self._topic(
            key, check.status, title, [self._line(check)], [say("Whole model", "Modelo completo")], subjects
        )

    def _of_rule(self, rule: RuleResult) -> Topic:
        say, failures = self._say, rule.failures
        lines = [f"{plain(rule.name)} ({plain(rule.source)}).", plain(rule.description), _sentence(say.told(rule.note))]
        for own in failures[:MOST_LISTED]:
            label = plain(" ".join(filter(None, (own.ifc_class, own.name, f"({own.guid})" * bool(own.guid)))))
            lines.append(f"- {label}: {'; '.join(map(say.told, own.reasons))}")
        if (left := len(failures) - MOST_LISTED) > 0:
            lines.append(
                say(f"And {left} more, which results.json lists.", f"Y {left} más, que figuran en results.json.")
            )
        if rule.instructions:
            lines.append(f"{say('Cure', 'Solución')}: {plain(rule.instructions)}")
        title = f"{plain(rule.name)[:LONGEST_NAME]}: {say.status(rule.status)}"
        return self._topic(f"rule {rule.id}", rule.status, title, lines, ["IDS"], list(map(self._culprit, failures)))

    def _topic(
        self, key: str, status: str, title: str, lines: list[str], labels: list[str], subjects: list[Subject]
    ) -> Topic:
        kind, priority = ("Error", "High") if status == "fail" else ("Warning", "Normal")
        description, labels = "\n".join(filter(None, lines)), list(filter(None, labels))
        return Topic(key, title, description, kind, priority, labels, self._viewpoints(subjects, status))

    def _line(self, check: CheckResult) -> str:
        say = self._say
        clause = " ".join(filter(None, (code_title(check.code), say.told(check.clause))))
        parts = [f"{say.opening(check.name)}{f' ({clause})' * bool(clause)}: {say.status(check.status)}"]
        if check.demand is not None and check.capacity is not None:
            demand, capacity = sides_of(check, say)
            parts.append(
                f"{say('demand', 'demanda')} {demand}, {say('capacity', 'capacidad')} {capacity}{self._ratio(check)}"
            )
        parts += [say.case(check.combination), say.noted(check.note)]
        if check.location is not None:
            parts.append(f"{say('at', 'en')} ({'; '.join(say.number(own, 2) for own in check.location)}) m")
        return "; ".join(filter(None, parts)).rstrip(".") + "."

    def _ratio(self, check: CheckResult) -> str:
        return f" ({self._say.ratio(check.utilisation)})" * (check.utilisation is not None)

    def _subject(self, body: Body) -> Subject:
        return Subject(body.guids, body.corners if len(body.triangles) else None, body)

    def _culprit(self, failure: RuleFailure) -> Subject:
        if failure.guid in self._by_guid:
            return self._subject(self._by_guid[failure.guid])
        corners = None if failure.box is None else block(self._local(failure.box))
        return Subject([failure.guid], corners, is_space=failure.ifc_class == "IfcSpace")

    def _local(self, world: Sequence) -> Array:
        return np.asarray(np.array(world) - self._dossier.origin)

    def _viewpoints(self, subjects: list[Subject], status: str) -> Iterator[Viewpoint]:
        """One of them all, and then one of each."""
        yield self._viewpoint(subjects, status)
        drawn = [subject for subject in subjects if subject.corners is not None]
        for subject in drawn[:MOST_VIEWS] if len(drawn) > 1 else ():
            yield self._viewpoint([subject], status)

    def _viewpoint(self, subjects: list[Subject], status: str) -> Viewpoint:
        shade, selected = shade_of(status, None), [guid for subject in subjects for guid in subject.guids]
        shapes = [subject.corners for subject in subjects if subject.corners is not None]
        if not shapes:
            view = self._through(self._surroundings.overview, self._photographer.overview)
        else:
            marks = [mark for subject in subjects for mark in subject.marks]
            is_spot = any(subject.marks and subject.body is None for subject in subjects)
            own = {subject.body for subject in subjects if subject.body}
            sight = self._surroundings.sight_of(shapes, own, AROUND_A_SPOT * is_spot)
            view = self._through(sight.camera, self._photographer.snapshot(sight, shapes, shade, marks))
            # Doors, ceilings and the terrain are not ours to know, so that only a list of what shows is safe.
            view.visible = [*selected, *(guid for body in sight.around for guid in body.guids)]
            view.visible += [guid for subject in subjects if subject.body for guid in subject.body.bars]
            view.lines = [mark + self._dossier.origin + [-arm, arm] for mark in marks for arm in CROSS * np.eye(3)]
        view.selected, view.colour = selected, shade.colour
        view.shows_spaces = any(subject.is_space for subject in subjects)
        return view

    def _through(self, camera: Camera, snapshot: bytes) -> Viewpoint:
        return Viewpoint(camera.eye + self._dossier.origin, camera.axes[2], camera.axes[1], FIELD_OF_VIEW, snapshot)


def _urgency(result: ElementResult) -> float:
    return 0.0 if result.status != "fail" else np.inf if result.utilisation is None else result.utilisation


def _sentence(text: str) -> str:
    return (text[:1].upper() + text[1:].rstrip(".") + ".") * bool(text)
