"""StructuralDesign_Settings, on the project."""

import json
from importlib.metadata import version

from ifc_bridge.project import Settings
from ifc_bridge.read.earlier import SETTINGS_FORMAT, SETTINGS_SET
from ifc_bridge.results import Numbering
from ifc_bridge.write.author import Author

LONGEST_TEXT = 8000  # characters. STEP limits a string to 32 kB


def store_settings(
    author: Author, settings: Settings, verdict: str | None = None, numbering: Numbering | None = None
) -> None:
    text = numbering.model_dump_json() if numbering else ""
    pieces = [author.new("IfcText", text[start : start + LONGEST_TEXT]) for start in range(0, len(text), LONGEST_TEXT)]
    values = {
        "Format": SETTINGS_FORMAT,
        "Program": f"ifc-bridge {version('ifc-bridge')}",
        "Verdict": verdict,
        "Project": author.new("IfcText", json.dumps(settings, sort_keys=True)),
        "Numbering": pieces or None,
    }
    author.property_set(SETTINGS_SET, author.project.GlobalId, [author.project], values)
