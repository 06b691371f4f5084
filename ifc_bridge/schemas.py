"""The files of schemas/, generated from the code."""

import json
from collections.abc import Callable
from typing import Any

from design.model.errors import InputError
from ifc_bridge.project import Project
from ifc_bridge.published import ids, revit, templates
from ifc_bridge.results import Results

SCHEMAS: dict[str, Callable[[], bytes]] = {
    "results.schema.json": lambda: _json(Results.model_json_schema(mode="serialization")),
    "project.schema.json": lambda: _json(_without_defaults(Project.model_json_schema())),
    "model.ids": ids.model,
    "output.ids": ids.output,
    "exit-doors.ids": ids.exit_doors,
    "property-sets.ifc": templates.property_set_templates,
    "revit-parameters.txt": revit.shared_parameters,
    "revit-mapping.txt": revit.property_set_mapping,
}


def schema_bytes(name: str) -> bytes:
    """`name` is a file's name, or what comes before a dot in it."""
    for file_name, generate in SCHEMAS.items():
        if name in (file_name, file_name.split(".")[0], file_name.replace(".schema", "")):
            return generate()
    raise InputError(f"there is no schema {name!r}; use one of: {', '.join(SCHEMAS)}")


def _json(schema: dict[str, Any]) -> bytes:
    whole = {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
    return (json.dumps(whole, indent=2, ensure_ascii=False) + "\n").encode()


def _without_defaults(schema: Any) -> Any:
    """Defaults are held in SI floats, which is not how a project file writes them."""
    if isinstance(schema, dict):
        return {key: _without_defaults(value) for key, value in schema.items() if key != "default"}
    return schema
