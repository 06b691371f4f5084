"""Copy the workbench into FreeCAD's user folders, with the way to start this installation."""

import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

from design.actions.rules import CONCRETE_RULES, STEEL_RULES
from design.model.errors import InputError
from ifc_bridge import palette
from ifc_bridge.read.inputs import KEYS

FOLDER, PACKAGE, RECORD = "IfcBridge", "ifc_bridge_workbench", "installation.json"
SIGN = "ifc-bridge workbench"
FLATPAKS = ("org.freecad.FreeCAD", "org.freecadweb.FreeCAD")
# FreeCAD points these at its own Python and libraries. A run gets them back as they are here.
SEARCH_PATHS = ("PATH", "PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
STARTERS = {
    "Init.py": f"import {PACKAGE}.watch\n\n{PACKAGE}.watch.start()\n",
    "InitGui.py": f"import {PACKAGE}.gui\n\n{PACKAGE}.gui.start()\n",
}


def install(target: Path | None, remove: bool) -> list[Path]:
    """The folders written or removed. `target` is a Mod folder; without it, every one that FreeCAD has made is used."""
    places = [target.expanduser().absolute()] if target else mod_folders()
    folders = [place / FOLDER for place in places]
    try:
        if remove:
            ours = [folder for folder in folders if _is_ours(folder)]
            for folder in ours:
                shutil.rmtree(folder)
            return ours
        if not folders:
            raise InputError(
                "FreeCAD's user folder was not found; start FreeCAD once, or give its Mod folder with --to "
                "(in FreeCAD's Python console, App.getUserAppDataDir() + 'Mod')"
            )
        for folder in folders:
            if os.path.lexists(folder) and not _is_ours(folder):
                raise InputError(f"{folder}: ifc-bridge did not write this; move it, or give another folder with --to")
        for folder in folders:
            _write(folder)
    except OSError as error:
        cure = "close FreeCAD, or give another folder with --to"
        raise InputError(f"{error.filename or places[0]}: it cannot be changed ({error.strerror}); {cure}") from None
    return folders


def mod_folders(platform: str = sys.platform) -> list[Path]:
    """Up to 1.0, FreeCAD has one user folder. Later versions each have their own within it, such as v1-1."""
    home, variables = Path.home(), os.environ
    if chosen := variables.get("FREECAD_USER_DATA") or variables.get("FREECAD_USER_HOME"):
        roots = [Path(chosen)]
    elif platform == "win32":
        roots = [Path(variables.get("APPDATA") or home / "AppData" / "Roaming") / "FreeCAD"]
    elif platform == "darwin":
        roots = [home / "Library" / "Application Support" / "FreeCAD"]
    else:
        roots = [Path(variables.get("XDG_DATA_HOME") or home / ".local" / "share") / "FreeCAD"]
        roots += [home / ".var" / "app" / name / "data" / "FreeCAD" for name in FLATPAKS]
    found = []
    for root in (root for root in roots if root.is_dir()):
        found += [root, *sorted(own for own in root.iterdir() if own.is_dir() and re.fullmatch(r"v\d+-\d+", own.name))]
    return [folder / "Mod" for folder in found]


def _is_ours(folder: Path) -> bool:
    try:
        return not folder.is_symlink() and json.loads((folder / PACKAGE / RECORD).read_bytes())["is"] == SIGN
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _write(folder: Path) -> None:
    """Built aside, so that a failure leaves the earlier copy whole."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".installing-", dir=folder.parent) as scratch:
        new = Path(scratch, FOLDER)
        source = Path(__file__).with_name("workbench")
        shutil.copytree(source, new / PACKAGE, ignore=shutil.ignore_patterns("__pycache__", "ruff.toml"))
        (new / PACKAGE / RECORD).write_text(json.dumps(_record(), indent=1), encoding="utf-8")
        for name, text in STARTERS.items():
            (new / name).write_text(text, encoding="utf-8")
        if folder.exists():
            folder.replace(Path(scratch, "old"))
        new.replace(folder)


def _record() -> dict[str, object]:
    def absolute(paths: str) -> str:
        return os.pathsep.join(str(Path(path).absolute()) for path in paths.split(os.pathsep) if path)

    return {
        "is": SIGN,
        # -P keeps a folder named `design` beside the document from shadowing ours.
        "command": [sys.executable, "-P", "-m", "ifc_bridge.freecad.job"],
        "environment": {name: absolute(os.environ[name]) for name in SEARCH_PATHS if os.environ.get(name)},
        "codes": {"ConcreteCode": list(CONCRETE_RULES), "SteelCode": list(STEEL_RULES)},
        "inputs": list(KEYS),
        "shades": {shade.name: [*shade.rgb, shade.opacity] for shade in palette.SHADES},
    }
