"""Settle each part's material: the project's overrides, then the IFC, then the project's defaults, then ours."""

import math
import re
from typing import Any

from design.codes import ConcreteCode
from design.concrete.floor.options import Floor
from design.concrete.service.limits import environment_named
from design.model.checks import Notes
from design.model.materials import Material, MaterialKind
from design.model.units import GRAVITY, GPa, MPa, kN, mm
from ifc_bridge.project import Project
from ifc_bridge.read.names import finish_weight, is_precast, special_concrete
from ifc_bridge.read.parts import Part
from ifc_bridge.read.selection import Selections

DEFAULT_COVER = 25 * mm
DEFAULT_STEEL = 235 * MPa

# Modulus, Poisson's ratio and unit weight. Those of timber, masonry and "other" are typical, not a code's.
TYPICAL: dict[MaterialKind, tuple[float, float, float]] = {
    "concrete": (0.0, 0.2, 25 * kN),
    "steel": (200 * GPa, 0.3, 77 * kN),
    "timber": (10 * GPa, 0.3, 6 * kN),
    "masonry": (3 * GPa, 0.2, 18 * kN),
    "other": (3 * GPa, 0.2, 22 * kN),
}
# The ranges within which a stated value is believed. None spans a factor of a thousand.
_ANY_KIND = {"poisson": (0.0, 0.499), "expansion": (1e-6, 3e-5)}
PLAUSIBLE: dict[MaterialKind, dict[str, tuple[float, float]]] = {
    "concrete": {"E": (10 * GPa, 55 * GPa), "density": (1400, 2900), "fc": (8 * MPa, 100 * MPa), "fy": (2e8, 7e8)},
    "steel": {"E": (170 * GPa, 230 * GPa), "density": (7000, 8300), "fy": (150 * MPa, 2000 * MPa)},
    "timber": {"E": (3 * GPa, 25 * GPa), "density": (250, 1300)},
    "masonry": {"E": (0.5 * GPa, 30 * GPa), "density": (400, 2900)},
    "other": {"E": (0.4 * GPa, 300 * GPa), "density": (15, 12000)},
}


class MaterialBook:
    def __init__(self, project: Project, selections: Selections, code: ConcreteCode) -> None:
        self._project, self._selections, self._code = project, selections, code

    def overrides(self, part: Part, table: str = "material") -> dict[str, Any]:
        values: dict[str, Any] = {}
        for override in getattr(self._project, table):
            if part.id in self._selections[override.select]:
                values |= {key: value for key, value in override if value is not None}
        is_cable = table == "element" and any(part.id in self._selections[own.select] for own in self._project.cable)
        return values | {"tension_only": True} if is_cable else values

    def floor(self, part: Part) -> Floor | None:
        return next((floor for floor in self._project.floor[::-1] if part.id in self._selections[floor.select]), None)

    def stated_kind(self, part: Part) -> MaterialKind | None:
        given = self.overrides(part)
        return given.get("kind") or part.material.kind or ("concrete" if "fc" in given else None)

    def gives_cover(self, part: Part) -> bool:
        return self._project.materials.cover is not None or "cover" in self.overrides(part)

    def doubts(self, part: Part, material: Material) -> list[str]:
        """What the file says that the clauses do not cover. The user's own `kind` settles it."""
        given, name = self.overrides(part), part.material.name
        if material.kind != "concrete" or "kind" in given:
            return []
        found = [f"its concrete is {kind}, which the checks do not cover" for kind in special_concrete(name)]
        if "fc" in part.material.values and "fc" not in self._believed(part, "concrete", Notes()) | given:
            found.append(f"the strength in {name!r} is not that of structural concrete; give fc in a [[material]]")
        return found

    def material(self, part: Part, guess: MaterialKind, notes: Notes) -> Material:
        """`guess` is the kind that the part's shape and role suggest."""
        name, given, defaults = part.material.name, self.overrides(part), self._project.materials
        kind = self.stated_kind(part) or guess
        if self.stated_kind(part) is None:
            what = f"The material {name!r} is not recognised" if name else "No material is given"
            notes.assume(f"{what}: {kind} is assumed. Set `kind` in a [[material]] to change it.", part.id)
        stated = self._believed(part, kind, notes) if part.material.kind in (kind, None) else {}
        if "density" in stated:
            stated["unit_weight"] = stated.pop("density") * GRAVITY
        values = dict(zip(("E", "poisson", "unit_weight"), TYPICAL[kind], strict=True))
        if kind == "other" and (weight := finish_weight(name)) is not None:
            values["unit_weight"] = weight
        if kind == "concrete":
            values |= {"fc": self._code.default_fc, "fy": self._code.default_fy, "cover": DEFAULT_COVER}
            values["cover"] = max(values["cover"], self._cover_for_exposure(part))
            values |= {key: value for key, value in defaults if value is not None}
            # The user's word on the bars wins: what the file holds may be of other bars.
            stated = {key: value for key, value in stated.items() if key != "fy" or defaults.fy is None}
            self._note_concrete(part, stated, values, notes)
        elif not {"E", "unit_weight"} <= given.keys() | stated.keys():
            missing = {"E": f"E = {values['E'] / GPa:g} GPa", "unit_weight": f"{values['unit_weight'] / kN:g} kN/m³"}
            texts = [text for key, text in missing.items() if key not in given | stated]
            notes.assume(f"For {kind}, the file does not say, so this is taken: {' and '.join(texts)}.", part.id)
        if kind == "steel" and self._project.codes.steel and "fy" not in given | stated:
            values["fy"] = self._project.steel.fy or DEFAULT_STEEL
            if self._project.steel.fy is None:
                notes.assume(f"The steel has no grade: fy = {DEFAULT_STEEL / MPa:g} MPa. Set [steel] fy.", part.id)
        values |= stated | {key: value for key, value in given.items() if key not in ("select", "kind")}
        values["E"] = values["E"] or float(self._code.Ec(values["fc"]))
        return Material(kind, **values)

    def _cover_for_exposure(self, part: Part) -> float:
        """Enough for any bar, in steps of 5 mm. A class means nothing until a code is chosen."""
        name = self.overrides(part, "exposure").get("class", self._project.service.exposure)
        if name is None or self._project.codes.concrete is None:
            return 0.0
        return math.ceil(environment_named(self._code, name).thick_cover / (5 * mm) - 1e-6) * 5 * mm

    def _note_concrete(self, part: Part, stated: dict[str, float], values: dict[str, float], notes: Notes) -> None:
        name, given = part.material.name, self.overrides(part)
        if is_precast(name):
            notes.warn("These are named precast, and are designed as cast in place, with rigid joints.", part.id)
        if "fc" in stated and "fc" not in given:
            notes.assume(f"f'c = {stated['fc'] / MPa:.3g} MPa is read from the material {name!r}.", part.id)
            if (self._project.materials.fc or math.inf) < stated["fc"] * 0.999:
                notes.warn(
                    "These are stronger in the model than [materials] fc, which only fills gaps. See [[material]].",
                    part.id,
                )
        elif "fc" not in given and self._project.materials.fc is None:
            notes.assume(f"The concrete has no grade: f'c = {values['fc'] / MPa:g} MPa. Set [materials] fc.", part.id)
            if re.search(r"\d\d", name):
                notes.warn(f"The name {name!r} may hold a grade that was not understood. Give its fc.", part.id)
        if "fy" in stated and "fy" not in given:
            notes.assume(
                f"Bars have fy = {stated['fy'] / MPa:.3g} MPa, as the file names. See [materials] fy.", part.id
            )

    def _believed(self, part: Part, kind: MaterialKind, notes: Notes) -> dict[str, float]:
        """A value that is a thousand times off is a slip of unit, and is mended. Any other is dropped."""
        believed = {}
        for key, (low, high) in (PLAUSIBLE[kind] | _ANY_KIND).items():
            if (value := part.material.values.get(key)) is None:
                continue
            scales = (1, 1e3, 1e-3, 1e6) if key in ("E", "density") else (1,)
            scale = next((scale for scale in scales if low <= value * scale <= high), None)
            scale = 1 if part.material.trusted else scale
            if scale != 1:
                fate = "is not used" if scale is None else f"is taken as {value * scale:.4g}"
                what = f"{key} = {value:.4g} in SI units"
                notes.warn(
                    f"The material {part.material.name!r} has {what}, which is not plausible, and {fate}.", part.id
                )
            if scale is not None:
                believed[key] = value * scale
        return believed
