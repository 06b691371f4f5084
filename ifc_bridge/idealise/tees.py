"""Beams that work with their slab as a T."""

import numpy as np

from design.model import sections
from design.model.solids import SEAM, Body
from design.model.structure import Flange, Member, Plate
from design.model.units import Array


def slabs_cast_with(beam: Member, plates: dict[str, Plate]) -> list[Plate]:
    if beam.role != "beam" or beam.material.kind != "concrete" or beam.section.shape != "rectangle":
        return []
    slabs = [plates[name] for name in sorted({bearing.other for bearing in beam.bearings}) if name in plates]
    slabs = [slab for slab in slabs if slab.role in ("slab", "raft") and slab.material.kind == "concrete"]
    return [slab for slab in slabs if slab.axes[2] @ beam.axes[2] > 0.999]


def deepened_through_slab(beam: Member, slabs: list[Plate], concrete: Body) -> bool:
    """A web drawn up to a slab's soffit, or standing on its top, goes on through it.

    Deepens the beam in place, and says whether it did.
    """
    return any(_deepened(beam, slabs, concrete, way) for way in (1, -1))


def _deepened(beam: Member, slabs: list[Plate], concrete: Body, way: int) -> bool:
    b, h = beam.section.b, beam.section.h
    far = min((way * _level(beam, slab) + slab.thickness / 2 for slab in slabs), default=0.0)
    if far < h / 2 + 0.005:
        return False
    along = np.linspace(0.01, beam.length - 0.01, int(beam.length / 0.1) + 2)
    across, up = np.array([-1, 0, 1]) * (b / 2 - SEAM), way * np.linspace(h / 2 + SEAM, far - SEAM, 5)
    grid = np.stack(np.meshgrid(along, across, up), axis=-1)
    if not concrete.contains(beam.origin + grid @ beam.axes).all():
        return False
    added = round(far - h / 2, 6)
    beam.section, beam.origin = sections.rectangle(b, h + added), beam.origin + way * added / 2 * beam.axes[2]
    vars(beam).pop("prism", None)
    return True


def flange_of(beam: Member, slabs: list[Plate], ribs: list[Member], spans: Array) -> Flange | None:
    """`ribs` are the other beams of the same slabs, and `spans` is the span that each frame lies in.

    The width is that of ACI 318 and CIRSOC 201, 8.10.
    """
    b = beam.section.b
    at = np.clip((beam.stations[:-1] + beam.stations[1:]) / 2, 0.3, beam.length - 0.3)
    centres = beam.origin + at[:, None] * beam.axes[0]
    reach, thickness, level = np.zeros((3, 2, len(at)))
    covered = np.zeros((len(at), 6), dtype=bool)
    for slab in slabs:
        body, points = Body([slab.prism]), centres + _level(beam, slab) * beam.axes[2]
        covered |= body.contains(points[:, None] + np.linspace(-5, 5, 6)[:, None] * b / 12 * beam.axes[1])
        for side, sign in enumerate((-1, 1)):
            outward = sign * beam.axes[1]
            found = body.reach(points + b / 2 * outward, outward, 8 * slab.thickness)
            found = np.minimum(found, _clear_to_next(beam, centres, outward, ribs) / 2)
            wider = found > reach[side]
            reach[side, wider], thickness[side, wider], level[side, wider] = (
                found[wider],
                slab.thickness,
                _level(beam, slab),
            )
    if not (reach > 0.01).any():
        return None

    # Slabs at two levels make no single flange; the side that reaches farther is taken.
    frames = np.arange(len(at))
    main = reach.argmax(axis=0)
    hf, lift = thickness[main, frames], level[main, frames]
    reach[np.abs(level + thickness / 2 - (lift + hf / 2)) > 0.01] = 0
    hf = np.where(reach > 0.01, thickness, np.inf).min(axis=0)
    hf = np.where(np.isfinite(hf), hf, 0.0)
    as_tee = np.minimum(reach, np.maximum(spans / 4 - b, 0) / 2).sum(axis=0)
    as_ell = np.minimum(reach.max(axis=0), np.minimum(6 * hf, spans / 12))
    overhang = np.where(hf > 0, np.maximum(as_tee * (reach.min(axis=0) > 0.01), as_ell), 0.0)
    bare = b * (1 - covered.mean(axis=1)) * (hf > 0)
    return Flange(b + overhang, hf, np.ones(len(at)), np.where(hf > 0, lift, 0.0), bare)


def inertias_of(web: sections.Section, flange: Flange) -> tuple[Array, Array]:
    """For each frame, that of the T and that of the flange about its own mid-plane."""
    area, hf = web.b * web.h, flange.thickness
    wings = (flange.width - web.b) * hf
    tee = area * web.h**2 / 12 + wings * hf**2 / 12 + flange.lift**2 * area * wings / (area + wings)
    return tee, flange.width * hf**3 / 12


def _level(beam: Member, slab: Plate) -> float:
    """Height of the slab's mid-plane over the beam's centroid."""
    return float((slab.origin - beam.point(beam.length / 2)) @ slab.axes[2])


def _clear_to_next(beam: Member, centres: Array, outward: Array, ribs: list[Member]) -> Array:
    clear = np.full(len(centres), np.inf)
    for rib in ribs:
        distance = (rib.origin - beam.origin) @ outward - (rib.section.b + beam.section.b) / 2
        if distance > -SEAM and abs(rib.axes[0] @ beam.axes[0]) > 0.99:
            along = (centres - rib.origin) @ rib.axes[0]
            clear = np.where((along >= 0) & (along <= rib.length), np.minimum(clear, max(distance, 0)), clear)
    return clear
