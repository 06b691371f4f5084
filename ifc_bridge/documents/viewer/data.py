"""explorer.json: all that the explorer shows, worded and in the reader's units. Its form is internal."""

import json
from collections.abc import Sequence

from ifc_bridge.documents.dossier import Dossier, Item
from ifc_bridge.documents.figures.views import MOVEMENT
from ifc_bridge.documents.language import ROLES, Language, in_order, plain
from ifc_bridge.documents.pages.as_html import Application, fragment
from ifc_bridge.documents.pages.blocks import Block, Bullets, Heading, Title
from ifc_bridge.documents.report.basis import ROLE_COLOURS
from ifc_bridge.documents.report.groups import size_of
from ifc_bridge.documents.report.verdict import first_page
from ifc_bridge.documents.report.workings import Workings
from ifc_bridge.documents.viewer import assets, geometry
from ifc_bridge.documents.viewer.details import details_of
from ifc_bridge.documents.viewer.packing import Json, packed_texts
from ifc_bridge.documents.viewer.shapes import shapes_of
from ifc_bridge.documents.viewer.words import words_of
from ifc_bridge.exchange.bodies import Body
from ifc_bridge.palette import BANDS, EXCLUDED, FAILS, UNCHECKED, Shade, shade_of
from ifc_bridge.results import ElementResult

FORMAT = 1
DETAILS_TOGETHER = 100  # elements. A click unpacks one such group
PLATES = ("slab", "wall", "stair", "raft", "slab-on-grade", "partition")
INFINITE = 1e9  # JSON has no infinity
_STATUSES = ("fail", "not-checked", "pass", "excluded")  # the most urgent first
_START = """{
const node = document.getElementById("application");
node.hidden = false;
IfcBridgeExplorer.mount(node, JSON.parse(document.getElementById("application-data").textContent));
}"""


def explorer_data(dossier: Dossier, workings: Workings, bodies: Sequence[Body]) -> str:
    """`bodies` are in the order of the dossier's items."""
    say, items, results = dossier.say, dossier.items, dossier.results
    shades = [_shade(item.result, workings.is_designed) for item in items]
    legend = _legend(say, workings.is_designed, set(shades))
    storeys = _storeys(dossier)
    rows = [
        _row(dossier, item) | {"shade": list(legend).index(shade), "storey": storeys.index(item.result.storey)}
        for item, shade in zip(items, shades, strict=True)
    ]
    details = [fragment(details_of(dossier, item)) for item in items]
    data = {
        "format": FORMAT,
        "generator": "ifc-bridge",
        "title": dossier.title,
        "language": say.code,
        "command": results.command,
        "verdict": results.verdict,
        "words": words_of(say),
        "summary": _summary(dossier, workings),
        "legend": [{"label": label, "colour": own.colour, "opacity": own.opacity} for own, label in legend.items()],
        "legendTitle": say("Demand / capacity", "Solicitación / capacidad") * workings.is_designed,
        "ramp": MOVEMENT,
        "storeys": [plain(name) or say("(no storey)", "(sin planta)") for name in storeys],
        "roles": [_role(role, say) for role in ROLES],
        "statuses": {status: say.status(status) for status in _STATUSES},
        "elements": rows,
        "detailsTogether": DETAILS_TOGETHER,
        "details": [packed_texts(details[k : k + DETAILS_TOGETHER]) for k in range(0, len(items), DETAILS_TOGETHER)],
        "planX": dossier.structure.plan_axes[0, :2].tolist(),
        "solids": geometry.solids(bodies),
        "bars": geometry.bars(bodies),
        "graph": geometry.graph_of(dossier.structure.graph, [item.elements for item in items]),
        "shapes": shapes_of(dossier, workings),
    }
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def in_report(data: str, say: Language) -> Application:
    return Application(words_of(say)["heading"], assets.script() + _START, assets.style(), data)


def _row(dossier: Dossier, item: Item) -> Json:
    say, result = dossier.say, item.result
    is_infinite, check = result.status == "fail" and result.utilisation is None, result.governing()
    return {
        "id": result.id,
        "tag": item.tag,
        "name": plain(result.name),
        "role": ROLES.index(result.role),
        "size": size_of(item, say),
        "check": say.opening(result.governing_check or ""),
        "ratio": "∞" if is_infinite else say.ratio(result.utilisation),
        "utilisation": INFINITE if is_infinite else -1 if result.utilisation is None else round(result.utilisation, 5),
        "status": result.status,
        "place": (check.location - dossier.origin).round(3).tolist() if check and check.location else None,
    }


def _role(role: str, say: Language) -> Json:
    """Where faces coincide, the one of higher precedence shows."""
    precedence = 2 if role == "column" else int(role not in PLATES)
    return {"label": say.role(role), "isPlate": role in PLATES, "precedence": precedence}


def _shade(result: ElementResult, is_designed: bool) -> Shade:
    """An analysis has no ratios, so what it solved is coloured by kind."""
    if is_designed or not result.analysed or result.status != "not-checked":
        return shade_of(result.status, result.utilisation)
    return Shade(result.role, ROLE_COLOURS.get(result.role, "#aaaaaa"))


def _legend(say: Language, is_designed: bool, used: set[Shade]) -> dict[Shade, str]:
    """Where faces of like elements coincide, the later shade shows."""
    if is_designed:
        legend = {shade: f"≤ {say.number(limit, 2)}" for limit, shade in BANDS.items()}
        legend |= {UNCHECKED: say.status("not-checked"), FAILS: say.status("fail")}
    else:
        legend = {shade: say.role(role, plural=True) for role in ROLES for shade in used if shade.name == role}
        unsolved = {UNCHECKED: say("not analysed", "no analizado"), FAILS: say.status("fail")}
        legend |= {shade: label for shade, label in unsolved.items() if shade in used}
    return legend | ({EXCLUDED: say.status("excluded")} if EXCLUDED in used else {})


def _storeys(dossier: Dossier) -> list[str]:
    """Those that have elements, from the lowest up."""
    names = {item.result.storey for item in dossier.items}
    return sorted(names, key=lambda name: (dossier.storeys.get(name, INFINITE), in_order(name)))


def _summary(dossier: Dossier, workings: Workings) -> list[Json]:
    """The report's first page, by section. The first has no heading."""
    sections: list[tuple[str, list[Block]]] = [("", [])]
    for block in first_page(dossier, workings, ""):
        if isinstance(block, Heading):
            sections.append((block.text, []))
        elif not isinstance(block, Title):
            sections[-1][1].append(block)
    return [
        {
            "heading": heading,
            "count": len(blocks[0].items) if len(blocks) == 1 and isinstance(blocks[0], Bullets) else 0,
            "html": fragment(blocks),
        }
        for heading, blocks in sections
    ]
