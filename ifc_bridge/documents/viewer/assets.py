"""The explorer's script and style sheet. The script defines `IfcBridgeExplorer`, and no other name."""

from functools import cache
from importlib.resources import files

from ifc_bridge.documents.pages.blocks import COLOURS, TINTS

_SCRIPTS = ("basics", "camera", "gestures", "painter", "scene", "view", "table", "explorer")


@cache
def script() -> str:
    body = "\n".join(_text(f"{name}.js") for name in _SCRIPTS)
    return f'"use strict";\nwindow.IfcBridgeExplorer = (() => {{\n{body}\nreturn {{ mount, summary }};\n}})();\n'


@cache
def style() -> str:
    ours = ":is(.ifcx, .ifcx-summary)"
    rules = [f"{ours} .{status} {{ color: {colour} }}\n" for status, colour in COLOURS.items()]
    rules += [f"{ours} .banner.{status} {{ background: {tint} }}\n" for status, tint in TINTS.items()]
    return _text("explorer.css") + "".join(rules)


def _text(name: str) -> str:
    return (files("ifc_bridge.documents.viewer") / "web" / name).read_text(encoding="utf-8")
