"""Hold the submitted files against the rules, and let the outcome weigh on the verdict."""

from collections.abc import Mapping
from pathlib import Path

import ifcopenshell
from ifcopenshell import entity_instance as Entity

from ifc_bridge.read.geometry import tessellate
from ifc_bridge.results import CheckResult, Note, Results, RuleFailure, RuleResult
from ifc_bridge.rules.reading import BOUNDS, LENGTHS, Rule

TESTED = {"enumeration", "pattern", *BOUNDS, *LENGTHS}  # ifctester passes over any other restriction
MOST_BOXES = 500  # of each rule, in each file


def judge(rules: list[Rule], files: Mapping[Path, ifcopenshell.file]) -> list[RuleResult]:
    """The files are one model: what a rule demands may be in any of them, and what it forbids in none."""
    return [_judged(rule, files) for rule in rules]


def _judged(rule: Rule, files: Mapping[Path, ifcopenshell.file]) -> RuleResult:
    own = rule.specification
    texts = {key: " ".join((getattr(own, key) or "").split()) for key in ("name", "description", "instructions")}
    hints = (" ".join((getattr(facet, "instructions", None) or "").split()) for facet in own.requirements)
    texts["instructions"] = texts["instructions"] or " ".join(dict.fromkeys(filter(None, hints)))
    result = RuleResult.model_validate(
        texts | {"id": rule.id, "source": rule.source, "status": "not-checked", "applicable": 0}
    )
    if not own.applicability:
        result.note = "it does not say what it applies to"
    elif untested := sorted({key for restriction in rule.restrictions for key in restriction.options} - TESTED):
        result.note = f"ifctester cannot test '{untested[0]}'"
    elif not _apply(rule, files, result):
        result.note = "ifctester cannot test it on this model"
    elif result.failures:
        result.status, result.note = "fail", f"it is broken by {len(result.failures)} of {result.applicable}"
    elif own.maxOccurs == 0:
        result.status, result.note = "pass", "the model holds nothing that it forbids"
    elif result.applicable < own.minOccurs:
        result.status, result.note = "fail", "the model lacks what it demands"
    elif not result.applicable:
        result.status, result.note = "not-applicable", "it applies to nothing in the model, and so proves nothing"
    elif not own.requirements and not own.minOccurs:
        result.status, result.note = "not-applicable", "it demands nothing, and so proves nothing"
    else:
        result.status = "pass"
    return result


def _apply(rule: Rule, files: Mapping[Path, ifcopenshell.file], result: RuleResult) -> bool:
    from ifc_bridge.rules.facets import Facets

    own, forbidden = rule.specification, ["the rule forbids it"] * (rule.specification.maxOccurs == 0)
    is_whole = True
    for path, file in files.items():
        facets = Facets(file)
        try:
            chosen = facets.selected(own.applicability)
            faults = {e: forbidden or [text for f in own.requirements if (text := facets.fault(f, e))] for e in chosen}
        except Exception:  # ifctester meets an odd model with any error at all, assertions included
            is_whole = False
            continue
        result.applicable += len(chosen)
        result.failures += _failures(file, path, {entity: texts for entity, texts in faults.items() if texts})
    return is_whole or bool(result.failures)


def _failures(file: ifcopenshell.file, path: Path, faults: dict[Entity, list[str]]) -> list[RuleFailure]:
    drawn = [entity for entity in faults if entity.is_a("IfcProduct") and entity.Representation][:MOST_BOXES]
    meshes = tessellate(file, drawn)[0] if drawn else {}
    boxes = {
        n: (points.min(axis=0).round(3).tolist(), points.max(axis=0).round(3).tolist())
        for n, (points, _) in meshes.items()
    }
    return [
        RuleFailure(
            file=path.name,
            guid=getattr(entity, "GlobalId", None) or "",
            name=str(getattr(entity, "Name", None) or ""),
            ifc_class=entity.is_a(),
            reasons=reasons,
            box=boxes.get(entity.id()),
        )
        for entity, reasons in faults.items()
    ]


def with_rules(results: Results, rules: list[RuleResult]) -> Results:
    """A rule can take a pass away, and never gives one."""
    results.rules = rules
    for rule in rules:
        name = f"rule '{rule.name}'"
        if rule.status == "not-applicable":
            results.warnings.append(Note(text=f"The rule '{rule.name}': {rule.note}.", elements=[]))
        elif rule.status != "pass":
            results.checks.append(
                CheckResult(name=name, code="ids", clause=rule.source, status=rule.status, note=rule.note)
            )
            results.verdict = "fail" if "fail" in (rule.status, results.verdict) else "incomplete"
    return results
