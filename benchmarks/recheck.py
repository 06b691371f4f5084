"""Design models, strip what tells that we drew their bars, check them, and compare: `python -m benchmarks.recheck`."""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import ifc_bridge
from tests.drafting import without_our_sets

SAMPLES = ("small_building", "water_tower", "grandstand", "apartments")


def row(model: Path, designed: ifc_bridge.Results, folder: Path) -> str:
    stripped = without_our_sets(folder / "designed.ifc", folder / "stripped.ifc")
    checked = ifc_bridge.check(stripped, project=model.with_suffix(".toml"), outputs="json")
    found, counts = {element.id: element for element in checked.elements}, Counter[str]()
    for own in (element for element in designed.elements if element.material == "concrete"):
        other = found[own.id]
        is_close = abs((other.utilisation or 0) - (own.utilisation or 0)) <= 0.02 * (own.utilisation or 0)
        if own.status == "pass":
            counts.update(["passed", "same" if other.status == "pass" and is_close else other.status])
        elif own.status != "excluded":
            counts["newly passed"] += other.status == "pass"
    columns = (counts[key] for key in ("passed", "same", "pass", "not-checked", "fail", "newly passed"))
    return f"| {model.stem} | {checked.bars_read and checked.bars_read.read} | {' | '.join(map(str, columns))} |"


def main(models: list[Path]) -> None:
    print(
        "| Model | Bars | Passed by `design` | Within 2 % | Passed, further off | Not checked | Failed | Newly passed |"
    )
    print("|---" * 8 + "|")
    for model in models:
        with tempfile.TemporaryDirectory() as folder:
            print(row(model, ifc_bridge.design(model, output=folder, outputs="ifc"), Path(folder)), flush=True)


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or [Path("sample_models", f"{name}.ifc") for name in SAMPLES])
