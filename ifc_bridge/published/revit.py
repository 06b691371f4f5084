"""Revit's shared-parameter file, and the mapping that takes the inputs through its IFC exporter."""

import codecs
import uuid

from ifc_bridge.published.properties import BAR, INPUT, RESULT, Property
from ifc_bridge.write.author import NAMESPACE

ON_TYPES = "[Type]"  # a parameter is bound to instances or to types, so Revit's own IFC ones come in such pairs
# Linking an IFC reuses the definitions of the group "IFC Parameters" in FILE.ifc.sharedparameters.txt.
GROUPS = (
    ("ifc-bridge inputs", [INPUT], ""),
    ("ifc-bridge inputs of types", [INPUT], ON_TYPES),
    ("IFC Parameters", [RESULT, BAR], ""),
)
DATA_TYPES = {"IfcBoolean": "YESNO", "IfcReal": "NUMBER", "IfcInteger": "INTEGER", "IfcPositiveLengthMeasure": "LENGTH"}


def shared_parameters() -> bytes:
    """In UTF-16, as Revit saves it."""
    rows = [
        ["# This is a Revit shared parameter file."],
        ["# Do not edit manually."],
        ["*META", "VERSION", "MINVERSION"],
        ["META", "2", "1"],
        ["*GROUP", "ID", "NAME"],
        *(["GROUP", str(number), group[0]] for number, group in enumerate(GROUPS, 1)),
        ["*PARAM", "GUID", "NAME", "DATATYPE", "DATACATEGORY", "GROUP", "VISIBLE", "DESCRIPTION", "USERMODIFIABLE"],
    ]
    for number, (_, sets, suffix) in enumerate(GROUPS, 1):
        for name, own in ((f"{pset.name}.{own.name}{suffix}", own) for pset in sets for own in pset.properties):
            guid, data_type = uuid.uuid5(NAMESPACE, f"Revit parameter {name}"), DATA_TYPES.get(own.measure, "TEXT")
            rows.append(["PARAM", str(guid), name, data_type, "", str(number), "1", _tooltip(own), "1"])
    return codecs.BOM_UTF16_LE + _lines(rows).encode("utf-16-le")


def property_set_mapping() -> bytes:
    rows = [["# ifc-bridge: choose this file under Modify Setup, Property Sets, Export user defined property sets."]]
    for kind, classes, suffix in (("I", "IfcElement", ""), ("T", "IfcElementType", ON_TYPES)):
        rows += [[""], ["PropertySet:", INPUT.name, kind, classes]]
        rows += [["", own.name, own.measure[3:], f"{INPUT.name}.{own.name}{suffix}"] for own in INPUT.properties]
    return _lines(rows).encode("ascii")


def _tooltip(own: Property) -> str:
    return own.meaning + f": {', '.join(own.values)}" * bool(own.values)


def _lines(rows: list[list[str]]) -> str:
    return "".join("\t".join(row) + "\r\n" for row in rows)
