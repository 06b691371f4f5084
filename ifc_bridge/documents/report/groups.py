"""Elements of one kind, material and section."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from design.model.structure import Plate
from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.language import Language

MOST_GROUPS = 4  # of each kind and material. The last takes the sections that are left


@dataclass
class Group:
    title: str
    items: list[Item]

    @property
    def governing(self) -> Item:
        return max(self.items, key=severity)


def severity(item: Item) -> tuple[bool, float]:
    fails, ratio = item.result.status == "fail", item.result.utilisation
    return fails, (math.inf if fails else -1.0) if ratio is None else ratio


def size_of(item: Item, say: Language) -> str:
    result = item.result
    if result.role == "footing" and item.elements and isinstance(block := item.elements[0], Plate):
        corners = shapely.get_coordinates(shapely.oriented_envelope(block.outline))
        sizes = (*sorted(np.linalg.norm(np.diff(corners[:3], axis=0), axis=1)), np.ptp(item.box[:, 2]))
        return " × ".join(say.number(size, 2) for size in sizes) + " m"
    thickness = f"h = {say.quantity(result.thickness, 'mm')}" if result.thickness else ""
    return ", ".join(filter(None, (say.told(result.section or ""), thickness)))


def groups_of(dossier: Dossier) -> list[Group]:
    say, kinds = dossier.say, defaultdict[tuple[str, str], dict[str, list[Item]]](lambda: defaultdict(list))
    for item in dossier.bearing:
        size = say("proposed", "propuestas") if item.result.proposed else size_of(item, say)
        kinds[item.result.role, item.result.material][size].append(item)
    groups = []
    for (role, material), sizes in kinds.items():
        plural = say.role(role, plural=True)
        name = say(f"{material.capitalize()} {plural.lower()}", f"{plural} de {say.told(material)}")
        ordered = sorted(sizes.items(), key=lambda pair: -len(pair[1]))
        if len(ordered) > MOST_GROUPS:
            rest = [item for _, items in ordered[MOST_GROUPS - 1 :] for item in items]
            ordered[MOST_GROUPS - 1 :] = [(say("other sections", "otras secciones"), rest)]
        groups += [Group(f"{name}, {size}" if size else name, items) for size, items in ordered]
    return groups
