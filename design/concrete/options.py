"""What the project says of how concrete is designed and detailed."""

from dataclasses import dataclass, field
from typing import Annotated

from pydantic import Field, StrictBool

from design.concrete.beam.options import BeamOptions
from design.concrete.floor.options import Floor, Precast
from design.concrete.service.options import Exposure, ServiceOptions
from design.concrete.slab.options import SlabOptions
from design.concrete.wall.options import WallOptions
from design.foundations.site import Site
from design.inputs.tables import Length, Table, between
from design.model.units import mm


class Detailing(Table):
    stock_length: Annotated[Length, between(6, 18, "m")] = 12.0
    aggregate: Annotated[Length, between(5, 50, "mm", mm)] = 19 * mm
    intense_control: StrictBool = Field(
        default=False, description="Of the work on site, which lets EHE-08 ask less cover."
    )


@dataclass
class Options:
    """The dictionaries go by the id of each element."""

    detailing: Detailing = field(default_factory=Detailing)
    beams: BeamOptions = field(default_factory=BeamOptions)
    slabs: SlabOptions = field(default_factory=SlabOptions)
    walls: WallOptions = field(default_factory=WallOptions)
    service: ServiceOptions = field(default_factory=ServiceOptions)
    exposure: dict[str, Exposure] = field(default_factory=dict)
    floors: dict[str, Floor] = field(default_factory=dict)
    precast: dict[str, Precast] = field(default_factory=dict)
    site: Site = field(default_factory=Site)
