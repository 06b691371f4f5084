"""Bars for the bending machine, after the BVBS guideline for the exchange of reinforcement data."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np

from design.model.units import MPa
from ifc_bridge.write.bending import bending_of
from ifc_bridge.write.marks import Mark, MarkedSet


def bvbs(sets: Iterable[MarkedSet], tags: Mapping[str, str], project: str) -> bytes:
    """One record for each mark of each element, whose tag stands as the drawing's number."""
    counts: Counter[tuple[str, Mark]] = Counter()
    for own in sets:
        counts[tags[own.host], own.mark] += len(own.placements)
    shapes = {mark: _geometry(mark) for mark in {mark for _, mark in counts}}
    names, uses, lines = {}, Counter[str](), []
    for tag in dict.fromkeys(tag for tag, _ in counts):
        uses[name := _ascii(tag)] += 1
        names[tag] = name + f"~{uses[name]}" * (uses[name] > 1)
    for (tag, mark), count in counts.items():
        bar, (kind, mandrel, geometry) = mark.shape, shapes[mark]
        header = (
            f"j{_ascii(project)}@r{names[tag]}@ia@p{mark.name}@l{_mm(bar.length)}@n{count}@e{bar.mass:.3f}"
            f"@d{bar.diameter * 1000:g}@gB{mark.fy / MPa:.0f}@s{_mm(mandrel)}@vifc-bridge"
        )
        lines.append(signed(f"{kind}@H{header}@G{geometry}@"))
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


def signed(record: str) -> str:
    return f"{record}C{96 - sum(f'{record}C'.encode('ascii')) % 32}@"


def _geometry(mark: Mark) -> tuple[str, float, str]:
    bending = bending_of(mark.shape)
    if bending.ring is not None:
        radius, degrees = bending.ring
        return "BF2D", 0.0, f"r{_mm(radius)}@w{degrees:.0f}@w0"
    if bending.is_flat:
        legs = zip(bending.legs, [*bending.turns, 0.0], strict=True)
        return "BF2D", bending.mandrel, "@".join(f"l{_mm(leg)}@w{round(turn, 1) + 0.0:g}" for leg, turn in legs)
    runs = np.diff(mark.shape.corners, axis=0)
    return "BF3D", bending.mandrel, "@".join(f"x{_mm(x)}@y{_mm(y)}@z{_mm(z)}" for x, y, z in runs)


def _mm(length: float) -> int:
    return round(float(length) * 1000)


def _ascii(text: str) -> str:
    """Without "@", which separates the fields."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9 ._/+-]", "_", letters).strip()[:30]
