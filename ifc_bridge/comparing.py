"""One model under several design codes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from design.actions.rules import CONCRETE_RULES, STEEL_RULES
from design.model.errors import InputError
from ifc_bridge import delivery, pipeline
from ifc_bridge.documenting import cover_of
from ifc_bridge.documents.comparison import comparison_files
from ifc_bridge.intake import Request
from ifc_bridge.project import with_codes
from ifc_bridge.results import Comparison, Results, Variant
from ifc_bridge.write.folder import OutputFolder

FILES = ["comparison.json", "comparison.html", "comparison.pdf"]


def compare(request: Request, path: Path, files: list[str]) -> Comparison:
    """`files` are those of each code's own folder. Every code's input is vetted before any is designed."""
    compared, common = _codes(request.codes)
    folder = OutputFolder(path, request.model, FILES)
    folders = {code: OutputFolder(path / code, request.model, files) for code in compared}
    runs = {code: pipeline.prepare(replace(request, codes=[*common, code]), designing=True) for code in compared}
    changes: dict[str, float | None] = {}
    cover, results = cover_of(runs[compared[0]]), {}
    for code in compared:
        run = runs.pop(code)
        pipeline.analyse(run)
        pipeline.design(run)
        results[code], changes[code] = delivery.write(run, folders[code]), run.steel_change
    lacking = {name for own in results.values() if own.quantities for name in own.quantities.without_bars}
    budget = results[compared[0]].budget
    comparison = Comparison(
        currency=budget.currency if budget else "",
        variants=[_variant(code, own, lacking, changes[code]) for code, own in results.items()],
        files=FILES,
    )
    documents = comparison_files(cover, comparison, list(results.values()))
    folder.replace_with({"comparison.json": comparison.model_dump_json(indent=1), **documents})
    return comparison


def _codes(given: Sequence[str]) -> tuple[list[str], list[str]]:
    """Those that are compared, and those that hold for all."""
    codes = list(dict.fromkeys(code.strip().lower() for code in given))
    with_codes({"wind": {"speed": ""}, "earthquake": {"soil": ""}}, codes)  # refuses an unknown one
    kinds = [[code for code in codes if code in known] for known in (CONCRETE_RULES, STEEL_RULES)]
    several = [own for own in kinds if len(own) > 1]
    if len(several) != 1:
        cure = "such as --code cbh-87 --code nb-1225001"
        raise InputError(f"compare needs two or more codes for concrete, or for steel, and not for both; {cure}")
    return several[0], [code for code in codes if code not in several[0]]


def _variant(code: str, results: Results, lacking: set[str], steel_change: float | None) -> Variant:
    assert results.quantities is not None
    concrete = [element for element in results.elements if element.material == "concrete" and element.steel_mass]
    by_role = defaultdict[str, float](float)
    for element in concrete:
        by_role[element.role] += element.steel_mass
    return Variant(
        code=code,
        folder=code,
        verdict=results.verdict,
        statuses=Counter(element.status for element in results.elements),
        quantities=results.quantities,
        cost=results.budget.total if results.budget else None,
        bars_by_role=by_role,
        proposed_steel=None if steel_change is None else results.quantities.structural_steel + steel_change,
        common_bars=sum(element.steel_mass for element in concrete if element.id not in lacking),
    )
