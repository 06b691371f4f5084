"""The size and the times of the result explorer for the large model of viewers.py, with a graph to match.

Needs Playwright, and `chromium` on the PATH. A folder may be named, in which the page is then kept.
"""

import json
import shutil
import statistics
import sys
import tempfile
import time
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright
from viewers import OFFSETS, copy_of, small_building

from design.model.graph import Graph
from design.model.structure import Member
from ifc_bridge.documenting import bodies_of, workings_of
from ifc_bridge.documents.pages.as_html import as_html
from ifc_bridge.documents.pages.blocks import Document
from ifc_bridge.documents.viewer.data import explorer_data, in_report

# Reading a pixel waits until the frame has really been drawn.
TIMED = """async (action) => {
  const root = document.querySelector(".ifcx"), gl = root.querySelector("canvas").getContext("webgl2");
  const start = performance.now();
  if (action.key) gl.canvas.dispatchEvent(new KeyboardEvent("keydown", action));
  if (action.click) root.querySelector(action.click).click();
  do await new Promise(requestAnimationFrame); while (!action.key && !("ready" in root.dataset));
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  return performance.now() - start;
}"""


def stacked_graph(graph: Graph) -> Graph:
    def stacked(cells):
        shifts = {"nodes": np.arange(len(OFFSETS)) * len(graph.points), "ends": OFFSETS, "corners": OFFSETS}
        arrays = {own.name: getattr(cells, own.name) for own in fields(cells)}
        return type(cells)(
            **{
                name: np.concatenate(
                    [own + shift for shift in shifts[name]] if name in shifts else [own] * len(OFFSETS)
                )
                for name, own in arrays.items()
            }
        )

    points = np.vstack([graph.points + offset for offset in OFFSETS])
    return Graph(points, np.tile(graph.fixed, (len(OFFSETS), 1)), stacked(graph.frames), stacked(graph.shells))


def large_data() -> tuple[str, str]:
    run, dossier = small_building()
    one, workings, graph = bodies_of(run, dossier), workings_of(run), dossier.structure.graph
    bodies, items = [], []
    for number, offset in enumerate(OFFSETS):
        for body, item in zip(one, dossier.items, strict=True):
            bodies.append(copy_of(body, number, offset))
            result = bodies[-1].result
            result.status, result.storey = body.result.status, f"{number % 7} {body.result.storey}"
            elements = [
                replace(own, frames=own.frames + number * len(graph.frames))
                if isinstance(own, Member)
                else replace(own, shells=own.shells + number * len(graph.shells))
                for own in item.elements
            ]
            items.append(replace(item, result=result, elements=elements, tag=f"{item.tag}-{number}"))
    moves = np.concatenate([run.solution.displacements * (1 + k / 50) for k in range(len(OFFSETS))], axis=1)
    workings = replace(workings, solution=replace(run.solution, displacements=moves), modes=None)
    dossier = replace(dossier, items=items, structure=replace(dossier.structure, graph=stacked_graph(graph)))
    bars = sum(len(own.placements) for body in bodies for own in body.sets)
    print(f"{len(bodies)} elements, {bars} bars, {len(dossier.structure.graph.points)} nodes")
    start = time.process_time()
    data = explorer_data(dossier, workings, bodies)
    print(f"explorer.json: {len(data) / 1e6:.1f} MB in {time.process_time() - start:.1f} s")
    print({name: size for name, own in json.loads(data).items() if (size := round(len(json.dumps(own)) / 1e6, 1))})
    return data, as_html(Document("", dossier.say.code, ""), in_report(data, dossier.say))


def measure(path: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.goto(path.as_uri())
        page.evaluate(TIMED, {})
        print(f"from opening to the first picture: {page.evaluate('performance.now()'):.0f} ms")
        for layer in ("solids", "bars", "graph", "deformed"):
            first = page.evaluate(TIMED, {"click": f"[data-layer={layer}]"})
            page.hover(".ifcx canvas")
            page.mouse.down(button="right")  # as in a drag, the view does not come to rest
            frame = statistics.median(page.evaluate(TIMED, {"key": "ArrowLeft"}) for _ in range(11))
            page.mouse.up(button="right")
            page.evaluate(TIMED, {})
            print(f"{layer}: shown in {first:.0f} ms; a frame while turning takes {frame:.0f} ms")
        page.evaluate(TIMED, {"click": "[data-layer=solids]"})
        for name, selector in (("sorting", "th[data-column=tag] button"), ("selecting", "tbody tr")):
            print(f"{name}: {page.evaluate(TIMED, {'click': selector}):.0f} ms")
        browser.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch).absolute()
        for name, text in zip(("explorer.json", "explorer.html"), large_data(), strict=True):
            (folder / name).write_bytes(text.encode())
        measure(folder / "explorer.html")


if __name__ == "__main__":
    main()
