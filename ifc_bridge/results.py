"""The typed results of a run: what results.json holds. All numbers are in coherent SI."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

Vector = tuple[float, float, float]
Pair = tuple[float, float]
Verdict = Literal["pass", "fail", "incomplete"]
Status = Literal["pass", "fail", "not-checked", "excluded"]
Command = Literal["design", "check", "analyze"]
ChangeKind = Literal["status", "added", "removed", "resized", "moved", "material", "inputs", "reinforcement"]
Serial = Annotated[int, Field(ge=0, lt=10**9)]


class Record(BaseModel):
    # Later versions add keys, and this one must still open what they write.
    model_config = ConfigDict(extra="ignore", allow_inf_nan=False, json_schema_serialization_defaults_required=True)


class Step(Record):
    """One line of a calculation."""

    symbol: str
    formula: str
    value: float | list[float] | None
    unit: str
    clause: str


class CheckResult(Record):
    name: str
    code: str = ""
    clause: str = ""
    combination: str = ""
    demand: float | None = None
    capacity: float | None = None
    unit: str = ""
    location: Vector | None = None
    utilisation: float | None = Field(
        default=None, description="Null for a detailing limit that is met, and where not finite."
    )
    status: Literal["pass", "fail", "not-checked"]
    note: str = ""
    steps: list[Step] = Field(default_factory=list)


class Extent(Record):
    """An element's body, by which the next run knows it again."""

    centre: Vector = Field(description="Of its volume.")
    size: Vector = Field(description="The length, width and height of the least upright box around it.")
    volume: float = Field(description="With what other elements fill.")
    spread: tuple[Vector, Vector, Vector] = Field(description="Its second moments about the centre, over its volume.")


class ElementResult(Record):
    id: str = Field(description="Unique and stable: the guid, with a suffix where a file repeats it.")
    guid: str
    name: str
    tag: str = Field(default="", description="What the documents call it: its name, where that is short and unique.")
    ifc_class: str
    role: str
    material: str
    storey: str = ""
    proposed: bool = False
    analysed: bool
    status: Status
    reason: str | None = None
    utilisation: float | None = None
    governing_check: str | None = None
    reinforcement: str = ""
    needed: str = Field(default="", description="`check`, of concrete with no bars: the steel that it would need.")
    needed_mass: float | None = Field(default=None, description="The mass of that steel.")
    section: str | None = Field(default=None, description="Of a member, as it was analysed.")
    proposed_section: str | None = Field(default=None, description="Of steel: the lightest that passes.")
    thickness: float | None = Field(default=None, description="Of a slab or a wall, as it was analysed.")
    volume: float = Field(description="Without what other elements fill; of a layered element, its core.")
    extent: Extent | None = None
    strength: float | None = Field(default=None, description="f'c of concrete, or fy of steel.")
    inputs: dict[str, str] = Field(default_factory=dict, description="What its StructuralDesign_Input gave.")
    steel_mass: float = 0.0
    formwork: float = Field(default=0.0, description="The area of its forms.")
    forces: dict[str, dict[str, tuple[float, float]]] = Field(
        default_factory=dict, description="Members only: for each load case and force, the least and the greatest."
    )
    envelope: dict[str, tuple[float, float]] = Field(
        default_factory=dict, description="For each force, the least and the greatest over the ultimate combinations."
    )
    checks: list[CheckResult] = Field(default_factory=list)

    @property
    def is_measured(self) -> bool:
        """Whether the take-off counts it: the concrete and steel that bear, and slabs on the ground."""
        return self.material in ("concrete", "steel") and (self.status != "excluded" or self.role == "slab-on-grade")

    def governing(self) -> CheckResult | None:
        return next((c for c in self.checks if c.name == self.governing_check and c.status != "not-checked"), None)


class JointResult(Record):
    """Where a steel member ends on something, or lies across it."""

    element: str
    at: Literal["start", "end", "crossing"]
    location: Vector
    to: list[str]
    connection: str | None = Field(description="Its kind in the project file. The member has the checks.")
    forces: dict[str, tuple[float, float]] = Field(description="In the member's axes, over the ultimate combinations.")


class LoadCaseResult(Record):
    name: str
    kind: str
    applied: Vector
    reactions: Vector
    max_displacement: float


class Mode(Record):
    period: float
    mass_ratio: Vector


class StoreyResult(Record):
    """Pairs of values are along the building's own x and y. Drifts are the largest, over the height."""

    level: float
    stability_index: Pair
    wind_drift: Pair | None = None
    earthquake_drift: Pair | None = None


class BucklingResult(Record):
    combination: str
    factor: float
    elements: list[str]


class CombinationSet(Record):
    material: str = Field(description="Empty for a set of no code.")
    code: str
    clause: str
    limit_state: str = Field(description="ultimate, characteristic, frequent, quasi-permanent or soil")
    combinations: list[str]


class ActionResult(Record):
    """How a generated load case was worked out."""

    case: str
    code: str
    steps: list[Step]


class CutResult(Record):
    """Forces as in a member whose x is the cut's normal."""

    name: str
    centre: Vector
    axes: tuple[Vector, Vector, Vector]
    forces: dict[str, dict[str, float]] = Field(description="For each load case.")
    envelope: dict[str, Pair]


class BarTotal(Record):
    diameter: float
    length: float
    mass: float


class Quantities(Record):
    """Volumes, but for the areas `formwork` and `blinding_area`, and the masses `bars` and `structural_steel`."""

    concrete: float
    formwork: float
    bars: float
    structural_steel: float
    excavation: float
    blinding: float
    blinding_area: float
    fill: float
    by_diameter: list[BarTotal]
    without_bars: list[str] = Field(description="Concrete elements that do not pass, and whose bars `bars` lacks.")


class BudgetLine(Record):
    chapter: str
    description: str
    measure: str | None = Field(description="What was measured in the model. Null for an extra item.")
    unit: str
    quantity: float
    price: float
    amount: float


class Unpriced(Record):
    measure: str
    role: str
    quantity: float
    unit: str


class BudgetResult(Record):
    """In the units and the currency of the price list."""

    currency: str
    lines: list[BudgetLine]
    total: float
    unpriced: list[Unpriced] = Field(description="What the model holds and no row takes.")


class ModelSize(Record):
    nodes: int = 0
    members: int = Field(default=0, description="Frame elements: a physical member is one or more.")
    shells: int = 0
    dof: int = 0


class Note(Record):
    text: str
    elements: list[str]


class Timings(Record):
    read: float = 0.0
    idealise: float = 0.0
    analyse: float = 0.0
    design: float = 0.0
    write: float = 0.0


class BarsRead(Record):
    """The bars that `check` found in the files. Each bar of a set counts."""

    read: int = Field(description="Those whose path and diameter were measured: `hosted` and `outside` together.")
    hosted: int
    outside: int = Field(description="In no concrete element.")
    unreadable: int = Field(description="Entities whose geometry gave no bar. They count for nothing.")
    outside_ids: list[str] = Field(default_factory=list, description="The GlobalIds of the bars outside.")


class RuleFailure(Record):
    """An entity that breaks a rule. It need not be one of `elements`."""

    file: str = Field(description="The name of the IFC file that holds it.")
    guid: str = Field(description="Empty for an entity that has none, such as a material.")
    name: str
    ifc_class: str
    reasons: list[str]
    box: tuple[Vector, Vector] | None = Field(default=None, description="The lowest and highest corner of its body.")


class RuleResult(Record):
    """One specification of an IDS file. One that fails or is not checked is also among the whole model's `checks`."""

    id: str = Field(description="Unique and stable: the IDS file's name, and the rule's identifier or name.")
    source: str = Field(description="The name of the IDS file.")
    name: str
    description: str = ""
    instructions: str = Field(default="", description="The author's cure.")
    status: Literal["pass", "fail", "not-checked", "not-applicable"]
    note: str = ""
    applicable: int = Field(description="How many entities it applies to.")
    failures: list[RuleFailure] = Field(default_factory=list, description="Empty where what it demands is absent.")


class ElementChange(Record):
    kind: ChangeKind
    id: str = Field(description="The present one; of a removed element, its last.")
    name: str
    role: str
    earlier_tag: str = ""
    before: str = ""
    after: str = ""


class SettingChange(Record):
    key: str = Field(description="As in the project file, such as codes.concrete; or `command`, or `program`.")
    before: str = Field(description="Empty where it was not given.")
    after: str


class Changes(Record):
    """Since the earlier results of the same model."""

    earlier_verdict: Verdict | None = Field(description="Null where either run only analysed.")
    settings: list[SettingChange]
    elements: list[ElementChange] = Field(description="One entry for each kind of change to each element.")
    renewed_ids: dict[str, str] = Field(description="The earlier id of each element that has another now.")
    is_relocated: bool = Field(description="The whole model was shifted or turned, which counts as no element's move.")
    new_marks: list[int] = Field(default_factory=list)
    retired_marks: list[int] = Field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        lists = self.settings, self.elements, self.renewed_ids, self.new_marks, self.retired_marks
        return not any(lists) and not self.is_relocated


class Numbering(Record):
    """Every bar mark and element tag that was ever given in this model, for the next run to keep."""

    marks: dict[str, Serial] = Field(default_factory=dict, description="By a digest of the bar's shape and steel.")
    last_mark: Serial = 0
    in_use: list[Serial] = Field(default_factory=list, description="The marks of the last design.")
    tags: dict[str, tuple[str, Serial]] = Field(default_factory=dict, description="By id: English letter, and number.")
    last_tags: dict[str, Serial] = Field(default_factory=dict, description="By letter.")


class Results(Record):
    """The results of ifc-bridge, in m, N, N*m, Pa, kg and s."""

    format: Literal[1] = 1
    program: str = Field(default="", description="The version of ifc-bridge.")
    command: Command = "design"
    verdict: Verdict
    checks: list[CheckResult] = Field(description="Of the whole model.")
    model: ModelSize
    load_cases: list[LoadCaseResult]
    combinations: list[str] = Field(default_factory=list)
    modes: list[Mode] = Field(default_factory=list)
    plan_axes: tuple[Vector, Vector] = Field(default=((1, 0, 0), (0, 1, 0)), description="The building's own x and y.")
    storeys: list[StoreyResult] = Field(default_factory=list)
    buckling: list[BucklingResult] = Field(default_factory=list, description="The lowest elastic factors found.")
    combination_sets: list[CombinationSet] = Field(default_factory=list)
    actions: list[ActionResult] = Field(default_factory=list)
    cuts: list[CutResult] = Field(default_factory=list)
    joints: list[JointResult] = Field(default_factory=list)
    elements: list[ElementResult]
    from_file: list[str] = Field(default_factory=list, description="Each setting that the IFC itself gave.")
    bars_read: BarsRead | None = None
    rules: list[RuleResult] = Field(default_factory=list, description="Of `check --ids`.")
    quantities: Quantities | None = None
    budget: BudgetResult | None = None
    assumptions: list[Note]
    warnings: list[Note]
    settings: dict[str, Any] = Field(default_factory=dict, description="Of the run, as a project file would hold them.")
    changes: Changes | None = Field(default=None, description="Null where there are no earlier results to compare.")
    numbering: Numbering = Field(default_factory=Numbering)
    timings: Timings
    files: list[str] = Field(default_factory=list, description="What the run wrote, within its output folder.")


class Variant(Record):
    """The model under one of the codes that are compared."""

    code: str
    folder: str = Field(description="Of its results, within the comparison's.")
    verdict: Verdict
    statuses: dict[str, int] = Field(description="How many elements have each.")
    quantities: Quantities
    cost: float | None
    bars_by_role: dict[str, float]
    proposed_steel: float | None = Field(description="The mass of structural steel in the proposed sections.")
    common_bars: float = Field(description="The mass of bars in the elements that have theirs under every code.")


class Comparison(Record):
    """What comparison.json holds."""

    format: Literal[1] = 1
    currency: str = ""
    variants: list[Variant]
    files: list[str] = Field(default_factory=list)


class Conversion(Record):
    """What `convert` wrote."""

    file: str = ""
    elements: int
    left_out: list[str] = Field(default_factory=list, description="Elements that bear load and are in no solved model.")
    checks: list[CheckResult] = Field(default_factory=list, description="Of the whole model.")
    assumptions: list[Note]
    warnings: list[Note]


class Value(Record):
    value: float | list[float] | None
    unit: str


class CalcResult(Record):
    """One calculation sheet. `status` is null for a sheet that only computes."""

    check: str
    code: str
    status: Literal["pass", "fail"] | None
    values: dict[str, Value]
    steps: list[Step]
    checks: list[CheckResult]
    warnings: list[str] = Field(default_factory=list)
