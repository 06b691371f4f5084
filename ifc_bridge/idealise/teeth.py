"""The waist of a stepped beam, such as the raker of a grandstand."""

import numpy as np
import shapely
from manifold3d import Manifold

from design.model.units import Array
from ifc_bridge.idealise.directions import STEEPEST_BEAM
from ifc_bridge.idealise.solids import faces_of

FEWEST_TEETH = 3


def waist_of(local: Manifold, axes: Array) -> shapely.Polygon | None:
    """The rectangle under the teeth of a sloping beam. `local` is its solid, in the y, z and x of its `axes`."""
    normals, _, corners = faces_of(local)
    treads = normals @ axes[[1, 2, 0], 2] > 0.999
    if not 0.1 < abs(axes[0, 2]) < STEEPEST_BEAM or not treads.any():
        return None
    levels = corners[treads].mean(axis=1) @ axes[[1, 2, 0], 2]
    left, soffit, _, right, _, _ = local.bounding_box()
    # A tread runs from the root of its tooth to the tip.
    root, sides = corners[treads][..., 1].min(), corners[np.abs(normals[:, 0]) > 0.01][..., 0]
    is_stepped = len(np.unique(levels.round(2))) >= FEWEST_TEETH and root - soffit > 0.1
    has_one_width = (np.minimum(sides - left, right - sides) < 1e-3).all()
    return shapely.box(left, soffit, right, root) if is_stepped and has_one_width else None
