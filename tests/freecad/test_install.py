import ast
import json
import sys
from pathlib import Path

import pytest

from ifc_bridge import InputError, cli
from ifc_bridge.freecad import install as installer
from ifc_bridge.freecad.install import install, mod_folders


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("FREECAD_USER_DATA", "FREECAD_USER_HOME", "XDG_DATA_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("platform", "root"),
    [
        ("win32", "AppData/Roaming/FreeCAD"),
        ("darwin", "Library/Application Support/FreeCAD"),
        ("linux", ".local/share/FreeCAD"),
        ("linux", ".var/app/org.freecad.FreeCAD/data/FreeCAD"),
    ],
)
def test_the_user_folder_and_each_versioned_one_are_found(home, platform, root):
    assert mod_folders(platform) == []
    for name in ("v1-1", "Macro", "v1-1.backup"):
        (home / root / name).mkdir(parents=True)
    assert mod_folders(platform) == [home / root / "Mod", home / root / "v1-1" / "Mod"]


def test_without_freecad_the_cure_is_named_and_nothing_is_made(home):
    with pytest.raises(InputError, match=r"start FreeCAD once.*--to"):
        install(None, False)
    assert install(None, True) == []
    assert not list(home.iterdir())


def test_the_command_installs_replaces_and_removes(home, monkeypatch, capsys):
    monkeypatch.setenv("FREECAD_USER_HOME", str(home))
    folder, other = home / "Mod" / "IfcBridge", home / "Mod" / "Other"
    other.mkdir(parents=True)
    assert cli.main(["freecad"]) == 0
    assert str(folder) in capsys.readouterr().out
    record = json.loads((folder / installer.PACKAGE / installer.RECORD).read_text())
    assert record["command"][0] == sys.executable
    (folder / "outdated.py").touch()
    assert install(None, False) == [folder]
    assert sorted(path.name for path in folder.glob("*.py")) == ["Init.py", "InitGui.py"]
    assert cli.main(["freecad", "--remove"]) == 0
    assert list((home / "Mod").iterdir()) == [other]


def test_a_folder_that_is_not_ours_is_neither_replaced_nor_removed(tmp_path):
    theirs = tmp_path / "IfcBridge" / "InitGui.py"
    theirs.parent.mkdir()
    theirs.write_text("theirs")
    with pytest.raises(InputError, match="did not write this"):
        install(tmp_path, False)
    assert install(tmp_path, True) == []
    assert theirs.read_text() == "theirs"


def test_a_file_given_as_the_folder_is_refused(tmp_path):
    (tmp_path / "Mod").touch()
    with pytest.raises(InputError, match="--to"):
        install(tmp_path / "Mod", False)


def test_the_workbench_is_python_3_8_and_imports_only_what_freecad_brings(tmp_path):
    (folder,) = install(tmp_path, False)
    of_freecad = {"FreeCAD", "FreeCADGui", "Part", "DraftGeomUtils", "PySide", "pivy"}
    for path in (folder / installer.PACKAGE).glob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 8))))
        names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
        assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names | of_freecad, path.name
