"""Write IDS 1.0. Printing a file needs no ifctester."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ifc_bridge.rules.reading import IDS, XS

Value = str | Element | None
FACET_ORDER = ("entity", "partOf", "classification", "attribute", "property", "material")


def restriction(base: str = "string", **limits: str | Iterable[str]) -> Element:
    node = Element("xs:restriction", base=f"xs:{base}")
    for name, values in limits.items():
        for value in [values] if isinstance(values, str) else values:
            SubElement(node, f"xs:{name}", value=value)
    return node


def facet(tag: str, attributes: dict[str, str] | None = None, **values: Value) -> Element:
    node = Element(tag, attributes or {})
    for name, value in values.items():
        if isinstance(value, str):
            SubElement(SubElement(node, name), "simpleValue").text = value
        elif value is not None:
            SubElement(node, name).append(value)
    return node


def entity(*classes: str) -> Element:
    names = [name.upper() for name in classes]
    return facet("entity", name=names[0] if len(names) == 1 else restriction(enumeration=names))


def attribute(name: str, value: Value = None) -> Element:
    return facet("attribute", name=name, value=value)


def property_(pset: Value, name: Value, value: Value = None, measure: str = "", optional: bool = False) -> Element:
    attributes = {"dataType": measure.upper(), "cardinality": "optional" * optional}
    return facet("property", {k: v for k, v in attributes.items() if v}, propertySet=pset, baseName=name, value=value)


def in_a_storey() -> Element:
    node = Element("partOf", relation="IFCRELCONTAINEDINSPATIALSTRUCTURE")
    node.append(entity("IfcBuildingStorey"))
    return node


def specification(
    identifier: str,
    name: str,
    applies_to: Sequence[Element],
    demands: Sequence[Element] = (),
    required: bool = False,
    **texts: str,
) -> Element:
    """`required` demands that it applies to something. `texts` are its description and instructions."""
    head = {"name": name, "ifcVersion": "IFC2X3 IFC4 IFC4X3_ADD2", "identifier": identifier}
    node = Element("specification", head | texts)
    applicability = SubElement(node, "applicability", minOccurs=str(int(required)), maxOccurs="unbounded")
    applicability.extend(sorted(applies_to, key=lambda own: FACET_ORDER.index(own.tag)))
    if demands:
        SubElement(node, "requirements").extend(sorted(demands, key=lambda own: FACET_ORDER.index(own.tag)))
    return node


def ids_file(title: str, description: str, specifications: Iterable[Element]) -> bytes:
    namespaces = {"xmlns": IDS, "xmlns:xs": XS, "xmlns:xsi": f"{XS}-instance"}
    root = Element("ids", namespaces | {"xsi:schemaLocation": f"{IDS} {IDS}/1.0/ids.xsd"})
    info = SubElement(root, "info")
    SubElement(info, "title").text, SubElement(info, "description").text = title, description
    SubElement(root, "specifications").extend(specifications)
    indent(root)
    # In ASCII, it survives a shell that re-encodes what is redirected.
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "us-ascii") + b"\n"
