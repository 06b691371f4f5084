"""The read stage: the files of a request, and the settings that apply to them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import ifcopenshell

from design.model.checks import Notes
from design.model.errors import InputError
from ifc_bridge.project import Project, Settings, merged, project_from, read_toml, with_codes
from ifc_bridge.read.analytical.items import AnalysisModel
from ifc_bridge.read.analytical.model import read_analysis_model
from ifc_bridge.read.bars.choice import chosen_bars
from ifc_bridge.read.bars.entities import ReadBars
from ifc_bridge.read.earlier import results_file, stored_settings
from ifc_bridge.read.file import open_ifc
from ifc_bridge.read.inputs import INPUT_SET, element_inputs
from ifc_bridge.read.parts import Model, read_parts
from ifc_bridge.read.prices import PriceRow, read_prices
from ifc_bridge.read.selection import Selections, resolve
from ifc_bridge.read.spaces import read_spaces
from ifc_bridge.results import RuleResult
from ifc_bridge.rules.judging import judge
from ifc_bridge.rules.reading import read_rules

Progress = Callable[[str, int, int], None]
FURTHER_FILES = "further_files"  # stored beside the settings


@dataclass
class Request:
    model: Path
    project: Path | None = None
    codes: Sequence[str] = ()
    ignore_stored: bool = False
    progress: Progress | None = None
    use_project_beside: bool = True
    linked: Sequence[Path] = ()
    physical: bool = False  # read the physical elements, even where the file has an analysis model
    documents: Settings = field(default_factory=dict)  # the keys of that table that flags give
    checking: bool = False  # the bars are read, and none is designed
    bars: str | None = None  # which are checked, where there are both: "existing" or "designed"
    ids: Sequence[Path] = ()  # the user's own rules
    colour: bool = False  # paint the IFC by utilisation
    previous: Path | None = None  # earlier results, to report the changes since
    may_name_files: bool = True  # false where the project file is a stranger's, or has left its folder
    prices: Path | None = None  # stands for the list that the project file names

    @property
    def project_file(self) -> Path | None:
        beside = self.model.parent / f"{self.model.stem}.toml"
        return self.project or (beside if self.use_project_beside and beside.is_file() else None)


@dataclass
class Intake:
    file: ifcopenshell.file
    settings: Settings  # to be stored with the results
    project: Project  # the same, with what the elements say of themselves
    model: Model
    given: AnalysisModel | None  # the file's own
    selections: Selections
    source: Path  # to blame for a wrong setting
    prices: list[PriceRow] = field(default_factory=list)
    stored: Settings = field(default_factory=dict)  # the part of the settings that an earlier run stored in the file
    inputs: Settings = field(default_factory=dict)  # the tables that the elements' own inputs make
    bars: ReadBars = field(default_factory=ReadBars)  # of a check
    rules: list[RuleResult] = field(default_factory=list)  # the user's own, held against the files as they came


def take_in(request: Request, notes: Notes) -> Intake:
    path, source = request.model, request.project_file
    given = read_toml(source) if source else {}
    price_file = _price_file(request, project_from(_without_sites(given), source).budget.prices)
    prices = read_prices(price_file) if price_file else []
    rules = read_rules(request.ids)
    if request.previous:
        results_file(request.previous)
    file = open_ifc(path, notes)
    others = [open_ifc(other, notes) for other in _distinct(request)]
    stored = _stored(file, request, notes)
    chosen_before = merged([stored, given, {"documents": request.documents} if request.documents else {}])
    settings = with_codes(chosen_before, request.codes)
    for table in ("wind", "earthquake"):
        if isinstance(site := chosen_before.get(table), dict) and site.get("code") not in (
            None,
            settings[table].get("code"),
        ):
            notes.warn(f"--code replaces the {table} code {site['code']!r}. Check that the site's keys mean the same.")
    selectors = project_from(settings, source or path).selectors()

    model = read_parts(file, path, with_proposed=request.checking)
    drawn, analytical = any(part.meshes for part in model.parts), None
    if found := not request.physical and read_analysis_model(file, path, model.origin if drawn else None, notes):
        analytical, model.origin = found
        _lend_materials(analytical, model)
    elif not drawn:
        raise no_structure(path, "no beam, column, slab or wall with a body")
    model.spaces = read_spaces(file, model.origin)
    parts = {file: [*model.parts, *(analytical.parts if analytical else ())]}
    spaces = {file: list(model.spaces)}
    for number, (other, name) in enumerate(zip(others, request.linked, strict=True), 2):
        parts[other] = read_parts(other, name, model.origin, f"{number}:").parts
        spaces[other] = read_spaces(other, model.origin, f"{number}:")
        model.parts += parts[other]
        model.spaces += spaces[other]
    selections = resolve(parts, selectors, source or path, spaces)

    places = {row.selector: row.place.removeprefix(f"{price_file}: ") for row in prices if row.selector}
    selections |= resolve(parts, places, price_file, spaces)

    own, selected = ({}, {}) if request.ignore_stored else element_inputs(file, parts[file], path)
    if selected:
        notes.assume(f"These have settings of their own in {INPUT_SET}.", *sorted(set().union(*selected.values())))
    # The last table wins, and the project file outranks the elements. Loads add up, and keep their numbers.
    tables = {
        name: [*settings.get(name, ()), *entries] if name == "load" else [*entries, *settings.get(name, ())]
        for name, entries in own.items()
    }
    project = project_from(settings | tables, source or path)
    selections |= selected
    ids = {part.entity: part.id for part in parts[file]}
    for item in analytical.items if analytical else ():
        for chosen in (chosen for chosen in selections.values() if item.part.id in chosen):
            chosen.update(ids[number] for number in item.ties if number in ids)
    further = {FURTHER_FILES: [name.name for name in request.linked]} if request.linked else {}
    if "budget" in settings:  # a model never names a file to be read
        settings["budget"] = {key: value for key, value in settings["budget"].items() if key != "prices"}
    intake = Intake(file, settings | further, project, model, analytical, selections, source or path, prices)
    asked = {kind: name for kind, name in settings.get("codes", {}).items() if name in map(str.lower, request.codes)}
    intake.stored, intake.inputs = _in_force(stored, settings, merged([given, {"codes": asked}])), own
    if request.checking:
        files = {path: file} | dict(zip(request.linked, others, strict=True))
        intake.rules = judge(rules, files)
        intake.bars = chosen_bars(files, request.bars, model.origin, notes)
    return intake


def _price_file(request: Request, named: str | None) -> Path | None:
    source = request.project_file
    if request.prices or not (source and named):
        return request.prices
    if not request.may_name_files:
        raise InputError(f"{source}: budget, prices: a project file that is sent cannot name a file; remove this key")
    return source.parent / named.replace("\\", "/")


def _in_force(stored: Settings, settings: Settings, given: Settings) -> Settings:
    """The stored settings that the user has not given again."""
    found: Settings = {}
    for name, table in stored.items():
        if isinstance(table, dict):
            kept = settings.get(name, {})
            found[name] = {k: v for k, v in table.items() if kept.get(k) == v and k not in given.get(name, {})}
        elif name not in given:
            found[name] = table
    return found


def no_structure(path: Path, holds: str) -> InputError:
    return InputError(
        f"{path}: the model has no structure: it holds {holds}; export the structural elements with their geometry"
    )


def _without_sites(settings: Settings) -> Settings:
    """A site's table may be completed by --code, or by what an earlier run stored."""
    return {name: table for name, table in settings.items() if name not in ("wind", "earthquake")}


def _lend_materials(analytical: AnalysisModel, model: Model) -> None:
    """A physical element that names no material, or has no body, has that of its analytical member."""
    parts = {part.entity: part for part in model.parts}
    for item in analytical.items:
        for part in (parts[number] for number in item.ties if number in parts):
            if item.part.material.kind is not None and (part.material.kind is None or not part.meshes):
                part.material = item.part.material


def _distinct(request: Request) -> Sequence[Path]:
    seen = {request.model.resolve()}
    for path in request.linked:
        if path.resolve() in seen:
            raise InputError(f"{path}: this file is given twice, and would weigh twice; give it once")
        seen.add(path.resolve())
    return request.linked


def _stored(file: ifcopenshell.file, request: Request, notes: Notes) -> Settings:
    stored = {} if request.ignore_stored else stored_settings(file, request.model)
    further = stored.pop(FURTHER_FILES, [])
    if isinstance(further, list) and len(further) > len(request.linked):
        notes.doubt(f"An earlier run also took weights and uses from {', '.join(map(str, further))}. Give them again.")
    project_from(stored, f"{request.model}, stored settings (see --ignore-stored)")
    if stored:
        tables = ", ".join(stored)
        notes.assume(f"Settings that an earlier run stored in the file apply unless given again: {tables}.")
    return stored
