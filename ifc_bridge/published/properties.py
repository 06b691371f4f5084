"""Our property sets, described once for all the files that are made from them."""

from dataclasses import dataclass
from typing import get_args

from design.model.materials import MaterialKind
from design.model.structure import Role
from ifc_bridge.project import GivenRole, JointRule, Support
from ifc_bridge.read.earlier import BAR_SET, FORCES_SET, QUANTITY_SET, RESULT_SET, SETTINGS_SET
from ifc_bridge.read.inputs import INPUT_SET
from ifc_bridge.results import Status, Verdict

# The classes whose every element has a result. An IDS names a class without its subclasses.
STRUCTURAL = (
    "IfcBeam", "IfcColumn", "IfcMember", "IfcSlab", "IfcRoof", "IfcWall", "IfcStair", "IfcStairFlight", "IfcRamp",
    "IfcRampFlight", "IfcFooting", "IfcPile",
)  # fmt: skip
SUBCLASSES = (
    "IfcBeamStandardCase", "IfcColumnStandardCase", "IfcMemberStandardCase", "IfcSlabStandardCase",
    "IfcSlabElementedCase", "IfcWallStandardCase", "IfcWallElementedCase",
)  # fmt: skip


@dataclass(frozen=True)
class Property:
    name: str
    meaning: str
    measure: str = "IfcLabel"
    values: tuple[str, ...] = ()  # all that it may be
    is_list: bool = False


@dataclass(frozen=True)
class PropertySet:
    name: str
    meaning: str
    on: tuple[str, ...]
    properties: tuple[Property, ...]

    def __getitem__(self, name: str) -> Property:
        return next(own for own in self.properties if own.name == name)


def _forces(names: tuple[str, ...], measure: str) -> list[Property]:
    sides = {"Min": "least", "Max": "greatest"}
    return [Property(name + side, f"The {word} {name}", measure) for name in names for side, word in sides.items()]


_RELEASES = (*get_args(JointRule.model_fields["end"].annotation), *get_args(JointRule.model_fields["kind"].annotation))
INPUT = PropertySet(
    INPUT_SET,
    "Set by the user, and never overwritten. Quantities are text with a unit. Empty, zero and false are ignored.",
    STRUCTURAL,
    (
        Property("Role", "What it is analysed as", values=get_args(GivenRole)),
        Property("Exclude", "It bears nothing, and still weighs", "IfcBoolean"),
        Property("Section", "The section to analyse, such as 30x60 cm or IPE 300"),
        Property("Thickness", "Of a slab or a wall, such as 15 cm"),
        Property("Material", "The kind of material", values=get_args(MaterialKind)),
        Property("Fc", "The strength of the concrete, such as 25 MPa"),
        Property("Fy", "The yield strength of the steel, such as 420 MPa"),
        Property("Cover", "Clear cover, such as 30 mm"),
        Property("E", "The modulus of elasticity, such as 30000 MPa"),
        Property("UnitWeight", "Such as 25 kN/m3"),
        Property("Support", "At its foot", values=get_args(Support.model_fields["kind"].annotation)),
        Property("Springs", "Along x, y and z, such as 1e5 kN/m; 1e5 kN/m; 5e5 kN/m"),
        Property("RotationalSprings", "About x, y and z, per radian, such as 1e4 kN*m; 1e4 kN*m; 1e4 kN*m"),
        Property("Release", "Which ends are pinned, or the kind of its joints", values=_RELEASES),
        Property("DeadLoad", "Besides self weight, such as 1.5 kN/m2 or 4 kN/m"),
        Property("LiveLoad", "Such as 2 kN/m2 or 10 kN/m"),
        Property("RoofLoad", "Such as 1 kN/m2"),
    ),
)
RESULT = PropertySet(
    RESULT_SET,
    "The verdict on an element.",
    STRUCTURAL,
    (
        Property("Status", "The verdict", values=get_args(Status)),
        Property("Utilisation", "Demand over capacity, in the governing check", "IfcReal"),
        Property("GoverningCheck", "The check with the largest utilisation"),
        Property("Clause", "Of the governing check"),
        Property("Combination", "Of the governing check"),
        Property("Code", "The id of the design code"),
        Property("Reinforcement", "The bars, in words", "IfcText"),
        Property("Reason", "Why it does not pass", "IfcText"),
        Property("Role", "What it was analysed as", values=get_args(Role)),
        Property("Tag", "What the documents call it"),
        Property("Proposed", "A footing that the run added. Clear it to adopt the footing", "IfcBoolean"),
        Property("Section", "Of steel: as it was analysed"),
        Property("ProposedSection", "Of steel: the lightest that passes"),
    ),
)
FORCES = PropertySet(
    FORCES_SET,
    "Over the factored combinations; compression is positive. Slabs and walls have theirs per width, My too.",
    STRUCTURAL,
    (
        *_forces(("N", "Vy", "Vz"), "IfcForceMeasure"),
        *_forces(("T", "My", "Mz"), "IfcTorqueMeasure"),
        *_forces(("Mx", "Mxy"), "IfcLinearMomentMeasure"),
        *_forces(("Nx", "Ny", "Nxy", "Qx", "Qy"), "IfcLinearForceMeasure"),
    ),
)
QUANTITIES = PropertySet(
    QUANTITY_SET,
    "The take-off.",
    STRUCTURAL,
    (
        Property("NetVolume", "Without what other elements fill", "IfcVolumeMeasure"),
        Property("FormworkArea", "Of concrete", "IfcAreaMeasure"),
        Property("BarWeight", "Of concrete", "IfcMassMeasure"),
        Property("SteelWeight", "Of structural steel", "IfcMassMeasure"),
    ),
)
BAR = PropertySet(
    BAR_SET,
    "A set of equal bars that ifc-bridge drew.",
    ("IfcReinforcingBar",),
    (
        Property("HostGlobalId", "The element that holds most of it"),
        Property("Mark", "As in the schedule and the drawings"),
        Property("Count", "How many bars it stands for", "IfcInteger"),
        Property("Shape", "The name of its shape"),
        Property("Position", "Where it lies in its host"),
        Property("Spacing", "Where the bars are evenly spaced", "IfcPositiveLengthMeasure"),
    ),
)
SETTINGS = PropertySet(
    SETTINGS_SET,
    "The run that wrote the file.",
    ("IfcProject",),
    (
        Property("Format", "The number of this set's format", "IfcInteger"),
        Property("Program", "With its version"),
        Property("Verdict", "On the whole model", values=get_args(Verdict)),
        Property("Project", "The settings, as JSON", "IfcText"),
        Property("Numbering", "The marks and tags ever given, as JSON in pieces", "IfcText", is_list=True),
    ),
)
SETS = (INPUT, RESULT, FORCES, QUANTITIES, BAR, SETTINGS)
