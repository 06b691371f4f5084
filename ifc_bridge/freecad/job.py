"""The process that the workbench starts: `python -m ifc_bridge.freecad.job FOLDER`.

It reads FOLDER/job.json, prints a line for each step of progress, and writes FOLDER/answer.json. It exits with 0 when
there is an answer, whatever the verdict, and otherwise as the command line does.
"""

import json
import sys
import traceback
from pathlib import Path
from typing import Any

from design.model.errors import InputError
from ifc_bridge import api
from ifc_bridge.freecad.answer import answer
from ifc_bridge.freecad.model import SIGN, model_ifc
from ifc_bridge.freecad.workbench import FORMAT
from ifc_bridge.project import read_toml

BAD_INPUT, OUR_DEFECT = 2, 3


def main(scratch: Path) -> int:
    try:
        found = _run(json.loads((scratch / "job.json").read_bytes()))
        (scratch / "answer.json").write_text(json.dumps(found), encoding="utf-8")
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except Exception:  # the workbench must tell our defects from wrong input
        traceback.print_exc()
        return OUR_DEFECT
    return 0


def _run(job: dict[str, Any]) -> dict[str, Any]:
    if job["format"] != FORMAT:
        raise InputError("the workbench is of another version of ifc-bridge; run `ifc-bridge freecad` again")
    folder, project = Path(job["folder"]), job["project"] or None
    model = folder / "model.ifc"
    text, owners = model_ifc(job["name"], job["seed"], job["items"])
    _replace(model, text)
    documents = read_toml(Path(project)).get("documents") if project else None
    results = {"design": api.design, "check": api.check, "analyze": api.analyze}[job["verb"]](
        model,
        code=job["codes"],
        project=project,
        output=folder,
        outputs=job["outputs"],
        lang=None if isinstance(documents, dict) and "language" in documents else job["language"],
        progress=lambda stage, done, total: print("progress", stage, done, total, flush=True),
    )
    return answer(results, owners, folder / "designed.ifc" if job["verb"] == "design" else None, job["language"])


def _replace(model: Path, text: str) -> None:
    try:
        if model.exists() and SIGN.encode() not in model.read_bytes():
            raise InputError(f"{model}: ifc-bridge did not write this file; move it")
        model.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{model}: it cannot be written ({error.strerror}); close what has it open") from None


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
