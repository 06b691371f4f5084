"""Read IDS files, and refuse a bad one before the long run. Nothing is fetched, and no entity is expanded."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from design.model.errors import InputError
from ifc_bridge.project import decoded

IDS, XS = "http://standards.buildingsmart.org/IDS", "http://www.w3.org/2001/XMLSchema"
LARGEST_FILE = 20_000_000
BOUNDS = {"minInclusive": "≥", "minExclusive": ">", "maxInclusive": "≤", "maxExclusive": "<"}
LENGTHS = {"length": "=", "minLength": "≥", "maxLength": "≤"}


@dataclass
class Rule:
    id: str
    source: str
    specification: Any  # ifctester's

    @property
    def restrictions(self) -> Iterator[Any]:
        facets = (*self.specification.applicability, *self.specification.requirements)
        return (value for facet in facets for value in vars(facet).values() if hasattr(value, "options"))


def read_rules(paths: Sequence[Path]) -> list[Rule]:
    if paths and find_spec("ifctester") is None:
        raise InputError('--ids needs ifctester, which is not installed; run: pip install "ifc-bridge[ids]"')
    rules, seen = [], Counter[str]()
    for path in {path.resolve(): path for path in paths}.values():
        root = _xml_of(path)
        for own, node in zip(_specifications(root, path), root.iter(f"{{{IDS}}}specification"), strict=True):
            seen[name := f"{path.name}: {node.get('identifier') or own.name}"] += 1
            rules.append(rule := Rule(name if seen[name] == 1 else f"{name} ({seen[name]})", path.name, own))
            _settle(rule, path)
    return rules


class _NoDoctype(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> None:
        raise ElementTree.ParseError("it has a DOCTYPE, which an IDS never needs")


def _xml_of(path: Path) -> ElementTree.Element:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path}: this is too large to be an IDS file; check the path")
        text = decoded(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    # An editor may save it in another encoding than it declares.
    text = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", text.rstrip("\x00\x1a \t\r\n"))
    try:
        root = ElementTree.fromstring(text, ElementTree.XMLParser(target=_NoDoctype()))
    except ElementTree.ParseError as error:
        raise InputError(
            f"{path}: this is not read as XML ({error}); give an .ids file, as IDS editors save it"
        ) from None
    if root.tag != f"{{{IDS}}}ids":
        raise InputError(f'{path}: this is not an IDS 1.0 file; its root must be <ids xmlns="{IDS}">')
    return root


@cache
def _schema() -> Any:
    """ifctester's own loader may go to the network for the schemas that this one imports."""
    import ifctester
    from xmlschema import XMLSchema

    return XMLSchema(str(Path(ifctester.__file__).with_name("ids.xsd")), allow="local")


def _specifications(root: ElementTree.Element, path: Path) -> list[Any]:
    from ifctester.ids import Ids
    from xmlschema import XMLSchemaException

    for node in root.iter(f"{{{XS}}}restriction"):  # its prefix is the file's own, and is lost by now
        node.set("base", "xs:" + node.get("base", "string").rpartition(":")[2])
    for node in root.iter(f"{{{IDS}}}simpleValue"):  # as a formatter leaves it, on a line of its own
        node.text = re.sub(r"\A\s*\n\s*|\s*\n\s*\Z", "", node.text or "")
        if not node.text:  # ifctester would let any value pass
            raise InputError(f"{path}: a simpleValue is empty; fill it in, or take its <value> out")
    try:
        data = _schema().decode(root, strip_namespaces=True, namespaces={"": IDS, "xs": XS})
        return list(Ids().parse(data).specifications)
    except XMLSchemaException as error:
        place, reason = getattr(error, "path", None) or "", getattr(error, "reason", None) or str(error)
        fault = " ".join(re.sub(r"\{http[^}]*\}", "", f"{place}: {reason}").split())[:400].rstrip(".")
    except (LookupError, TypeError, AttributeError, RecursionError):
        fault = "a value is neither a simpleValue nor a plain restriction"
    raise InputError(f"{path}: not valid IDS 1.0: {fault}; correct it, or save a draft (0.9) again as 1.0")


def _settle(rule: Rule, path: Path) -> None:
    """Refuses what ifctester would take for a value that nothing has, and mends what it would misread."""
    from elementpath.regex import RegexError, translate_pattern

    place = f"{path}: the rule {rule.specification.name!r}"
    for options in (restriction.options for restriction in rule.restrictions):
        for key in options.keys() & (BOUNDS | LENGTHS).keys():
            if not _is_number(options[key]):
                raise InputError(f"{place}: {key} is {options[key]!r}; write one number, in SI and with a point: 0.8")
        if isinstance(patterns := options.get("pattern"), list):  # any one of them will do, and ifctester asks for all
            options["pattern"] = "|".join(f"({pattern})" for pattern in patterns)
        try:
            re.compile(
                translate_pattern(
                    options.get("pattern", ""), back_references=False, lazy_quantifiers=False, anchors=False
                )
            )
        except (RegexError, re.error, OverflowError, RecursionError):
            raise InputError(f"{place}: {options['pattern']!r} is not a pattern of XML Schema; correct it") from None
    for facet in (*rule.specification.applicability, *rule.specification.requirements):
        if type(facet).__name__ in ("Entity", "PartOf") and isinstance(facet.name, str):
            facet.name = facet.name.strip().upper()


def _is_number(value: object) -> bool:
    try:
        return math.isfinite(float(str(value)))
    except ValueError:
        return False
