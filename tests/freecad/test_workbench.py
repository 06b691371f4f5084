"""The installed workbench, in real FreeCAD. Each test is a function of `inside.py` or `window.py`, run by FreeCAD.

IFC_BRIDGE_FREECAD names another FreeCAD's `freecadcmd`. Once it is set, an absent FreeCAD or Xvfb is an error.
"""

import ast
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ifc_bridge.freecad.install import install

HERE = Path(__file__).parent
DEMANDED = os.environ.get("IFC_BRIDGE_FREECAD")
FREECAD = DEMANDED or shutil.which("freecadcmd") or shutil.which("FreeCADCmd")
pytestmark = pytest.mark.skipif(not FREECAD, reason="FreeCAD is absent: install it, or set IFC_BRIDGE_FREECAD")
# With no Start page, which would embed a browser.
PREFERENCES = """<?xml version="1.0"?><FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences"><FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText><FCText Name="Language">English</FCText>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"""


def scenarios(module):
    functions = ast.parse((HERE / f"{module}.py").read_text(encoding="utf-8")).body
    return [own.name for own in functions if isinstance(own, ast.FunctionDef) and own.name.startswith("that_")]


def run_inside(program, module, scenario, folder):
    home = folder / "home"
    install(home / "Mod", False)
    (home / "user.cfg").write_text(PREFERENCES)
    (folder / "start.py").write_text(
        f"import sys\nsys.path.insert(0, {str(HERE)!r})\nimport models\nmodels.perform({module!r}, {scenario!r})\n"
    )
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment |= dict.fromkeys(("HOME", "FREECAD_USER_HOME"), str(home)) | {"LC_ALL": "C.UTF-8"}
    done = subprocess.run(
        [*program, "start.py"], cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, timeout=600
    )
    # FreeCAD exits with 0 whatever a script does.
    outcome = (folder / "outcome").read_text(encoding="utf-8") if (folder / "outcome").exists() else "no outcome"
    # It only logs what an observer or a timer raises.
    if outcome != "held" or b"ifc_bridge_workbench" in done.stderr:
        pytest.fail(f"{outcome}\n{done.stderr.decode(errors='replace')[-2000:]}", pytrace=False)


@pytest.mark.parametrize("scenario", scenarios("inside"))
def test_without_a_window(scenario, tmp_path):
    run_inside([FREECAD], "inside", scenario, tmp_path)


@pytest.mark.skipif(
    not shutil.which("xvfb-run") and not (DEMANDED and sys.platform == "linux"), reason="Xvfb is absent"
)
@pytest.mark.parametrize("scenario", scenarios("window"))
def test_in_a_window(scenario, tmp_path):
    program = Path(FREECAD).with_name(re.sub("cmd", "", Path(FREECAD).name, flags=re.IGNORECASE))
    run_inside(["xvfb-run", "-a", "-s", "-screen 0 1280x800x24", str(program)], "window", scenario, tmp_path)
