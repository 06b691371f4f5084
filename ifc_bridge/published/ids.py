"""What a model should hold, what our output promises, and an example of a building rule."""

from xml.etree.ElementTree import Element

from ifc_bridge.published.ids_xml import (
    attribute,
    entity,
    facet,
    ids_file,
    in_a_storey,
    property_,
    restriction,
    specification,
)
from ifc_bridge.published.properties import BAR, INPUT, RESULT, SETTINGS, STRUCTURAL, SUBCLASSES, PropertySet
from ifc_bridge.read.earlier import SETTINGS_FORMAT


def _classes(*names: str) -> Element:
    return entity(*names, *(own for own in SUBCLASSES if own.startswith(names)))


def _with_a_body() -> list[Element]:
    """A stair or a roof that only gathers its parts has neither material nor result."""
    return [_classes(*STRUCTURAL), attribute("Representation")]


def _ours(pset: PropertySet, name: str, value: str | Element | None = None, optional: bool = False) -> Element:
    own = pset[name]
    value = restriction(enumeration=own.values) if value is None and own.values else value
    return property_(pset.name, name, value, own.measure, optional)


def _in_any_case(words: tuple[str, ...]) -> Element:
    spelt = ("".join(f"[{c.upper()}{c}]" if c.isalpha() else c for c in word) for word in words)
    return restriction(pattern=f" *({'|'.join(spelt)})? *")


def model() -> bytes:
    return ids_file(
        "What a model should hold for ifc-bridge",
        "A model that lacks some of this is still read, on assumptions that the report lists.",
        [
            specification(
                "structure",
                "There is a structure",
                [_classes(*STRUCTURAL, "IfcStructuralCurveMember", "IfcStructuralSurfaceMember")],
                required=True,
                instructions="Export beams, columns, slabs, walls and foundations as such, not as proxies.",
            ),
            specification(
                "material",
                "Each element has a material",
                _with_a_body(),
                [facet("material")],
                instructions="Give it a material whose name tells its kind and grade, such as Concrete H-25 or S275.",
            ),
            specification(
                "place",
                "Each element has a name and a storey",
                _with_a_body(),
                [attribute("Name"), in_a_storey()],
                instructions="Name it, and put it on a level. A short, unique name becomes its tag in the documents.",
            ),
            *(
                specification(
                    f"{kind.lower()}-bearing",
                    f"Each {kind.lower()} says whether it bears",
                    [_classes(f"Ifc{kind}")],
                    [property_(f"Pset_{kind}Common", "LoadBearing", measure="IfcBoolean")],
                    instructions="Set Structural in Revit, and export the IFC common property sets.",
                )
                for kind in ("Wall", "Slab")
            ),
            specification(
                "rooms",
                "Each room has a name and a body",
                [entity("IfcSpace")],
                [attribute("LongName"), attribute("Representation")],
                instructions="Name the room by its use, which gives its live load.",
            ),
            specification(
                "bars",
                "Each bar has a body",
                [entity("IfcReinforcingBar")],
                [attribute("Representation")],
                instructions="Export the reinforcement with its geometry: `check` measures the bars.",
            ),
            specification(
                "inputs",
                f"{INPUT.name} uses known words",
                [property_(INPUT.name, restriction(pattern=".+"))],
                [
                    property_(INPUT.name, own.name, _in_any_case(own.values), optional=True)
                    for own in INPUT.properties
                    if own.values
                ],
                instructions=" ".join(
                    f"{own.name}: {', '.join(own.values)}." for own in INPUT.properties if own.values
                ),
            ),
        ],
    )


def output() -> bytes:
    def having(*statuses: str) -> list[Element]:
        return [_ours(RESULT, "Status", restriction(enumeration=statuses))]

    return ids_file(
        "What the output of ifc-bridge promises",
        "It holds for designed.ifc and checked.ifc. It says that the results are there, not that they pass.",
        [
            specification(
                "run",
                "The project says how it was run",
                [entity("IfcProject")],
                [
                    _ours(SETTINGS, "Format", str(SETTINGS_FORMAT)),
                    *(_ours(SETTINGS, n) for n in ("Program", "Verdict", "Project")),
                ],
                required=True,
            ),
            specification(
                "status",
                "Each element has a status, a role and a tag",
                _with_a_body(),
                [_ours(RESULT, name) for name in ("Status", "Role", "Tag")],
            ),
            specification(
                "pass",
                "What passes is used to no more than its capacity",
                having("pass"),
                [
                    _ours(
                        RESULT, "Utilisation", restriction("double", minInclusive="0", maxInclusive="1"), optional=True
                    )
                ],
            ),
            specification(
                "governing",
                "A utilisation names its check",
                [_ours(RESULT, "Utilisation")],
                [_ours(RESULT, "GoverningCheck")],
            ),
            specification(
                "reason",
                "What does not pass says why",
                having("fail", "not-checked", "excluded"),
                [_ours(RESULT, "Reason")],
            ),
            specification(
                "bars",
                "Each of our bars has a host, a mark, a count and a steel",
                [entity("IfcReinforcingBar"), property_(BAR.name, restriction(pattern=".+"))],
                [
                    _ours(BAR, "HostGlobalId"),
                    _ours(BAR, "Mark", restriction(pattern="[1-9][0-9]*")),
                    _ours(BAR, "Count", restriction("integer", minInclusive="1")),
                    _ours(BAR, "Shape"),
                    *(attribute(name) for name in ("NominalDiameter", "BarLength", "Representation")),
                    facet("material"),
                ],
            ),
        ],
    )


def exit_doors() -> bytes:
    door = "Pset_DoorCommon"
    return ids_file(
        "Example: the width of exit doors",
        "A pattern for rules of your own. It is no check of a building's means of escape.",
        [
            specification(
                "exits-stated",
                "Each door says whether it is an exit",
                [entity("IfcDoor", "IfcDoorStandardCase")],
                [property_(door, "FireExit", measure="IfcBoolean")],
                description="Without this, a narrow exit would escape the rule on widths.",
                instructions=f"Set {door}.FireExit to true or false.",
            ),
            specification(
                "exit-width",
                "An exit door is at least 0.80 m wide",
                [entity("IfcDoor", "IfcDoorStandardCase"), property_(door, "FireExit", "true", "IfcBoolean")],
                [attribute("OverallWidth", restriction("double", minInclusive="0.8"))],
                description="Spain, CTE DB SI 3, table 4.1: A >= P / 200 >= 0.80 m. Only the 0.80 m is tested, which "
                "serves up to 160 people. OverallWidth is that of the opening with its frame, so a door that fails is "
                "too narrow, and one that passes may still be.",
                instructions="Widen the door, or state its OverallWidth.",
            ),
        ],
    )
