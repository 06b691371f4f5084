"""How far a column's storey is from buckling sideways."""

import math

import numpy as np

from design.analysis.solution import Solution
from design.concrete.job import Job
from design.model.structure import Member
from design.model.units import Array

UNCRACKED_TO_CRACKED = 1 / 0.35  # the most by which cracking raises a frame's drift
TURN_AS_LENGTH = 3.0  # a column nearer than a metre to the centre of a twist does not sway with it
LARGEST_K = 3.0  # a column that would need more leans on the others


def stability_index(job: Job, column: Member, axis: int, nodes: tuple[int, int], middle: float) -> tuple[float, float]:
    """Q of the storey in one plane, and the column's own effective length factor if it sways."""
    solution, direction = job.solution, column.axes[axis]
    weights = _probe_weights(solution, job.structure.plan_axes @ direction)
    drift = float(weights @ np.diff(solution.displacements[:, nodes, :3], axis=1)[:, 0] @ direction)
    # The nodes of a stub may lie at one level, or in the other order.
    height = max(abs(float(np.diff(solution.graph.points[list(nodes)], axis=0)[0] @ column.axes[0])), 0.01)
    at = np.array([np.clip(middle, 0, column.length)])
    shear = abs(float(weights @ solution.along(column, at)[:, 0, axis]))
    # A storey buckles at about 0.85 of its lateral stiffness times its height; this column brings its own share.
    EI = solution.graph.frames.stiffness[column.frames[0], 4 if axis == 2 else 5]
    k = math.pi / height * math.sqrt(EI * abs(drift) / (0.85 * height * shear)) if shear > 0 else LARGEST_K
    Q = max(abs(drift), _twisting_drift(job, nodes, direction)) / height
    return Q * (1 if job.cracked else UNCRACKED_TO_CRACKED) * (1 + job.sustained_sway), min(max(k, 1.0), LARGEST_K)


def _twisting_drift(job: Job, nodes: tuple[int, int], direction: Array) -> float:
    """The three probes give the storey's modes of sway and twist. Q·h of the softest that moves this column."""
    solution, axes = job.solution, job.structure.plan_axes
    probes = [index for index, case in enumerate(solution.cases) if case.derived == "probe"]
    low, high = (solution.displacements[probes, node] for node in nodes)
    # A pinned foot spins with its column, and the ground does not.
    on_ground = any(j.grounded for m in job.structure.members_at[nodes[0]] for j in m.joints if j.node == nodes[0])
    moved = high - low * [1, 1, 1, 1, 1, not on_ground]
    # What each probe's own pattern of motion is at this column: x, y and the turn.
    patterns = np.eye(3)
    patterns[:2, 2] = axes[:2] @ np.cross(axes[2], solution.graph.points[nodes[1]])
    values, modes = np.linalg.eig(np.vstack([axes[:2] @ moved[:, :3].T, moved[:, 5]]) @ np.linalg.inv(patterns))
    along = np.abs((axes[:2] @ direction) @ modes[:2])
    size = np.linalg.norm(modes * np.array([1, 1, TURN_AS_LENGTH])[:, None], axis=0)
    return float(values.real[along > 0.3 * size].max(initial=0))


def _probe_weights(solution: Solution, in_plan: Array) -> Array:
    weights = np.zeros(len(solution.cases))
    weights[[index for index, case in enumerate(solution.cases) if case.derived == "probe"][:2]] = in_plan[:2]
    return weights
