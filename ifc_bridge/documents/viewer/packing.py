"""Arrays and texts made small. web/basics.js unpacks them, each when it is first needed."""

import json
import zlib
from base64 import b64encode
from typing import Any

import numpy as np

from design.model.units import Array

Json = dict[str, Any]
_MOST_STEPS = 2**29  # so that a difference, doubled, fits in 32 bits


def packed(values: Array, grain: float = 1) -> Json:
    """Rounded to `grain`. Each column is stored as its differences, with their like bytes side by side."""
    columns = np.nan_to_num(values if values.ndim == 2 else values[:, None]).T
    grain = max(grain, float(np.abs(columns).max(initial=0)) / _MOST_STEPS)
    steps = np.diff(np.rint(columns / grain).astype(np.int64), prepend=0).ravel()
    unsigned = ((steps << 1) ^ (steps >> 63)).astype("<u4")
    return {"columns": len(columns), "grain": grain, "bytes": _deflated(unsigned.view("u1").reshape(-1, 4).T.tobytes())}


def packed_texts(texts: list[str]) -> str:
    return _deflated(json.dumps(texts, ensure_ascii=False).encode())


def _deflated(data: bytes) -> str:
    return b64encode(zlib.compress(data)).decode()
