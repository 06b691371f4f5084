"""Which program this is. The version alone would miss a change to the source, or to the geometry kernel."""

import hashlib
from importlib.metadata import version
from pathlib import Path

import design
import ifc_bridge

SOURCES = (".py", ".toml", ".json", ".csv", ".typ", ".js", ".css", ".html")


def identity() -> str:
    """The same on every system for one release. It reads the disk, as a job's process will."""
    digest = hashlib.sha256()
    for package in (design, ifc_bridge):
        root = Path(package.__path__[0])
        files = {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.suffix in SOURCES}
        for name in sorted(files):
            digest.update(name.encode() + b"\0" + files[name].read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return f"ifc-bridge {version('ifc-bridge')} ({digest.hexdigest()[:12]}) with IfcOpenShell {version('ifcopenshell')}"
