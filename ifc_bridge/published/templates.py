"""Our property sets as an IFC4 library of templates."""

import ifcopenshell

from ifc_bridge.published.properties import INPUT, QUANTITIES, SETS, Property
from ifc_bridge.write.author import Author, Entity, derived_guid

QUANTITY_KINDS = {"IfcVolumeMeasure": "Q_VOLUME", "IfcAreaMeasure": "Q_AREA", "IfcMassMeasure": "Q_WEIGHT"}


def property_set_templates() -> bytes:
    file = ifcopenshell.file(schema="IFC4")
    # Nothing of the day or of the libraries' versions, so that the file is the same whenever it is printed.
    head = file.header.file_name
    head.name, head.time_stamp = "property-sets.ifc", "2026-01-01T00:00:00"
    head.preprocessor_version = head.originating_system = "ifc-bridge"
    project = file.create_entity("IfcProject", derived_guid("IfcProject", "templates"), Name="ifc-bridge property sets")
    author, templates = Author(file), []
    for pset in SETS:
        kind = "PSET_TYPEDRIVENOVERRIDE" if pset is INPUT else "PSET_OCCURRENCEDRIVEN"
        templates.append(
            author.rooted(
                "IfcPropertySetTemplate",
                pset.name,
                Name=pset.name,
                Description=pset.meaning,
                TemplateType="QTO_OCCURRENCEDRIVEN" if pset is QUANTITIES else kind,
                ApplicableEntity=",".join(pset.on),
                HasPropertyTemplates=[_template(author, pset.name, own) for own in pset.properties],
            )
        )
    author.rooted("IfcRelDeclares", "templates", RelatingContext=project, RelatedDefinitions=templates)
    return str(file.to_string()).replace("\r\n", "\n").encode("ascii")


def _template(author: Author, set_name: str, own: Property) -> Entity:
    kind, is_input = (
        QUANTITY_KINDS.get(own.measure, "P_LISTVALUE" if own.is_list else "P_SINGLEVALUE"),
        set_name == INPUT.name,
    )
    choices = None
    if is_input and own.values:  # an editor offers them as a list. What we write ourselves is single values
        labels = [author.new("IfcLabel", value) for value in own.values]
        kind, choices = "P_ENUMERATEDVALUE", author.new("IfcPropertyEnumeration", f"{set_name}.{own.name}", labels)
    return author.rooted(
        "IfcSimplePropertyTemplate",
        f"{set_name}.{own.name}",
        Name=own.name,
        Description=own.meaning + f": {', '.join(own.values)}" * bool(own.values),
        TemplateType=kind,
        PrimaryMeasureType=None if kind.startswith("Q_") else own.measure,
        Enumerators=choices,
        AccessState="READWRITE" if is_input or own.name == "Proposed" else "READONLY",
    )
