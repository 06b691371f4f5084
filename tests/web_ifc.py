"""web-ifc, the reader of most viewers that run in a browser. `npm install --no-save --no-package-lock web-ifc`."""

import json
import shutil
import subprocess
from base64 import b64decode
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

HERE = Path(__file__).parent


class Drawn(NamedTuple):
    colour: tuple[float, ...]  # with its opacity
    points: np.ndarray  # in the IFC's axes, in metres
    triangles: np.ndarray


@cache
def _absence():
    if not shutil.which("node"):
        return "node is not installed"
    found = subprocess.run(["node", "-e", "require.resolve('web-ifc')"], cwd=HERE, capture_output=True)
    return "web-ifc is not installed: npm install --no-save --no-package-lock web-ifc" if found.returncode else ""


def drawn_by_web_ifc(path):
    """The bodies of each product, by its number in the file. Skips the test where web-ifc is absent."""
    if _absence():
        pytest.skip(_absence())
    printed = subprocess.run(["node", HERE / "web_ifc.cjs", path], capture_output=True, check=True).stdout
    found = json.loads(printed.splitlines()[-1])
    # An axis or a footprint comes as a mesh with no triangles.
    meshes = {int(number): mesh for number, mesh in found["meshes"].items() if mesh[1]}
    return {
        int(number): [_drawn(body, *meshes[body["mesh"]]) for body in bodies if body["mesh"] in meshes]
        for number, bodies in found["products"].items()
    }


def _drawn(body, vertices, triangles):
    matrix, points = np.reshape(body["matrix"], (4, 4)), np.frombuffer(b64decode(vertices), "f4").reshape(-1, 6)[:, :3]
    x, up, south = (points @ matrix[:3, :3] + matrix[3, :3]).T
    triangles = np.frombuffer(b64decode(triangles), "u4").reshape(-1, 3)
    return Drawn(tuple(body["colour"]), np.column_stack([x, -south, up]), triangles)
