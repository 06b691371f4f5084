"""The given bars of a building, by host and by place."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from design.concrete.given.hosts import sampled
from design.concrete.given.sets import GivenSet
from design.concrete.given.uses import ACROSS, CORNER_TIES, SKEW, with_use
from design.model.checks import Check, overall
from design.model.solids import Body
from design.model.structure import Element, Member
from design.model.units import Array

TOO_MUCH_STEEL = ("ductility", "maximum steel", "maximum steel, laps included", "redistribution")


@dataclass
class Stock:
    sets: list[GivenSet]  # with their hosts and uses
    elements: dict[str, Element]
    counted: dict[str, list[GivenSet]] = field(default_factory=dict)  # for each element, others' bars that it relies on
    founded: set[str] = field(default_factory=set)  # the columns and walls whose starters were looked for

    def __post_init__(self) -> None:
        self._by_host = defaultdict[str, list[GivenSet]](list)
        for own in self.sets:
            self._by_host[own.host].append(own)
        boxes = [[own.boxes[:, 0].min(axis=0), own.boxes[:, 1].max(axis=0)] for own in self.sets]
        self._boxes = np.reshape(boxes, (-1, 2, 3))

    def of(self, *names: str) -> list[GivenSet]:
        return [own for name in names for own in self._by_host.get(name, ())]

    def near(self, box: Array) -> list[GivenSet]:
        meeting = ((self._boxes[:, 0] <= box[1]) & (self._boxes[:, 1] >= box[0])).all(axis=1)
        return [self.sets[number] for number in np.flatnonzero(meeting)]

    def entering(self, element: Element, but: Iterable[str] = ()) -> list[GivenSet]:
        """The main bars of other hosts that run on in it, the way its own would."""
        found, hosts = [], {element.id, *but}
        for own in (own for own in self.near(element.prism.box) if own.use == "main" and own.host not in hosts):
            host, (points, ways) = self.elements[own.host], sampled(own, max(int(own.length / 0.15), 8))
            if isinstance(element, Member):
                is_akin = own.label == "starters" or isinstance(host, Member) or host.role == "wall"
                running = np.abs(ways @ element.axes[0]) > 0.9
            else:
                is_akin = element.role == "wall" or not (own.label == "starters" or isinstance(host, Member))
                running = np.abs(ways @ element.axes[2]) < 0.1
            if is_akin and running.any():
                points = points[running] + own.offsets[:, None]
                inside = np.asarray(Body([element.prism]).contains(points).any(axis=1))
                found += [own.only(inside)] if inside.any() else []
        return found if isinstance(element, Member) else [s for s in found if with_use(s, element).label != SKEW]

    def has_bars(self, element: Element) -> bool:
        """Of its own, or of a neighbour's that pass through its middle."""
        if any(own.label not in ("starters", ACROSS, CORNER_TIES) for own in self.of(element.id)):
            return True
        if isinstance(element, Member):
            middle = element.point(element.length / 2) @ element.axes[0]
            spans = (own.corners @ element.axes[0] for own in self.entering(element))
            return any(
                x.min() < middle - 0.3 * element.length and x.max() > middle + 0.3 * element.length for x in spans
            )
        centre = element.prism.world(np.array(element.outline.representative_point().coords[0]))
        mats = (own for own in self.entering(element) if self.elements[own.host].role == element.role)
        boxes = (own.boxes for own in mats)
        return any(((box[:, 0] < centre + 0.3) & (box[:, 1] > centre - 0.3)).all(axis=1).any() for box in boxes)

    def settled(
        self, name: str, alone: list[Check], others: list[GivenSet], together: Callable[[], list[Check]] | None
    ) -> list[Check]:
        """An element's checks with its own bars. Where those do not do, the `others` that run into it count too."""
        if together is None:
            return alone
        joined = together()
        if overall(alone) != "fail":
            return alone + [check for check in joined if check.status == "fail" and check.name in TOO_MUCH_STEEL]
        if failures(joined) > failures(alone):
            return alone
        self.counted[name] = others
        return joined


def failures(checks: Iterable[Check]) -> int:
    return len({check.name for check in checks if check.status == "fail"})
