"""Check a space frame of 4,000 tubes, beside the CPU time that reading its geometry takes.

python -m benchmarks.space_frame
"""

import sys
import tempfile
import time
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom

import ifc_bridge
from sample_models.space_frame import space_frame

TARGET = 2.0
PROJECT = """
[steel]
size = false

[[load]]
case = "Roof"
kind = "live"
select = "IfcMember, Name=/SX.*/"
line = "1.5 kN/m"
"""


def tessellation_time(path: Path) -> float:
    start, file = time.process_time(), ifcopenshell.open(str(path))
    for _ in ifcopenshell.geom.iterate(ifcopenshell.geom.settings(), file):
        pass
    return time.process_time() - start


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        path = space_frame(20, 25).write(Path(folder) / "frame.ifc")
        path.with_suffix(".toml").write_text(PROJECT, encoding="utf-8")
        marks: list[tuple[str, float]] = []
        results = ifc_bridge.design(
            path,
            code="cirsoc-301-05",
            outputs="json",
            progress=lambda stage, *_: marks.append((stage, time.process_time())),
        )
        marks.append(("", time.process_time()))
        peer, spent = tessellation_time(path), defaultdict[str, float](float)
    for (stage, start), (_, end) in pairwise(marks):
        spent[stage] += end - start
    print(dict(Counter(element.status for element in results.elements)))
    print(f"IfcOpenShell opens and tessellates it in {peer:.1f} s")
    print(", ".join(f"{stage} {seconds:.1f} s" for stage, seconds in spent.items()))
    print(f"analyse and design over IfcOpenShell: {(spent['analyse'] + spent['design']) / peer:.2f}")
    print(f"analyse and design over read: {(ratio := (spent['analyse'] + spent['design']) / spent['read']):.2f}")
    return int(ratio > TARGET)


if __name__ == "__main__":
    sys.exit(main())
