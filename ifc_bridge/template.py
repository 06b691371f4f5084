"""`init`: a commented project file that lists what a model holds and what would be assumed."""

import json
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from design.actions.uses import use_of
from design.codes import CONCRETE_CODES
from design.model.errors import InputError
from design.model.loads import SELF_WEIGHT
from design.model.structure import Plate
from design.model.units import MPa, kN, mm
from ifc_bridge.exchange.dxf_in import survey_dxf
from ifc_bridge.idealise.pieces import Piece, listed
from ifc_bridge.intake import Request
from ifc_bridge.pipeline import Run, prepare

SETTINGS = """\
[materials]                  # for what the IFC leaves unsaid
# fc = "20 MPa"
# fy = "420 MPa"             # reinforcement
# cover = "25 mm"            # clear, to the outermost bar

[analysis]
# cracked = true             # stiffness reduced as the code says
# rigid_zones = true         # joints are stiff, eccentricities act, and beams work as a T
# second_order = true        # each combination is solved on its displaced shape
# rigid_diaphragms = false
# mesh_size = "0.5 m"

[service]
# exposure = "A1"            # a class of the concrete code; it sets cover, least strength and crack width
# partitions = "floors"      # what carries partitions that deflection could crack: floors, all, drawn or none

[loads]
# assume = true              # false: the loads given here, and self weight, are all there is
# use = "dwelling"           # of the floors that no space or [[use]] speaks for

# [[use]]
# select = "IfcSlab"         # or IfcSpace
# use = "office"

# [[load]]                   # replaces the assumed load of its kind on the selected elements
# case = "L"
# kind = "live"
# select = "IfcSlab"
# area = "3 kN/m2"           # or line = "10 kN/m" on beams

# Until wind and earthquake are given, or declared absent with code = "none", the verdict is incomplete.
# The values below are examples: take your own from the codes' maps and the soil study.
# [wind]
# code = "cirsoc-102-05"     # or nb-1225003, unit-50-84, cte-se-ae
# speed = "45 m/s"
# terrain = "B"

# [earthquake]
# code = "cirsoc-103-13"     # or gbds, with S0 in place of zone
# zone = 2
# soil = "SD"
# R = 1.5

# Without these, foundations are not checked against the soil, and results.json says what it must bear.
# [soil]
# allowable = "200 kPa"      # or c and phi, or spt
# level = "0 m"              # of the ground, for the fill on the footings

# [piles]
# allowable = "500 kN"

# [foundations]
# propose = true             # size footings for the columns and walls that have none

# [documents]
# language = "es"            # or en
# units = "si"               # or kgf
# engineer = ""              # likewise title, place and client

# [budget]
# prices = "prices.csv"      # or .xlsx, beside this file

# [[support]]
# select = "IfcColumn"
# kind = "pinned"            # fixed, pinned, springs or none

# [[joint]]
# select = "IfcBeam"
# kind = "pinned"            # rigid, pinned or separate
"""
INFERRED = """\
# What was inferred, group by group. To overrule it, remove the # from a table and change its values.
# `select` takes GlobalIds, or a class with filters, such as "IfcBeam, Name=V1". `exclude = true` leaves weight only.
"""
MOST_GROUPS = 80


def write_template(request: Request, target: Path, force: bool) -> None:
    if target.exists() and (not force or not target.is_file() or target.resolve() == request.model.resolve()):
        raise InputError(
            f"{target}: it exists already; give another name with -o, or replace a project file with --force"
        )
    is_drawing = request.model.suffix.lower() == ".dxf"
    text = layer_template(request.model) if is_drawing else template(prepare(request, designing=False))
    try:
        target.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{target}: cannot be written ({error.strerror}); give another path with -o") from None


def template(run: Run) -> str:
    lines = [
        f"Project file for {run.request.model.name}. Remove the # from a line to change what it says.",
        "",
        "The model holds",
    ]
    kinds = Counter((p.part.ifc_class, p.role, p.material.kind, p.part.material.name, p.left_out) for p in run.pieces)
    for (ifc_class, role, kind, name, left_out), count in sorted(kinds.items()):
        material = f'{kind} "{name}"' if name else kind
        lines.append(f"  {count} {ifc_class}: {role}, {material}" + (f"; not analysed: {left_out}" if left_out else ""))
    if storeys := dict.fromkeys(p.part.storey for p in sorted(run.pieces, key=lambda p: p.bottom) if p.part.storey):
        lines.append("  in the storeys " + ", ".join(f'"{name}"' for name in storeys))
    uses = Counter((space.label, use_of(*space.names) or "no known use") for space in run.intake.model.spaces)
    lines += [f'  {count} IfcSpace "{name}": {use}' for (name, use), count in sorted(uses.items())[:MOST_GROUPS]]
    for title, notes in (("What would be assumed", run.notes.assumptions), ("Warnings", run.notes.warnings)):
        lines += ["", title] if notes else []
        lines += [f"  {text}" + (f" ({len(set(ids))} elements)" if ids else "") for text, ids in notes.items()]
    code = run.project.codes.concrete
    choice = f'concrete = "{code}"' if code else f'# concrete = "{next(iter(CONCRETE_CODES))}"'
    steel = f'steel = "{run.project.codes.steel}"' if run.project.codes.steel else '# steel = "cirsoc-301-05"'
    live = f'live = "{run.project.codes.live}"' if run.project.codes.live else '# live = "cirsoc-101-05"'
    return "\n".join(
        [*_comments(lines), "", "[codes]", choice, steel, live, "", SETTINGS, INFERRED, *_inferred(run), *_cases(run)]
    )


def layer_template(drawing: Path) -> str:
    unit, layers = survey_dxf(drawing)
    lines = _comments([f"Project file for {drawing.name}. Give each layer its size, or skip = true."])
    lines += ["", "[dxf]", f'unit = "{unit}"' if unit else '# unit = "m"               # the drawing names none', ""]
    for name, (curves, faces) in layers.items():
        lines += [f"[[layer]]                    # {curves} lines, {faces} faces", f"name = {_quoted(name)}"]
        lines += ['# section = "20x50 cm"'] * bool(curves) + ['# thickness = "15 cm"'] * bool(faces)
        lines += ['# material = "H-25"', ""]
    return "\n".join(lines)


def _comments(lines: list[str]) -> list[str]:
    """Names come from the file, and must not be able to end a comment."""
    printable = ["".join(c if c.isprintable() else " " for c in line) for line in lines]
    parts = (part for line in printable for part in textwrap.wrap(line, 110, subsequent_indent="    ") or [""])
    return [f"# {part}".rstrip() for part in parts]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _inferred(run: Run) -> Iterator[str]:
    """Tables that would say what was inferred, for the groups of elements that are alike."""
    mains = [own[0] for own in listed(run.pieces) if not own[0].part.linked]
    classes = Counter(piece.part.ifc_class for piece in mains)
    for table, values_of in (("element", _element_values), ("material", _material_values)):
        groups = defaultdict(list)
        for piece in mains:
            groups[piece.part.ifc_class, values_of(piece)].append(piece)
        largest = sorted(groups.items(), key=lambda group: (-round(sum(p.volume for p in group[1]), 6), group[0]))
        for (ifc_class, values), own in largest[:MOST_GROUPS]:
            whole_class = len(own) == classes[ifc_class] and sum(name.startswith(ifc_class) for name in classes) == 1
            select = ifc_class if whole_class else ", ".join(dict.fromkeys(piece.part.guid for piece in own))
            yield from _comments([f"{len(own)} {ifc_class}, such as {own[0].label}:"])
            yield from (f"# {line}" for line in (f"[[{table}]]", f"select = {_quoted(select)}", *values))
            yield ""
        if len(largest) > MOST_GROUPS:
            yield f"# {len(largest) - MOST_GROUPS} smaller groups are not shown; results.json lists every element.\n"


def _element_values(piece: Piece) -> tuple[str, ...]:
    element = piece.element
    if piece.excluded:
        return ("exclude = true" if piece.role == "none" else f'role = "{piece.role}"',)
    if isinstance(element, Plate):
        return f'role = "{piece.role}"', f'thickness = "{element.thickness / mm:.0f} mm"'
    has_label = element is not None and element.section.shape != "polygon"
    return f'role = "{piece.role}"', *([f'section = "{element.section.label}"'] if element and has_label else [])


def _material_values(piece: Piece) -> tuple[str, ...]:
    material = piece.material
    stress = ("fc", material.fc) if material.kind == "concrete" else ("E", material.E)
    weight = f'unit_weight = "{material.unit_weight / kN:.1f} kN/m3"'
    return f'kind = "{material.kind}"', f'{stress[0]} = "{round(stress[1] / MPa, 1):g} MPa"', weight


def _cases(run: Run) -> Iterator[str]:
    for case in run.intake.given.cases if run.intake.given else ():
        if case.actions and case.name != SELF_WEIGHT:
            yield f'# [[case]]\n# name = {_quoted(case.name)}\n# kind = "{case.kind or "live"}"\n'
