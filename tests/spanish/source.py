"""The texts that the engine's source can build.

Every string counts, unless its place shows that it reaches no result, so a new way of reporting cannot slip past.
"""

import ast
import re
from dataclasses import dataclass
from itertools import islice, product
from pathlib import Path

ROOT = Path(__file__).parents[2]
HOLE = "◊"  # stands for what is known only at run time
MOST_VARIANTS = 200

# These speak to the terminal or to other programs, or hold both languages themselves.
SILENT_PATHS = (
    "design/calc", "design/inputs", "ifc_bridge/documents", "ifc_bridge/exchange", "ifc_bridge/write",
    "ifc_bridge/__", "ifc_bridge/api", "ifc_bridge/cli", "ifc_bridge/conversion", "ifc_bridge/documenting",
    "ifc_bridge/read/names", "ifc_bridge/results", "ifc_bridge/schemas", "ifc_bridge/template", "ifc_bridge/terminal",
    "ifc_bridge/comparing", "ifc_bridge/quantities", "ifc_bridge/taking_off", "ifc_bridge/read/prices",
    "design/actions/uses", "ifc_bridge/project", "ifc_bridge/read/setting_out", "ifc_bridge/published",
    "ifc_bridge/freecad", "ifc_bridge/web", "ifc_bridge/jobs", "ifc_bridge/batching",
)  # fmt: skip
# Here a single word is a key. Those that are shown belong to a vocabulary, such as the roles, that has its own test.
KEYED_PATHS = (
    "design/actions",
    "design/analysis",
    "design/codes",
    "design/model",
    "ifc_bridge/idealise",
    "ifc_bridge/read",
    "ifc_bridge/history",
    "ifc_bridge/rules",
)
# Calls whose own arguments are keys, patterns or units.
SILENT_CALLS = {
    "clause", "given", "get", "pop", "getattr", "hasattr", "setattr", "startswith", "endswith", "removesuffix",
    "removeprefix", "split", "replace", "withdraw", "einsum", "compile", "search", "fullmatch", "sub", "findall",
    "filterwarnings", "errstate", "TypeVar", "query", "timed", "overrides", "decode", "read_text", "joinpath",
}  # fmt: skip
SILENT_KEYWORDS = {"join_style", "cap_style", "kind", "side", "mode", "predicate", "encoding"}
# Calls that make an error, the project file's help, or a text in both languages.
SILENT_TREES = {"InputError", "ValueError", "Field", "say", "between", "field_validator", "model_validator"}


@dataclass(frozen=True)
class Text:
    text: str
    path: str
    line: int
    is_needed: bool  # not so a key, or what is judged within a longer text

    def __str__(self):
        return f"{self.path}:{self.line}: {self.text!r}"


def engine_texts():
    paths = (path for package in ("design", "ifc_bridge") for path in sorted((ROOT / package).rglob("*.py")))
    names = (path.relative_to(ROOT).as_posix() for path in paths)
    return [
        text
        for name in names
        if not name.startswith(SILENT_PATHS)
        for text in texts_of((ROOT / name).read_text(encoding="utf-8"), name)
    ]


def texts_of(source, path):
    module, is_keyed = _Module(ast.parse(source)), path.startswith(KEYED_PATHS)
    return [
        Text(text, path, node.lineno, node not in module.built_in and (" " in text.strip() or not is_keyed))
        for node, texts in module.roots
        for text in texts
    ]


class _Module:
    """A string that is built into a longer one through a variable is judged there, and not on its own."""

    def __init__(self, tree):
        self.roots, self.built_in, self._silent = [], set(), set()
        self._visit(tree, _variables(tree, nested=False), True)

    def _visit(self, node, scope, heard):
        if isinstance(node, ast.FunctionDef):
            scope = scope | {arg.arg: [None] for arg in ast.walk(node.args) if isinstance(arg, ast.arg)}
            own = _variables(node, nested=True)
            scope |= {name: values + [None] * (name in _parameters(node)) for name, values in own.items()}
        heard &= not (isinstance(node, ast.Raise | ast.Assert) or _called(node) in SILENT_TREES)
        if _called(node) == "given":
            self.roots.append((node, [keyword.arg for keyword in node.keywords if keyword.arg]))
        if _is_text(node):
            texts, others = self._variants(node, scope, ()), []
            self.roots += [(node, texts)] * heard
            _gather_unread(node, others)
        else:
            self._silent.update(_silent_parts(node))
            others = [child for child in ast.iter_child_nodes(node) if child not in self._silent]
        for child in others:
            self._visit(child, scope, heard)

    def _variants(self, node, scope, through):
        def of(*nodes):
            each = [self._variants(own, scope, through) for own in nodes]
            return list(dict.fromkeys(map("".join, islice(product(*each), MOST_VARIANTS))))

        if through:
            self.built_in.add(node)
        match node:
            case ast.Constant(value=str(text)):
                return [re.sub(r"\{(:[^{}]*)?\}", HOLE, text)]
            case ast.JoinedStr(values=parts):
                return of(*parts)
            case ast.FormattedValue(value=value, format_spec=None, conversion=-1):
                return of(value)
            case ast.IfExp(body=one, orelse=other):
                return of(one) + of(other)
            case ast.BoolOp(op=ast.Or(), values=values):
                return [text for value in values for text in of(value)]
            case ast.BinOp(op=ast.Add()) if _is_text(node):
                return of(node.left, node.right)
            case ast.BinOp(op=ast.Mult()) if _is_text(node):
                return ["", *of(node.left)]
            case ast.Name(id=name) if name in scope and name not in through:
                own = (self._variants(value, scope, (*through, name)) for value in _reaching(scope[name], node))
                return list(dict.fromkeys(text for texts in own for text in texts))
        return [HOLE]


def _reaching(values, use):
    """The values that come before the use, from the last on that is set outside every block."""
    earlier = [value for value in values if value is None or value.lineno <= use.lineno] or values
    start = max((value.lineno for value in earlier if getattr(value, "is_certain", False)), default=0)
    return [value for value in earlier if value is None or value.lineno >= start]


def _is_text(node):
    match node:
        case ast.Constant(value=str()) | ast.JoinedStr():
            return True
        case ast.BinOp(op=ast.Add()):
            return any(map(_is_text, (*_branches(node.left), *_branches(node.right))))
        case ast.BinOp(op=ast.Mult()):
            return _is_text(node.left)
    return False


def _branches(node):
    if isinstance(node, ast.IfExp):
        return [*_branches(node.body), *_branches(node.orelse)]
    return [own for value in node.values for own in _branches(value)] if isinstance(node, ast.BoolOp) else [node]


def _gather_unread(node, found):
    """What lies within a text and is not read as a part of it, such as the arguments of a call."""
    match node:
        case ast.Constant():
            pass
        case ast.FormattedValue(value=value):
            _gather_unread(value, found)
        case ast.JoinedStr() | ast.BinOp() | ast.IfExp() | ast.BoolOp():
            for child in ast.iter_child_nodes(node):
                _gather_unread(child, found)
        case _:
            found.append(node)


def _called(node):
    return getattr(node.func, "attr", getattr(node.func, "id", "")) if isinstance(node, ast.Call) else ""


def _is_literal(node):
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return all(map(_is_literal, node.elts))
    return all(map(_is_text, _branches(node)))


def _silent_parts(node):
    silent = [getattr(node, field, None) for field in ("annotation", "returns", "slice")]
    match node:
        case ast.Expr(value=ast.Constant() as docstring):
            silent.append(docstring)
        case ast.keyword(arg=name) if name in SILENT_KEYWORDS:
            silent.append(node.value)
        case ast.Compare():
            silent += filter(_is_literal, (node.left, *node.comparators))
        case ast.Assign(targets=[ast.Name(id="__all__")]) | ast.MatchValue():
            silent.append(node.value)
        case (
            ast.Subscript(value=ast.Constant() as letters) | ast.Attribute(value=ast.Constant() as letters, attr="join")
        ):
            silent.append(letters)
        case ast.Call() if _called(node) in SILENT_CALLS:
            silent += filter(_is_literal, node.args[:1] if _called(node) == "get" else node.args)
        case ast.AnnAssign(target=ast.Name(id="CLAUSES"), value=ast.Dict(keys=topics)):
            silent += topics
    return silent


def _parameters(function):
    return {arg.arg for arg in ast.walk(function.args) if isinstance(arg, ast.arg)}


def _variables(owner, nested):
    """What each name may hold: expressions, and None for what is not known."""
    found, bound = {}, set()

    def bind(target, value):
        if isinstance(target, ast.Name):
            bound.add(target)
            found.setdefault(target.id, []).append(value)
        elif isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple) and len(target.elts) == len(value.elts):
            for pair in zip(target.elts, value.elts, strict=True):
                bind(*pair)

    for node in ast.walk(owner) if nested else owner.body:
        match node:
            case ast.Assign(targets=[target]) | ast.AnnAssign(target=target) | ast.NamedExpr(target=target):
                bind(target, node.value)
                if node.value and node in owner.body:
                    node.value.is_certain = True
            case ast.For(iter=ast.Tuple(elts=rows)) | ast.comprehension(iter=ast.Tuple(elts=rows)):
                for row in rows:
                    bind(node.target, row)
            case ast.Name(ctx=ast.Store()) if node not in bound:
                bind(node, None)
    return found
