"""The forces along a member and round a frame, and a column's interaction diagrams."""

import numpy as np

from design.analysis.combined import Combined
from design.analysis.envelopes import MEMBER_FORCES
from design.concrete.column.interaction import Interaction
from design.model.structure import Member
from design.model.units import Array
from ifc_bridge.documents.figures.canvas import BLUE, GREY, PAGE, RED, THIRD, Canvas, fitted, width_of
from ifc_bridge.documents.figures.charts import Chart
from ifc_bridge.documents.language import Language

TINT = "#d3e1f0"
NEGLIGIBLE = 0.03  # of the largest force, or moment
IN_PLANE = 0.25


def _envelope(combined: Combined, member: Member, points: int) -> tuple[Array, Array, Array]:
    """Places, and the least and greatest forces there."""
    shares = np.linspace(1e-6, 1 - 1e-6, max(2, points // len(member.frames)))
    at = (member.stations[:-1, None] + np.diff(member.stations)[:, None] * shares).ravel()
    forces = combined.member_forces(member, at)
    return at, forces.min(axis=0), forces.max(axis=0)


def force_diagrams(combined: Combined, member: Member, say: Language) -> list[str]:
    """Moments are drawn on the side that they stretch."""
    at, least, most = _envelope(combined, member, 48)
    at = (at - at[0]).round(4)
    peaks = np.maximum(-least, most).max(axis=0) / [1, 1, 1, *[max(member.section.h, member.section.b)] * 3]
    pictures = []
    for k in (k for k in (0, 2, 4, 1, 5, 3) if peaks[k] > NEGLIGIBLE * peaks[:3].max() or (k == 0 and peaks[0] > 10)):
        label, size = say.unit("N*m" if k > 2 else "N")
        low, high = (np.column_stack([at, (own[:, k] / size).round(2)]) for own in (least, most))
        points, labels = np.vstack([low, high, [at[0], 0]]), ("x (m)", f"{MEMBER_FORCES[k]} ({label})")
        chart = Chart((THIRD, 40), points, labels, say, downward=k > 3)
        chart.lines([chart.at(np.vstack([low, high[::-1], low[:1]]))], BLUE, 0.3, TINT)
        chart.lines([chart.at([[at[0], 0], [at[-1], 0]])], "#000000", 0.3)
        extremes = f"{say.number(low[:, 1].min(), 1)} … {say.number(high[:, 1].max(), 1)}"
        chart.text((chart.left + chart.right) / 2, 2.4, extremes, colour=BLUE)
        pictures.append(chart.svg())
    return pictures


def frame_moments(members: list[Member], combined: Combined, beam: Member, say: Language) -> str | None:
    """The envelope in the upright plane of a beam. None where it is alone there."""
    normal = np.cross(beam.axes[0], [0, 0, 1])
    normal /= max(float(np.linalg.norm(normal)), 1e-9)
    view = np.array([np.cross([0, 0, 1], normal), [0, 0, 1]])
    members = [
        own
        for own in members
        if max(abs((own.point(at) - beam.origin) @ normal) for at in (0, own.length)) < IN_PLANE
        and abs(own.axes[0] @ normal) < 0.1
    ]
    if len(members) < 2 or not normal.any():
        return None
    axes, bands = [], []
    for own in members:
        at, least, most = _envelope(combined, own, 24)
        k, side = (4, own.axes[2]) if abs(own.axes[2] @ normal) < 0.7 else (5, own.axes[1])
        axes.append((own.origin + at[:, None] * own.axes[0]) @ view.T)
        bands.append((np.minimum(least[:, k], 0), np.maximum(most[:, k], 0), -side @ view.T))
    peak = max(max(-low.min(), high.max()) for low, high, _ in bands)
    reach = 0.25 * min(beam.length, 6.0) / max(peak, 1.0)
    shapes = [
        [line + own[:, None] * side * reach for own in (a, b)] for line, (a, b, side) in zip(axes, bands, strict=True)
    ]
    points = np.vstack([own for pair in shapes for own in pair])
    span = np.maximum(np.ptp(points, axis=0), 0.1)
    canvas = Canvas(PAGE, min(150.0, (PAGE - 24) * span[1] / span[0]) + 10)
    scale, shift = fitted(points, PAGE - 24, canvas.height - 10)
    shift += [12, 5]
    for low, high in shapes:
        canvas.lines([np.vstack([low, high[::-1], low[:1]]) * [scale, -scale] + shift], BLUE, 0.15, TINT)
    canvas.lines([line * [scale, -scale] + shift for line in axes], "#000000", 0.35)
    labels = []
    for pair, (*extremes, side) in zip(shapes, bands, strict=True):
        for values, shape in zip(extremes, pair, strict=True):
            along, outward = np.array([side[1], side[0]]), side * [1, -1]
            along *= np.sign(along @ ((shape[-1] - shape[0]) * [1, -1]))
            for k in {0, len(values) - 1, int(np.abs(values).argmax())}:
                inward = along * ((k == 0) - (k == len(values) - 1))  # clear of the members that meet it
                place = shape[k] * [scale, -scale] + shift
                labels.append((abs(values[k]), place, outward * np.sign(values[k]) + 1.2 * inward))
    _label_peaks(canvas, [own for own in labels if own[0] > 0.08 * peak], say)
    return canvas.svg()


def _label_peaks(canvas: Canvas, labels: list[tuple[float, Array, Array]], say: Language) -> None:
    """The largest first, and none where another stands."""
    taken: list[tuple[Array, Array]] = []
    for value, place, outward in sorted(labels, key=lambda own: -own[0]):
        shown = value / say.unit("N*m")[1]
        text = say.number(shown, 0 if shown >= 100 else 1)
        half = np.array([width_of(text) / 2 + 0.5, 1.5])
        centre = place + outward * half
        if not any((np.abs(centre - other) < half + size).all() for other, size in taken):
            taken.append((centre, half))
            canvas.text(centre[0], centre[1], text)


def interaction_diagrams(found: Interaction, say: Language) -> list[str]:
    """The section, the diagram in the plane of the governing moment, and the contour at its axial force."""
    (force, per_force), (moment, per_moment) = say.unit("N"), say.unit("N*m")
    N, My, Mz = found.demand
    pictures = [_section(found, say)]
    for curve, point, labels in (
        (found.curve[:, ::-1] / [per_moment, per_force], [np.hypot(My, Mz) / per_moment, N / per_force], ("M", "N")),
        (found.contour / per_moment, [My / per_moment, Mz / per_moment], ("My", "Mz")),
    ):
        if curve.any():
            units = f"{labels[0]} ({moment})", f"{labels[1]} ({force if labels[1] == 'N' else moment})"
            chart = Chart((63, 60), np.vstack([curve, point]), units, say)
            chart.lines([chart.at(curve)], BLUE, 0.4)
            chart.lines([chart.at([[0, 0], point])], GREY, 0.2)
            chart.dots(chart.at([point]), 0.9, RED)
            pictures.append(chart.svg())
    return pictures


def _section(found: Interaction, say: Language) -> str:
    canvas, rings = Canvas(42, 60), found.section.rings
    scale, shift = fitted(rings[0], 30, 40)
    shift += [7, 7]
    canvas.lines([np.vstack([ring, ring[:1]]) * [scale, -scale] + shift for ring in rings], "#333333", 0.3, "#eeeeee")
    for place, diameter in zip(found.places, found.diameters, strict=True):
        canvas.dots([place * [scale, -scale] + shift], max(diameter * scale / 2, 0.3), RED)
    low = rings[0].min(axis=0) * [scale, -scale] + shift
    canvas.text(22, low[1] + 3, f"y: {say.quantity(found.section.b, 'mm')}")
    canvas.text(low[0] - 3, 27, f"z: {say.quantity(found.section.h, 'mm')}", upright=True)
    return canvas.svg()
