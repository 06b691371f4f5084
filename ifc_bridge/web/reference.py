"""The OpenAPI document as a page to read. Swagger UI and ReDoc would load from the network."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

Schema = Mapping[str, Any]
POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
_STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:56rem;margin:2rem auto;padding:0 1rem}"
    "h3{margin:2.2rem 0 .4rem;font-family:ui-monospace,monospace}"
    "table{border-collapse:collapse;width:100%;margin:.8rem 0}"
    "td,th{text-align:left;vertical-align:top;padding:.25rem .6rem .25rem 0;border-bottom:1px solid #8884}"
    "td:first-child{font-family:ui-monospace,monospace;width:9rem}:root{color-scheme:light dark}"
)


def reference(document: Schema) -> str:
    info = document["info"]
    title = escape(f"{info['title']} {info['version']}")
    parts = [
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title><link rel="icon" href="data:,">',
        f'<meta name="viewport" content="width=device-width"><style>{_STYLE}</style><h1>{title}</h1>',
        f'<p>{_text(info["description"])} For programs: <a href="openapi.json">openapi.json</a>.</p><h2>Routes</h2>',
    ]
    for path, methods in document["paths"].items():
        for method, route in methods.items():
            parts.append(f"<h3>{method.upper()} {escape(path)}</h3><p>{_text(route['description'])}</p>")
            for kind, body in route.get("requestBody", {}).get("content", {}).items():
                parts.append(_fields(body["schema"], f"Field of {kind}"))
            rows = ((status, _body(own), _text(own["description"])) for status, own in route["responses"].items())
            parts.append(_table(("Answer", "Body", ""), rows))
    parts.append("<h2>Bodies</h2>")
    for name, schema in document["components"]["schemas"].items():
        parts.append(f'<h3 id="{escape(name)}">{escape(name)}</h3>{_fields(schema, "Key")}')
    return "\n".join(parts)


def _body(answer: Schema) -> str:
    return ", ".join(_kind(own["schema"]) for own in answer.get("content", {}).values())


def _fields(schema: Schema, heading: str) -> str:
    rows = ((escape(name), _kind(own), _text(own.get("description", ""))) for name, own in schema["properties"].items())
    return _table((escape(heading), "Type", ""), rows)


def _kind(schema: Schema) -> str:
    if "$ref" in schema:
        name = escape(schema["$ref"].rpartition("/")[2])
        return f'<a href="#{name}">{name}</a>'
    if "anyOf" in schema:
        return " or ".join(map(_kind, schema["anyOf"]))
    if "items" in schema:
        return f"list of {_kind(schema['items'])}"
    if values := schema.get("enum") or ([schema["const"]] if "const" in schema else None):
        return ", ".join(f"<code>{escape(value)}</code>" for value in values)
    return "file" if schema.get("format") == "binary" else escape(schema.get("format") or schema["type"])


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    body = "".join(f"<tr>{''.join(f'<td>{cell}' for cell in row)}" for row in rows)
    return f"<table><tr>{''.join(f'<th>{heading}' for heading in headings)}{body}</table>"


def _text(markdown: str) -> str:
    return "".join(f"<code>{part}</code>" if odd % 2 else part for odd, part in enumerate(escape(markdown).split("`")))
