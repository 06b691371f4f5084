"""From an upload to an order, refusing at once what would only fail after its wait in the queue."""

import hashlib
import re
from collections.abc import Mapping, Sequence

from design.model.errors import InputError
from ifc_bridge import api
from ifc_bridge.project import decoded, project_from, read_toml, with_codes
from ifc_bridge.web.data import JobFolder
from ifc_bridge.web.store import Order

CHOICES: dict[str, Sequence[str]] = {
    "mode": ("check", "design"),
    "lang": api.LANGUAGES,
    "units": api.UNITS,
    "bars": api.BARS,
    "ignore_stored": ("true", "false"),
    "physical": ("true", "false"),
}
# The model may store the site, and `code` may complete it: only the job can judge these tables.
_SITES = ("wind", "earthquake")
# Parsing a key of n parts takes memory as n², and this parsing is under no job's limit.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){16}""")


def order_from(values: Mapping[str, list[str]], folder: JobFolder) -> Order:
    single = {name: texts[0] for name, texts in values.items() if texts and name not in ("more", "code")}
    if "model" not in single:
        raise InputError("model: this is missing; send the IFC as the file `model`")
    for name, known in CHOICES.items():
        if name in single and single[name] not in known:
            raise InputError(f"{name}: {single[name]!r} is not available; use {' or '.join(known)}")
    codes = [code for text in values.get("code", ()) for code in text.replace(",", " ").split()]
    order = Order.model_validate(single | {"more": values.get("more", []), "codes": codes})
    if order.bars and order.mode != "check":
        raise InputError("bars: this is for a check; leave it out")
    try:
        api.files_of(order.outputs, order.mode)
    except InputError as error:
        raise InputError(str(error).removeprefix("--")) from None
    with_codes({site: {"given": True} for site in _SITES}, codes)
    _vet_project(order, folder)
    _refuse_twins(order, folder)
    return order


def _refuse_twins(order: Order, folder: JobFolder) -> None:
    """The run knows a repeated file by its path, which an upload loses; and bars that count twice could pass."""
    seen = set()
    for number, name in enumerate((order.model, *order.more) if order.more else ()):
        with folder.model(number, name).open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").digest()
        if digest in seen:
            raise InputError(f"{name}: this file is given twice, and would weigh twice; give it once")
        seen.add(digest)


def vet_keys(raw: bytes, name: str) -> None:
    if _ENDLESS_KEY.search(decoded(raw)):
        raise InputError(f"{name}: a key has over 16 parts; is this a project file?")


def _vet_project(order: Order, folder: JobFolder) -> None:
    """`[budget] prices` is the one key that names a file. The job reads the uploaded list, whatever the key says."""
    named = None
    if order.project:
        path = folder.settings / order.project
        vet_keys(path.read_bytes(), order.project)
        try:
            settings = read_toml(path)
        except (InputError, ValueError) as error:  # Python refuses an integer of thousands of digits
            raise InputError(f"{order.project}: {str(error).removeprefix(f'{path}: ')}") from None
        tables = {name: table for name, table in settings.items() if name not in _SITES}
        named = project_from(tables, order.project).budget.prices
    if named and not order.prices:
        raise InputError(
            f"{order.project}: budget, prices: an uploaded project file cannot name a file on the server; "
            "send the list too, as the file `prices`, or remove the key"
        )
