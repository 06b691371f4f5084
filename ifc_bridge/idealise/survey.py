"""From parts to pieces: each with its solid, shape, material, role and weight."""

from dataclasses import replace
from typing import Any

from design.model.checks import Notes
from design.model.materials import MaterialKind
from design.model.structure import Member, Plate, Role
from ifc_bridge.idealise import foundations, neighbours, roles
from ifc_bridge.idealise.materials import MaterialBook
from ifc_bridge.idealise.pieces import Piece
from ifc_bridge.idealise.recognise import recognise
from ifc_bridge.idealise.restoring import find_holes, find_sloping_tops, restore_sections
from ifc_bridge.idealise.ribs import find_void_formers
from ifc_bridge.idealise.solids import solid_of, swept
from ifc_bridge.idealise.weights import weigh
from ifc_bridge.read.parts import Part

ROLE_OF_FAMILY: dict[str, Role] = {
    "beam": "beam", "column": "column", "member": "brace", "slab": "slab", "wall": "wall", "stair": "stair",
    "footing": "footing", "pile": "pile", "proxy": "beam",
}  # fmt: skip
THINNEST_CONCRETE = 0.04
THINNEST_FLOOR_PLATE = 0.003
LARGEST_FITTING = 2.0  # m² of plan: a larger plate is a deck
WIDEST_TRIM = 0.7
THICKEST_FILM = 0.015
STRUCTURAL = ("concrete", "steel", "timber")


def survey(parts: list[Part], book: MaterialBook, notes: Notes) -> list[Piece]:
    pieces = [piece for part in parts for piece in pieces_of(part, book, notes)]
    solid = [piece for piece in pieces if not piece.solid.is_empty()]
    neighbours.find_neighbours(solid)
    linked = [piece for piece in solid if piece.part.linked]
    if linked and all(other.part.linked for piece in linked for other in piece.touching):
        notes.doubt("Nothing in the further files touches the structure. Export them with the same coordinates.")
    roles.drop_doubles(solid, notes)
    roles.find_short_bars(solid, notes)
    roles.find_finishes(solid, notes)
    roles.find_founded_walls(solid, notes)
    foundations.find_foundations(solid, notes)
    roles.find_infill(solid, notes)
    roles.call_up_reserves(solid, notes)
    if any(piece.part.family == "proxy" and not piece.share and piece.touching for piece in solid):
        notes.warn("Proxies of no known material have no weight here. Give it as a [[load]].")
    find_void_formers(solid, book, notes)
    restore_sections(solid, notes)
    find_sloping_tops(solid)
    weigh(solid)
    find_holes(solid)
    return pieces


def pieces_of(part: Part, book: MaterialBook, notes: Notes) -> list[Piece]:
    """What can be told from the part alone."""
    given = book.overrides(part, "element")
    solid, exact = solid_of(part.meshes)
    whole = Piece(
        part.id, part, ROLE_OF_FAMILY.get(part.family, "none"), book.material(part, "concrete", Notes()), solid
    )
    whole.ruled = "role" in given or "exclude" in given
    if part.broken and not given.get("exclude") and (part.meshes or not part.listed):
        whole.caveats.append("a part of its body cannot be read")
        notes.doubt(
            f"The body of {whole.label} cannot all be read, so weight is missing. Mend it, or exclude it.", part.id
        )
    if part.mixed:
        whole.caveats.append("its parts are of several materials, and it was analysed as of one")
    if solid.volume() < 1e-9:
        whole.solid = solid_of([])[0]
        whole.leave_out("it has no solid body that can be read", excluded=not part.listed or bool(given.get("exclude")))
        if part.listed:
            notes.warn(
                "These have no solid body that can be read: neither their weight nor their strength counts.", part.id
            )
        return [whole]
    if not exact:
        whole.caveats.append("its body is not closed, and its convex hull was used")

    if _only_weighs(whole, given, book.stated_kind(part), notes):
        pieces = [whole]
    else:
        whole.role = whole.role if whole.role != "none" else "beam"
        pieces = recognise(whole, given.get("role"))
    for piece in pieces:
        if piece.element is not None:
            _resize(piece, given, notes)
            if "role" in given or (part.family in ("pile", "footing") and piece.role == "column"):
                piece.become(given.get("role", "pile"))
        if piece.has_teeth:
            notes.assume("The teeth of a stepped beam are weight, and their own bars are not drawn.", piece.id)
        if not piece.ruled and not piece.excluded:
            _doubt_that_it_bears(piece, book.stated_kind(part), notes)
        piece.material = book.material(part, likely_kind(piece), notes if part.listed or piece.analysed else Notes())
        piece.caveats += book.doubts(part, piece.material)
        if piece.element is not None:
            piece.element.material = piece.material
    if part.material.layers is not None and part.listed:
        notes.assume("Of a layered element only the core bears; the other layers weigh by their names.", part.id)
    return pieces


def _only_weighs(piece: Piece, given: dict[str, Any], stated: MaterialKind | None, notes: Notes) -> bool:
    """Leaves out what needs no shape, since it bears nothing whatever its shape is."""
    part, role = piece.part, given.get("role")
    weight_role: Role = "partition" if part.family == "wall" else "none"
    if given.get("exclude") or role in ("partition", "slab-on-grade"):
        piece.leave_out(
            "the project excludes it", role if role in ("partition", "slab-on-grade") else weight_role, True
        )
        notes.warn("These are excluded by your settings: they weigh, and bear nothing.", part.id)
    elif piece.ruled and not part.linked:
        return False
    elif part.linked or part.family in ("finish", "facade"):
        piece.leave_out("it is a partition, a finish or a façade; it counts as weight only", weight_role, excluded=True)
        notes.assume("Finishes, façades and all that further files hold are weight on what carries them.", part.id)
    elif part.family == "plate" or (part.family in ("beam", "member") and stated == "other"):
        piece.leave_out("it is a fitting; it counts as weight only", "none", excluded=True)
        piece.connects = stated != "other" and piece.plan.area < LARGEST_FITTING
    elif part.family == "slab" and stated in ("masonry", "other") and piece.plan.buffer(-WIDEST_TRIM / 2).is_empty:
        piece.leave_out("it is a cornice, a coping or a sill; it counts as weight only", "none", excluded=True)
    elif _is_sheeting(piece, stated):
        piece.leave_out("it is roof sheeting; it hands its loads to what it lies on", "none", excluded=True)
        notes.assume("Roof sheeting is not analysed or checked, and braces nothing.", part.id)
    elif part.family == "proxy" and not part.load_bearing and stated in ("other", "masonry"):
        piece.leave_out("it is not structure; it counts as weight only", "none", excluded=True)
    return piece.excluded


def _is_sheeting(piece: Piece, stated: MaterialKind | None) -> bool:
    if piece.part.family != "slab" or stated in ("concrete", "timber", "masonry"):
        return False
    thickness, is_roof = 2 * piece.solid.volume() / piece.solid.surface_area(), piece.part.predefined_type == "ROOF"
    return thickness < (THINNEST_CONCRETE if is_roof else THINNEST_FLOOR_PLATE)


def _doubt_that_it_bears(piece: Piece, stated: MaterialKind | None, notes: Notes) -> None:
    part, element = piece.part, piece.element
    is_slender = isinstance(element, Member) and element.length > max(
        3 * max(element.section.b, element.section.h), 0.3
    )
    if piece.is_small and not is_slender:
        piece.leave_out("it is a cleat, a bolt or the like; it is part of its joint", "none", excluded=True)
        piece.connects = True
        notes.assume("Cleats and other small parts join what they touch. Connections are not checked.", part.id)
    elif (
        stated == "concrete"
        and isinstance(element, Member)
        and min(element.section.b, element.section.h) < THICKEST_FILM
    ):
        piece.leave_out(
            "it is a film or a mark, too thin to be concrete; it counts as weight only", "none", excluded=True
        )
    elif part.family == "proxy" and not (part.load_bearing or (stated in STRUCTURAL and part.load_bearing is None)):
        piece.leave_out("nothing says that it is structure", "none", excluded=True)
        piece.reserve = element is not None
        piece.share = piece.share if stated else 0.0
    elif part.family == "wall" and not (stated == "concrete" if part.load_bearing is None else part.load_bearing):
        why = (
            "it is marked as not load-bearing"
            if part.load_bearing is False
            else "it is not concrete, nor marked bearing"
        )
        piece.leave_out(f"{why}; it counts as weight only", "partition", excluded=True)
        piece.reserve = part.load_bearing is None and element is not None
        notes.assume("Walls that are marked not bearing, or are unmarked and not concrete, are weight only.", part.id)


def _resize(piece: Piece, given: dict[str, Any], notes: Notes) -> None:
    """The user's section or thickness, on the same axis or mid-plane. It is joined where the drawn solid touches."""
    element = piece.element
    if isinstance(element, Member) and "section" in given:
        piece.element = replace(element, section=given["section"])
    elif isinstance(element, Plate) and "thickness" in given:
        piece.element = replace(element, thickness=given["thickness"])
    else:
        if {"section", "thickness"} & given.keys():
            notes.warn("`section` is for members and `thickness` for plates: these keep their drawn size.", piece.id)
        return
    assert element is not None
    piece.share *= swept(piece.element.prism).volume() / swept(element.prism).volume()
    piece.resized = True
    notes.warn("These are analysed and designed with the sizes that you gave, not as they are drawn.", piece.id)


def likely_kind(piece: Piece) -> MaterialKind:
    element = piece.element
    if piece.role == "partition":
        return "masonry"
    if isinstance(element, Member):
        wall = 2 * element.section.A / element.prism.outline.length
        return "concrete" if wall > THINNEST_CONCRETE else "steel"
    if piece.connects:
        return "steel"
    is_thin = isinstance(element, Plate) and element.thickness < THINNEST_CONCRETE
    return "other" if is_thin or piece.part.family in ("finish", "facade") else "concrete"
