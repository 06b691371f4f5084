"""issues.bcf: topics and their viewpoints, in the BIM Collaboration Format 2.1."""

import datetime
import io
import re
import uuid
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from design.model.units import Array
from ifc_bridge.write.author import NAMESPACE

AUTHOR = "ifc-bridge"
_IFC_GUID = re.compile(r"[0-9A-Za-z_$]{22}")
_NOT_XML = re.compile(r"[^\t\n\x20-\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass
class Viewpoint:
    """In the IFC's world axes, in metres. Components are GlobalIds."""

    eye: Array
    direction: Array
    up: Array
    field_of_view: float  # degrees
    snapshot: bytes  # PNG
    selected: Sequence[str] = ()
    visible: list[str] = field(default_factory=list)  # with none, all is visible
    colour: str = ""  # of the selected, as #rrggbb
    lines: Sequence[Array] = ()
    shows_spaces: bool = False


@dataclass
class Topic:
    key: str  # what it is about, which gives it the same id on every run
    title: str
    description: str
    kind: str
    priority: str
    labels: list[str] = field(default_factory=list)
    viewpoints: Iterable[Viewpoint] = ()
    is_local: bool = True  # another project may have the same key. Not so a GlobalId, which may outlive the project's


@dataclass
class Header:
    project: str  # its GlobalId
    title: str
    files: list[str]  # the first holds that project
    date: datetime.datetime


def bcf(header: Header, topics: Iterable[Topic]) -> bytes:
    saved, project = io.BytesIO(), uuid.uuid5(NAMESPACE, f"project {header.project!a}")
    words: dict[str, dict[str, None]] = {"TopicType": {}, "TopicStatus": {"Open": None, "Closed": None}}
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = AUTHOR.encode()
        version = Element("Version", VersionId="2.1")
        _add(version, "DetailedVersion", "2.1")
        archive.writestr("bcf.version", _xml(version))
        taken = set[uuid.UUID]()
        for index, topic in enumerate(topics, 1):
            guid = uuid.uuid5(project if topic.is_local else NAMESPACE, ascii(topic.key))
            while guid in taken:
                guid = uuid.uuid5(guid, "again")
            taken.add(guid)
            archive.mkdir(str(guid), 0o755)
            markup = _markup(header, topic, guid, index)
            for number, viewpoint in enumerate(topic.viewpoints):
                # Older readers know only the plain names.
                suffix, own = f"-{number}" * bool(number), str(uuid.uuid5(guid, f"viewpoint {number}"))
                entry = SubElement(markup, "Viewpoints", Guid=own)
                _add(entry, "Viewpoint", f"viewpoint{suffix}.bcfv")
                _add(entry, "Snapshot", f"snapshot{suffix}.png")
                _add(entry, "Index", str(number))
                archive.writestr(f"{guid}/viewpoint{suffix}.bcfv", _xml(_visualisation(viewpoint, own)))
                archive.writestr(f"{guid}/snapshot{suffix}.png", viewpoint.snapshot, zipfile.ZIP_STORED)
            archive.writestr(f"{guid}/markup.bcf", _xml(markup))
            for name, used in (
                ("TopicType", [topic.kind]),
                ("Priority", [topic.priority]),
                ("TopicLabel", topic.labels),
            ):
                words.setdefault(name, {}).update(dict.fromkeys(used))
        extension = Element("ProjectExtension")
        _add(SubElement(extension, "Project", ProjectId=str(project)), "Name", header.title)
        _add(extension, "ExtensionSchema", "extensions.xsd")
        archive.writestr("project.bcfp", _xml(extension))
        archive.writestr("extensions.xsd", _xml(_extensions(words)))
    return saved.getvalue()


def _markup(header: Header, topic: Topic, guid: uuid.UUID, index: int) -> Element:
    markup = Element("Markup")
    files = SubElement(markup, "Header")
    for number, name in enumerate(header.files):
        project = {"IfcProject": header.project} if not number and _IFC_GUID.fullmatch(header.project) else {}
        _add(SubElement(files, "File", project, isExternal="true"), "Filename", name)
    own = SubElement(markup, "Topic", Guid=str(guid), TopicType=topic.kind, TopicStatus="Open")
    for tag, text in (
        ("Title", topic.title),
        ("Priority", topic.priority),
        ("Index", str(index)),
        *(("Labels", label) for label in topic.labels),
        ("CreationDate", header.date.isoformat(timespec="seconds")),
        ("CreationAuthor", AUTHOR),
        ("Description", topic.description),
    ):
        _add(own, tag, text)
    return markup


def _visualisation(viewpoint: Viewpoint, guid: str) -> Element:
    root = Element("VisualizationInfo", Guid=guid)
    selected, visible = (
        list(filter(_IFC_GUID.fullmatch, dict.fromkeys(own))) for own in (viewpoint.selected, viewpoint.visible)
    )
    components = SubElement(root, "Components")
    hints = {"SpaceBoundariesVisible": "false", "OpeningsVisible": "false"}
    SubElement(components, "ViewSetupHints", hints, SpacesVisible="true" if viewpoint.shows_spaces else "false")
    if selected:
        _list(SubElement(components, "Selection"), selected)
    visibility = SubElement(components, "Visibility", DefaultVisibility="false" if visible else "true")
    if visible:
        _list(SubElement(visibility, "Exceptions"), visible)
    if selected and viewpoint.colour:
        _list(SubElement(SubElement(components, "Coloring"), "Color", Color=viewpoint.colour[1:].upper()), selected)
    camera = SubElement(root, "PerspectiveCamera")
    _vector(camera, "CameraViewPoint", viewpoint.eye)
    _vector(camera, "CameraDirection", viewpoint.direction)
    _vector(camera, "CameraUpVector", viewpoint.up)
    _add(camera, "FieldOfView", f"{viewpoint.field_of_view:g}")
    if len(viewpoint.lines):
        lines = SubElement(root, "Lines")
        for start, end in viewpoint.lines:
            line = SubElement(lines, "Line")
            _vector(line, "StartPoint", start)
            _vector(line, "EndPoint", end)
    return root


def _extensions(words: dict[str, dict[str, None]]) -> Element:
    """The values that the topics use: some programs drop those that are not declared."""
    schema = Element("schema", xmlns="http://www.w3.org/2001/XMLSchema")
    redefined = SubElement(schema, "redefine", schemaLocation="markup.xsd")
    for name, values in words.items():
        restriction = SubElement(SubElement(redefined, "simpleType", name=name), "restriction", base=name)
        for value in values:
            SubElement(restriction, "enumeration", value=_NOT_XML.sub(" ", value))
    return schema


def _add(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_XML.sub(" ", text)


def _list(parent: Element, guids: list[str]) -> None:
    for guid in guids:
        SubElement(parent, "Component", IfcGuid=guid)


def _vector(parent: Element, tag: str, vector: Array) -> None:
    own = SubElement(parent, tag)
    for axis, value in zip("XYZ", vector.tolist(), strict=True):
        _add(own, axis, f"{round(value, 6) + 0.0:.6f}")


def _xml(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))
