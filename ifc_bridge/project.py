"""The project file: what the engineer says and the IFC does not."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from design.actions.earthquake import EARTHQUAKE_CODES, Earthquake
from design.actions.live import LIVE_CODES
from design.actions.rules import CONCRETE_RULES, STEEL_RULES
from design.actions.wind import WIND_CODES, Wind
from design.concrete.beam.options import BeamOptions
from design.concrete.floor.options import Floor, Precast
from design.concrete.options import Detailing
from design.concrete.service.options import Exposure, ServiceOptions
from design.concrete.slab.options import SlabOptions
from design.concrete.wall.options import WallOptions
from design.foundations.options import FoundationOptions, Piles, Soil, Subgrade
from design.inputs.tables import (
    BarStrength,
    ConcreteStrength,
    Cover,
    Length,
    LineLoad,
    Modulus,
    Moment,
    Pressure,
    Ratio,
    SectionText,
    Table,
    UnitWeight,
    between,
    validated,
)
from design.model.errors import InputError
from design.model.materials import MaterialKind
from design.model.steel.catalogue import key_of
from design.model.steel.fitting import TURNS, Fitted
from design.steel.options import Cable, Connection, MemberOverride, OwnSection, SteelOptions
from ifc_bridge.project_documents import Budget, Documents, Earthworks
from ifc_bridge.project_loads import (
    CaseKind,
    Combination,
    Direction,
    Earth,
    Hail,
    Load,
    Loads,
    Point,
    Props,
    Snow,
    Tank,
    Text,
    Use,
)

Settings = dict[str, Any]
Thickness = Annotated[Length, between(0.001, 5, "m")]
GivenRole = Literal[
    "beam", "column", "brace", "slab", "wall", "stair", "footing", "pile", "raft", "slab-on-grade", "partition"
]  # fmt: skip
SELECTING = (
    "element", "material", "support", "joint", "load", "use", "tank", "earth", "props", "cut", "snow", "hail",
    "exposure", "floor", "precast", "member", "cable", "connection",
)  # fmt: skip
LARGEST_TOML = 5_000_000


def _one_of(known: Sequence[str]) -> AfterValidator:
    def checked(code_id: str) -> str:
        if code_id.strip().lower() not in known:
            raise ValueError(f"the code {code_id!r} is not available; use one of: {', '.join(known)}")
        return code_id.strip().lower()

    return AfterValidator(checked)


class Codes(Table):
    concrete: Annotated[str, _one_of(CONCRETE_RULES)] | None = None
    steel: Annotated[str, _one_of(STEEL_RULES)] | None = None
    steel_method: Literal["lrfd", "asd"] = "lrfd"
    live: Annotated[str, _one_of(list(LIVE_CODES))] | None = None

    @model_validator(mode="after")
    def _method(self) -> Self:
        if self.steel_method == "asd" and self.steel not in (None, "aisc-360-16"):
            raise ValueError('steel_method: "asd" goes with steel = "aisc-360-16" only')
        return self


class Materials(Table):
    """For what the IFC leaves unsaid."""

    fc: ConcreteStrength | None = None
    fy: BarStrength | None = None
    cover: Cover | None = None


class MaterialOverride(Materials):
    """Overrides the IFC for the selected elements."""

    select: Text
    kind: MaterialKind | None = None
    E: Modulus | None = None
    poisson: Annotated[Ratio, Field(ge=0, lt=0.5)] | None = None
    unit_weight: UnitWeight | None = None


class ElementOverride(Table):
    """Overrules what was inferred of the selected elements."""

    select: Text
    role: GivenRole | None = None
    exclude: StrictBool | None = Field(
        default=None, description="True: it bears nothing, and still weighs. False: it bears."
    )
    section: SectionText | None = None
    thickness: Thickness | None = None
    tension_only: StrictBool | None = None
    span: Direction | None = Field(default=None, description="The one direction in which a floor spans.")
    bears_on: Literal["members", "joints"] | None = Field(default=None, description="Where cladding hands on its load.")


class Layer(Table):
    """What the lines and faces on one layer of a DXF drawing stand for."""

    name: Text
    section: SectionText | None = None
    thickness: Thickness | None = None
    material: str = ""
    angle: Annotated[Ratio, Field(description="Degrees by which the section is turned about the member.")] = 0.0
    skip: StrictBool = False


class Dxf(Table):
    unit: Literal["m", "cm", "mm", "in", "ft"] | None = None


class Analysis(Table):
    cracked: StrictBool = True
    rigid_zones: StrictBool = True
    second_order: StrictBool = True
    shear_deformation: StrictBool = True
    rigid_diaphragms: StrictBool = False
    shells: Literal["thick", "thin"] = "thick"
    mesh_size: Annotated[Length, between(0.1, 5, "m")] = 0.5


class Support(Table):
    select: Text
    kind: Literal["fixed", "pinned", "springs", "none"]
    translation: tuple[LineLoad, LineLoad, LineLoad] | None = None
    rotation: tuple[Moment, Moment, Moment] | None = None
    per_length: tuple[Pressure, Pressure, Pressure] | None = None
    modulus: Subgrade | None = None
    compression_only: StrictBool | None = Field(default=None, description="True by default with `modulus`.")

    @property
    def lifts(self) -> bool:
        return self.modulus is not None if self.compression_only is None else self.compression_only

    @model_validator(mode="after")
    def _springs(self) -> Self:
        given = sum(value is not None for value in (self.translation, self.per_length, self.modulus))
        if given != (self.kind == "springs") or (self.rotation and not self.translation):
            raise ValueError(
                'kind = "springs" goes with one of translation = ["1e5 kN/m", "1e5 kN/m", "5e5 kN/m"], '
                'per_length = ["1e4 kN/m2", "1e4 kN/m2", "5e4 kN/m2"] or modulus = "30 MN/m3", and no other kind does'
            )
        if self.compression_only and not given:
            raise ValueError('`compression_only` goes with kind = "springs"')
        if min((*(self.translation or ()), *(self.rotation or ()), *(self.per_length or ()), 0)) < 0:
            raise ValueError("a spring cannot be negative")
        return self


class JointRule(Table):
    select: Text
    kind: Literal["rigid", "pinned", "separate"]
    to: Text | None = None
    end: Literal["start", "end", "both"] = "both"


class SectionCut(Table):
    """A plane through the selected elements, whose resultant forces are reported."""

    name: Text
    select: Text
    level: Length | None = None
    through: Point | None = None
    normal: Direction = (0.0, 0.0, 1.0)

    @model_validator(mode="after")
    def _one_plane(self) -> Self:
        if (self.level is None) == (self.through is None) or (self.level is not None and any(self.normal[:2])):
            raise ValueError('give either level = "3 m", or through = ["1 m", "0 m", "3 m"] and normal = [1, 0, 0]')
        return self


class Project(Table):
    """The project file of ifc-bridge."""

    codes: Codes = Codes()
    materials: Materials = Materials()
    material: list[MaterialOverride] = Field(default_factory=list)
    element: list[ElementOverride] = Field(default_factory=list)
    analysis: Analysis = Analysis()
    detailing: Detailing = Detailing()
    beams: BeamOptions = BeamOptions()
    slabs: SlabOptions = SlabOptions()
    walls: WallOptions = WallOptions()
    service: ServiceOptions = ServiceOptions()
    exposure: list[Exposure] = Field(default_factory=list)
    floor: list[Floor] = Field(default_factory=list)
    precast: list[Precast] = Field(default_factory=list)
    steel: SteelOptions = SteelOptions()
    section: list[OwnSection] = Field(default_factory=list)
    member: list[MemberOverride] = Field(default_factory=list)
    cable: list[Cable] = Field(default_factory=list)
    connection: list[Connection] = Field(default_factory=list)
    soil: Soil = Soil()
    piles: Piles = Piles()
    foundations: FoundationOptions = FoundationOptions()
    loads: Loads = Loads()
    wind: Wind | None = None
    earthquake: Earthquake | None = None
    snow: Snow | None = None
    hail: Hail | None = None
    support: list[Support] = Field(default_factory=list)
    joint: list[JointRule] = Field(default_factory=list)
    load: list[Load] = Field(default_factory=list)
    use: list[Use] = Field(default_factory=list)
    tank: list[Tank] = Field(default_factory=list)
    earth: list[Earth] = Field(default_factory=list)
    props: list[Props] = Field(default_factory=list)
    combination: list[Combination] = Field(default_factory=list)
    cut: list[SectionCut] = Field(default_factory=list)
    case: list[CaseKind] = Field(default_factory=list)
    documents: Documents = Documents()
    earthworks: Earthworks = Earthworks()
    budget: Budget = Budget()
    dxf: Dxf = Dxf()
    layer: list[Layer] = Field(default_factory=list)

    @model_validator(mode="after")
    def _one_kind_for_each_case(self) -> Self:
        entries = [("load", load.case, load.kind, load.group) for load in self.load]
        entries += [("tank", tank.case, "fluid", tank.group) for tank in self.tank]
        entries += [("earth", earth.case, "earth", None) for earth in self.earth]
        entries += [("props", props.case, "live", props.group) for props in self.props]
        kinds, groups, of_groups = dict[str, str](), dict[str, str | None](), dict[str, str]()
        for table, case, kind, group in entries:
            if kinds.setdefault(case, kind) != kind:
                raise ValueError(f"{table}: the case {case!r} is both {kinds[case]} and {kind}; rename one")
            if groups.setdefault(case, group) != group:
                raise ValueError(f"{table}: the loads of case {case!r} differ in `group`; give them all the same")
            if group is not None and of_groups.setdefault(group, kind) != kind:
                raise ValueError(f"{table}: the group {group!r} is both {of_groups[group]} and {kind}; rename one")
        names = [combination.name for combination in self.combination]
        if len(set(names)) < len(names):
            raise ValueError(f"combination: two are named {max(names, key=names.count)!r}; rename one")
        return self

    def selectors(self) -> dict[str, str]:
        """Each selector, with the place where it is written."""
        found = {}
        for name in SELECTING:
            entries = getattr(self, name)
            for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
                for key in ("select", "to", "on"):
                    if text := getattr(entry, key, None):
                        found[text] = f"{name} no. {number}, {key}" if isinstance(entries, list) else f"{name}, {key}"
        return found


def read_toml(path: Path) -> Settings:
    """Reads what Windows editors save as well: a byte-order mark, UTF-16 or the ANSI code page."""
    try:
        if path.stat().st_size > LARGEST_TOML:
            raise InputError(f"{path}: this is too large to be a TOML file; check the path")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    try:
        return tomllib.loads(decoded(raw).replace("\r\n", "\n").replace("\r", "\n"))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        cure = 'text and quantities go in straight quotes, as in fc = "25 MPa"'
        raise InputError(f"{path}: not valid TOML: {error}; {cure}") from None


def decoded(raw: bytes) -> str:
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def project_from(settings: Mapping[str, Any], source: object) -> Project:
    try:
        return validated(Project, _with_own_sections(dict(settings)))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _with_own_sections(settings: Settings) -> Settings:
    """With each name that a [[section]] defines replaced by that section."""
    if not settings.get("section"):
        return settings
    own = {
        key_of(s.name): Fitted(s.listed, TURNS[0]).section
        for s in validated(Project, {"section": settings["section"]}).section
    }

    def resolved(entry: Any) -> Any:
        name = entry.get("section") if isinstance(entry, dict) else None
        return entry | {"section": own.get(key_of(name), name)} if isinstance(name, str) else entry

    tables = (name for name in ("element", "layer") if isinstance(settings.get(name), list))
    return settings | {name: [resolved(entry) for entry in settings[name]] for name in tables}


def merged(layers: Iterable[Mapping[str, Any]]) -> Settings:
    """Later layers win: key by key in a table, and whole for a list of tables, or a table that names another code."""
    result: Settings = {}
    for layer in layers:
        for key, value in layer.items():
            old = result.get(key, {})
            goes_on = isinstance(value, dict) and isinstance(old, dict)
            if goes_on and "code" in value and old.get("code", value["code"]) != value["code"]:
                goes_on = False
            result[key] = {**old, **value} if goes_on else value
    return result


def with_codes(settings: Settings, code_ids: Iterable[str]) -> Settings:
    """With the codes of the command line. Each id tells its kind."""
    kinds = {"concrete": CONCRETE_RULES, "steel": STEEL_RULES, "live": tuple(LIVE_CODES)}
    sites = {"wind": tuple(WIND_CODES), "earthquake": EARTHQUAKE_CODES}
    for given in code_ids:
        code_id = given.strip().lower()
        own = {kind: code_id for kind, known in kinds.items() if code_id in known}
        tables = [name for name, known in sites.items() if code_id in known]
        if not own and not tables:
            known_ids = dict.fromkeys(name for known in (kinds | sites).values() for name in known)
            raise InputError(f"the code {given!r} is not available; use one of: {', '.join(known_ids)}")
        settings = merged([settings, {"codes": own}]) if own else settings
        for name in tables:
            if isinstance(site := settings.get(name), dict) and site.keys() - {"code"}:
                settings = settings | {name: site | {"code": code_id}}
            elif not own:
                raise InputError(f"--code {code_id}: it needs the site; give that in the project file's [{name}] table")
    return settings
