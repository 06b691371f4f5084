"""What an earlier run left in a file, and the bars that are the user's own."""

import json
from pathlib import Path

import ifcopenshell
from ifcopenshell import entity_instance as Entity

from design.model.errors import InputError
from ifc_bridge.project import Settings

RESULT_SET = "StructuralDesign_Result"
FORCES_SET = "StructuralDesign_Forces"
QUANTITY_SET = "StructuralDesign_Quantities"
BAR_SET = "StructuralDesign_Bar"
SETTINGS_SET = "StructuralDesign_Settings"
ANALYSIS_SET = "StructuralDesign_Analysis"
SETTINGS_FORMAT = 1


def property_sets(file: ifcopenshell.file, *names: str) -> list[Entity]:
    return [pset for pset in file.by_type("IfcPropertySet") if pset.Name in names]


def relations_of(file: ifcopenshell.file, pset: Entity) -> list[Entity]:
    return [relation for relation in file.get_inverse(pset) if relation.is_a("IfcRelDefinesByProperties")]


def our_bars(file: ifcopenshell.file) -> set[Entity]:
    relations = [relation for pset in property_sets(file, BAR_SET) for relation in relations_of(file, pset)]
    return {bar for relation in relations for bar in relation.RelatedObjects if bar.is_a("IfcReinforcingBar")}


def our_footings(file: ifcopenshell.file) -> dict[Entity, Entity]:
    """Those that a run proposed, each with the set that says so. The user adopts one by clearing its `Proposed`."""

    def is_proposed(pset: Entity) -> bool:
        values = (getattr(p, "NominalValue", None) for p in pset.HasProperties or () if p.Name == "Proposed")
        return any(value is not None and value.wrappedValue is True for value in values)

    proposing = filter(is_proposed, property_sets(file, RESULT_SET))
    return {element: pset for pset in proposing for r in relations_of(file, pset) for element in r.RelatedObjects}


def count_users_bars(file: ifcopenshell.file) -> int:
    return len(file.by_type("IfcReinforcingBar")) + len(file.by_type("IfcReinforcingMesh")) - len(our_bars(file))


def results_file(previous: Path) -> Path:
    """The file that --previous names."""
    path = previous / "results.json" if previous.is_dir() else previous
    if not path.is_file():
        raise InputError(f"--previous {path}: there is no such file; give an earlier results.json, or its folder")
    return path


def stored_settings(file: ifcopenshell.file, source: object) -> Settings:
    for pset in property_sets(file, SETTINGS_SET):
        values = {p.Name: p.NominalValue.wrappedValue for p in pset.HasProperties if getattr(p, "NominalValue", None)}
        if values.get("Format") != SETTINGS_FORMAT:
            problem = f"has format {values.get('Format')}, and this version reads {SETTINGS_FORMAT}"
            raise InputError(f"{source}: {SETTINGS_SET} {problem}; upgrade ifc-bridge, or use --ignore-stored")
        try:
            settings = json.loads(str(values.get("Project")))
        except json.JSONDecodeError:
            settings = None
        if not isinstance(settings, dict):
            raise InputError(f"{source}: {SETTINGS_SET} is damaged; use --ignore-stored")
        return settings
    return {}
