"""designed.ifc and checked.ifc: the input, whole and in its own schema, with results and any new bars."""

from dataclasses import dataclass, field
from functools import cached_property

import ifcopenshell
from ifcopenshell.util.element import get_container

from design.model.bars import BarSet
from design.model.units import Array
from ifc_bridge.palette import shade_of
from ifc_bridge.project import Settings
from ifc_bridge.read.earlier import FORCES_SET, QUANTITY_SET, RESULT_SET, our_footings
from ifc_bridge.results import ElementResult, Results
from ifc_bridge.write.author import Author, Entity
from ifc_bridge.write.bars import BarWriter
from ifc_bridge.write.colours import colour
from ifc_bridge.write.footings import NewFooting, add_footing
from ifc_bridge.write.marks import MarkedSet, marked
from ifc_bridge.write.purge import purged
from ifc_bridge.write.settings import store_settings


@dataclass
class Design:
    """What is written into IFC. The dictionaries go by element id."""

    results: Results
    settings: Settings
    code: str
    origin: Array
    entities: dict[str, int]
    forces: dict[str, dict[str, list[float]]]  # least and greatest over the combinations
    bars: list[BarSet]
    fy: dict[str, float]
    footings: list[NewFooting] = field(default_factory=list)
    is_given: bool = False  # the bars were read from the files, and are not written

    @cached_property
    def sets(self) -> list[MarkedSet]:
        # Bars that were only read spend none of the model's marks.
        return marked(self.bars, self.fy, self.results.numbering if self.results.command == "design" else None)

    @property
    def guids(self) -> dict[str, str]:
        return {element.id: element.guid for element in self.results.elements}

    def containers(self, file: ifcopenshell.file) -> dict[str, Entity | None]:
        """The storey, or other place, of each element that has bars or is new."""
        fallback = next(iter((*file.by_type("IfcBuilding"), *file.by_type("IfcSite"))), None)
        hosts = {bar_set.host: bar_set.host for bar_set in self.bars} | {own.guid: own.under for own in self.footings}
        return {host: get_container(file.by_id(self.entities[own])) or fallback for host, own in hosts.items()}


def designed_ifc(source: ifcopenshell.file, design: Design, coloured: bool = False) -> str:
    """Adds to `source` itself where that holds no earlier results."""
    file = purged(source, keep_bars=design.is_given)
    author, kept = Author(file), our_footings(file)
    containers = design.containers(file)
    added = {own.guid: add_footing(author, own, containers[own.guid]) for own in design.footings}
    shades = {}
    for element in design.results.elements:
        owner = [added.get(element.id) or file.by_id(design.entities[element.id])]
        shades[owner[0]] = shade_of(element.status, element.utilisation)
        if owner[0] in kept:
            author.complete(kept[owner[0]], _result_values(author, element, design.code))
        else:
            author.property_set(RESULT_SET, element.id, owner, _result_values(author, element, design.code))
        if element.id in design.forces:
            author.property_set(FORCES_SET, element.id, owner, _force_values(author, design.forces[element.id]))
        if design.results.quantities is not None and element.is_measured:
            _add_quantities(author, element, owner)
    if coloured:
        colour(author, shades)
    store_settings(author, design.settings, design.results.verdict, design.results.numbering)
    if not design.is_given:
        BarWriter(author, design.origin).write(design.sets, design.guids, containers)
    return str(file.to_string())


def _result_values(author: Author, element: ElementResult, code: str) -> dict[str, object]:
    governing = element.governing()
    return {
        "Status": element.status,
        "Utilisation": element.utilisation,
        "GoverningCheck": governing.name if governing else "",
        "Clause": governing.clause if governing else "",
        "Combination": governing.combination if governing else "",
        "Code": (governing.code or code) if governing else "",
        "Reinforcement": author.new("IfcText", element.reinforcement),
        "Reason": author.new("IfcText", element.reason or ""),
        "Role": element.role,
        "Tag": element.tag or None,
        "Proposed": element.proposed or None,
        "Section": element.section if element.material == "steel" else None,
        "ProposedSection": element.proposed_section,
    }


def _add_quantities(author: Author, element: ElementResult, owner: list[Entity]) -> None:
    amounts = [("IfcQuantityVolume", "NetVolume", element.volume / author.scale("VOLUMEUNIT"))]
    mass = element.steel_mass / author.scale("MASSUNIT")
    if element.material == "concrete":
        amounts.append(("IfcQuantityArea", "FormworkArea", element.formwork / author.scale("AREAUNIT")))
    amounts.append(("IfcQuantityWeight", "BarWeight" if element.material == "concrete" else "SteelWeight", mass))
    quantities = [author.new(kind, name, None, None, float(f"{value:.7g}")) for kind, name, value in amounts]
    key = f"{QUANTITY_SET} {element.id}"
    author.define(author.rooted("IfcElementQuantity", key, Name=QUANTITY_SET, Quantities=quantities), owner)


def _force_values(author: Author, forces: dict[str, list[float]]) -> dict[str, Entity]:
    per_width = "Mxy" in forces
    values: dict[str, Entity] = {}
    for name, (least, greatest) in forces.items():
        if name[0] in "MT":
            measure = "IfcLinearMomentMeasure" if per_width else "IfcTorqueMeasure"
        else:
            measure = "IfcLinearForceMeasure" if per_width else "IfcForceMeasure"
        values |= {
            f"{name}Min": author.measure(measure, round(least, 2)),
            f"{name}Max": author.measure(measure, round(greatest, 2)),
        }
    return values
