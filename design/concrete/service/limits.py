"""What an element's environment allows."""

from collections.abc import Iterable

from design.codes import ConcreteCode
from design.codes.service import Environment
from design.concrete.job import Job
from design.model.bars import BarSet
from design.model.checks import Check, rule
from design.model.errors import InputError
from design.model.structure import Element, Member
from design.model.units import mm

USUAL_CRACK = 0.3 * mm
THIN_BAR, THINNEST_STIRRUP = 16.5 * mm, 6 * mm


def environment_named(code: ConcreteCode, name: str) -> Environment:
    for known, environment in code.environments.items():
        if known.lower() == name.strip().lower():
            return environment
    raise InputError(f"exposure: {code.title} has no class {name!r} here; use one of: {', '.join(code.environments)}")


def exposure_of(job: Job, element: Element) -> str | None:
    own = job.options.exposure.get(element.id)
    return own.name if own else job.options.service.exposure


def crack_limit(job: Job, element: Element) -> float:
    name = exposure_of(job, element)
    by_class = USUAL_CRACK if name is None else environment_named(job.code, name).crack
    given = job.options.service.crack_limit
    # The general limit does not loosen that of a class which was given for this element.
    return by_class if given is None else min(given, by_class) if element.id in job.options.exposure else given


def exposure_cover(job: Job, element: Element, bars: Iterable[BarSet]) -> float:
    if (name := exposure_of(job, element)) is None:
        return 0.0
    asked, is_thick = environment_named(job.code, name), any(own.diameter > THIN_BAR for own in bars)
    return max(asked.cover, is_thick * (asked.thick_cover - THINNEST_STIRRUP * isinstance(element, Member)))


def exposure_checks(job: Job, element: Element, bars: list[BarSet]) -> list[Check]:
    if (name := exposure_of(job, element)) is None:
        return []
    code, material, asked = job.code, element.material, environment_named(job.code, name)
    cover = max(exposure_cover(job, element, bars), code.least_cover(element.role))
    checks = [
        rule("cover for exposure", code.clause("cover for exposure"), cover, material.cover, "m"),
        rule("strength for exposure", code.clause("strength for exposure"), asked.fc, material.fc, "Pa"),
    ]
    for check in checks:
        check.note = f"class {name}"
    job.notes.assume("The mix (cement, water ratio, air) suits the class of exposure; it is not checked.", element.id)
    return checks
