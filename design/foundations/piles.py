"""What the soil lets a pile carry."""

import math

import numpy as np

from design.analysis.combined import Combined
from design.foundations.contact import pile_reactions
from design.foundations.footprints import piles_under
from design.foundations.options import Piles
from design.model.checks import Check, Sheet, missing, strength
from design.model.structure import Member, Structure
from design.model.units import Array, kN

SETTLED = 0.01  # under the allowable load, where no stiffness is given; not a code's figure
SIDEWAYS = 0.1  # of the allowable load, where no `lateral` is given; a rule of thumb
SLIGHT_PULL = 5 * kN  # that the concrete of a cap holds by itself
CLOSEST = 2.5  # diameters, between piles that the soil carries one by one
FREE_LENGTH = 3  # diameters over the ground, up to which it does not buckle


def group_of(structure: Structure, pile: Member) -> list[Member]:
    """The piles under its cap."""
    caps = (structure.plates.get(name) for joint in pile.joints for name in joint.faces)
    return next((piles_under(structure, cap) for cap in caps if cap and cap.role in ("footing", "raft")), [pile])


def places_of(group: list[Member]) -> Array:
    return np.array([pile.point(pile.length)[:2] for pile in group])


def leans_on_itself(group: list[Member]) -> bool:
    """Whether a pile that is out of place bends, as the group has no lever arm in some direction."""
    places = places_of(group)
    return len(group) < 3 or bool(np.linalg.svd(places - places.mean(axis=0), compute_uv=False)[1] < 0.3)


def head_forces(pile: Member, combined: Combined) -> Array:
    return combined.member_forces(pile, np.array([min(pile.length, pile.stations[-1]) - 1e-4]))[:, 0]


def _dead_load(pile: Member, combined: Combined) -> Array:
    by_case = combined.solution.along(pile, np.array([min(pile.length, pile.stations[-1]) - 1e-4]))[:, 0, 0]
    return combined.combinations.of(by_case * [case.kind == "dead" for case in combined.solution.cases])


def _if_hinged(group: list[Member], combined: Combined) -> Array:
    """What each pile's load gains if the group carries by its lever arms the moments that bend the heads."""
    moments = sum((head_forces(pile, combined)[:, 3:] * [1, -1, 1]) @ pile.axes for pile in group)
    turning = np.asarray(moments)[:, 1::-1] * [1, -1]
    return pile_reactions(places_of(group), np.zeros(len(turning)), turning)[0]


def pile_checks(
    piles: Piles, level: float | None, safety: float, structure: Structure, pile: Member, service: Combined
) -> list[Check]:
    group, forces, names = group_of(structure, pile), head_forces(pile, service), service.names
    places, head = places_of(group), pile.point(pile.length)
    arms, sheet = places - places.mean(axis=0), Sheet()
    per_moment = np.linalg.norm(np.linalg.pinv(arms.T @ arms, rcond=1e-3) @ arms[group.index(pile)])
    astray = piles.tolerance * per_moment * np.abs(sum(head_forces(own, service)[:, 0] for own in group))
    either = np.array([forces[:, 0], forces[:, 0] + _if_hinged(group, service)[:, group.index(pile)]])
    # As under a footing, the dead load holds it down only with the factor of safety.
    doubted = np.maximum(_dead_load(pile, service), 0) * (1 - 1 / safety)
    pushed, pulled = either.max(axis=0) + astray, np.maximum(astray + doubted - either.min(axis=0), 0)
    row = int(pushed.argmax())
    if piles.allowable is None:
        and_pull = f", and a pull of {math.ceil(pulled.max() / kN)} kN" * bool(pulled.max() > 1)
        check = missing(
            "pile load", "", f"[piles] gives no `allowable`; it must carry {math.ceil(pushed[row] / kN)} kN{and_pull}"
        )
        check.demand, check.unit, check.combination = float(pushed[row]), "N", names[row]
        return [check]
    sheet.step("R", "at its head, fixed or hinged", either[:, row].max(), "N")
    sheet.step("dR", "with the group out of place", astray[row], "N")
    sheet.step("R_max", "R + dR", pushed[row], "N")
    checks = [strength("pile load", "", pushed[row], piles.allowable, "N", head, names[row], sheet.steps)]
    if pulled.max() > 1:
        pull, name = float(pulled.max()), names[int(pulled.argmax())]
        checks.append(check := strength("pile in tension", "", pull, piles.tension, "N", head, name))
        if check.status == "fail":
            check.note = f"it is pulled with {pull / kN:.3g} kN, past its limit of {piles.tension / kN:g} kN"
    H = np.hypot(forces[:, 1], forces[:, 2])
    name, held = "pile pushed sideways", piles.lateral if piles.lateral is not None else SIDEWAYS * piles.allowable
    checks.append(strength(name, "", H.max(), held, "N", head, names[int(H.argmax())]))
    if piles.lateral is None and H.max() > held:
        checks[-1] = missing(name, "", f"[piles] gives no `lateral`; it must hold {math.ceil(H.max() / kN)} kN")
    gaps = np.linalg.norm(places - head[:2], axis=1)
    if gaps[gaps > 1e-6].min(initial=np.inf) < CLOSEST * pile.section.h - 0.01:
        checks.append(missing("pile group", "", f"piles nearer than {CLOSEST:g} diameters bear less than each alone"))
    if level is not None and head[2] - level > FREE_LENGTH * pile.section.h:
        checks.append(missing("pile buckling", "", "it stands free over the ground; model that length as a column"))
    return checks
