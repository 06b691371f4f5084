"""The Python API: the same verbs as the command line. Heavy libraries load only when a verb needs them."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from design.model.errors import InputError
from ifc_bridge.results import CalcResult, Comparison, Conversion, Results

if TYPE_CHECKING:
    from ifc_bridge.intake import Request

PathLike = str | os.PathLike[str]
Progress = Callable[[str, int, int], None]
# The files of each output. `analyze` writes only those that need no design, and `check` none to build from.
OUTPUTS = {
    "json": ("results.json",),
    "ifc": ("analysis.ifc", "designed.ifc", "rebar.ifc", "checked.ifc"),
    "report": ("report.html", "report.pdf"),
    "drawings": ("drawings.pdf",),
    "schedules": ("bars.xlsx", "bars.abs", "quantities.xlsx"),
    "glb": ("model.glb",),
    "bcf": ("issues.bcf",),
    "explorer": ("explorer.json",),
}
ON_REQUEST = {"explorer"}  # "all" leaves these out
LANGUAGES, UNITS, BARS, MODES = ("es", "en"), ("si", "kgf"), ("existing", "designed"), ("check", "design")
OF_ANALYSIS = ("results.json", "analysis.ifc", "report.html", "report.pdf", "explorer.json")
OF_A_CHECK = (*OF_ANALYSIS, "checked.ifc", "model.glb", "issues.bcf")


def design(
    path: PathLike,
    *more: PathLike,
    code: str | Iterable[str] = (),
    project: PathLike | None = None,
    output: PathLike | None = None,
    outputs: str | Iterable[str] | None = None,
    lang: str | None = None,
    units: str | None = None,
    ignore_stored: bool = False,
    physical: bool = False,
    colour: bool = False,
    previous: PathLike | None = None,
    progress: Progress | None = None,
) -> Results:
    """Analyse a model, design and verify its reinforcement, and write it all to the folder `output`.

    What the files `more` hold is weight on the first. `physical` reads the physical elements of a file that also
    has an analysis model. `lang` ("es" or "en") and `units` ("si" or "kgf") are those of the documents. `colour` paints
    the IFC by utilisation. Changes are reported since the results in `previous`, or else those in `output`.
    `progress` is called with a stage's name, and the elements done and to do in it
    (zeros where unknown). Raises `InputError`, and writes nothing, if the input or the call is wrong.
    """
    request = request_of([path, *more], code, project, ignore_stored, physical, progress, lang, units)
    request.colour, request.previous = colour, None if previous is None else Path(previous)
    return carry_out(request, output, outputs, "design")


def check(
    path: PathLike,
    *more: PathLike,
    code: str | Iterable[str] = (),
    project: PathLike | None = None,
    output: PathLike | None = None,
    outputs: str | Iterable[str] | None = None,
    lang: str | None = None,
    units: str | None = None,
    ignore_stored: bool = False,
    physical: bool = False,
    colour: bool = False,
    previous: PathLike | None = None,
    bars: str | None = None,
    ids: PathLike | Iterable[PathLike] = (),
    progress: Progress | None = None,
) -> Results:
    """Verify the sections and the bars that the files hold. Takes what `design` takes, and changes no bar.

    `more` may hold bars. Where there are both the user's and ours, `bars` says which count: "existing" or "designed".
    `ids` names IDS files with the user's own rules.
    """
    request = request_of([path, *more], code, project, ignore_stored, physical, progress, lang, units)
    vet_choices(bars=bars)
    request.colour, request.previous = colour, None if previous is None else Path(previous)
    request.checking, request.bars = True, bars
    request.ids = [Path(ids)] if isinstance(ids, str | os.PathLike) else [Path(own) for own in ids]
    return carry_out(request, output, outputs, "check")


def analyze(
    path: PathLike,
    *more: PathLike,
    code: str | Iterable[str] = (),
    project: PathLike | None = None,
    output: PathLike | None = None,
    outputs: str | Iterable[str] | None = None,
    lang: str | None = None,
    units: str | None = None,
    ignore_stored: bool = False,
    physical: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Build the analytical model, solve it and write it out. Takes what `design` takes, and needs no code."""
    request = request_of([path, *more], code, project, ignore_stored, physical, progress, lang, units)
    return carry_out(request, output, outputs, "analyze")


def compare(
    path: PathLike,
    *more: PathLike,
    code: Iterable[str],
    project: PathLike | None = None,
    output: PathLike | None = None,
    outputs: str | Iterable[str] | None = "json",
    lang: str | None = None,
    units: str | None = None,
    ignore_stored: bool = False,
    physical: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Design a model under each of several codes, and set their steel, concrete and cost side by side.

    Takes what `design` takes. `outputs` is what each code's own folder within `output` gets.
    """
    from ifc_bridge import comparing

    request = request_of([path, *more], code, project, ignore_stored, physical, progress, lang, units)
    return comparing.compare(request, output_folder(request.model, output, "comparison"), files_of(outputs, "design"))


def convert(
    source: PathLike,
    target: PathLike,
    *,
    project: PathLike | None = None,
    ignore_stored: bool = False,
    physical: bool = False,
    force: bool = False,
    progress: Progress | None = None,
) -> Conversion:
    """Convert by suffix: IFC to analytical .ifc, SAF .xlsx, .dxf or OpenSeesPy .py; DXF to a physical .ifc.

    A `target` that `convert` did not write is replaced only with `force`. Raises `InputError` as `design` does.
    """
    from ifc_bridge import conversion

    return conversion.convert(request_of([source], (), project, ignore_stored, physical, progress), Path(target), force)


def calc(sheet: PathLike | Mapping[str, Any]) -> CalcResult:
    """Run one code check, given as a TOML file or as its keys and values. Raises `InputError` for a bad sheet."""
    from design.calc import calculate
    from ifc_bridge.project import read_toml
    from ifc_bridge.records import calc_result

    if isinstance(sheet, Mapping):
        return calc_result(calculate(sheet))
    data = read_toml(Path(sheet))
    try:
        return calc_result(calculate(data))
    except InputError as error:
        raise InputError(f"{sheet}: {error}") from None


def output_folder(model: Path, output: PathLike | None, kind: str = "results") -> Path:
    return model.parent / f"{model.stem}-{kind}" if output is None else Path(output)


def vet_choices(**chosen: str | None) -> None:
    for name, value in chosen.items():
        known = {"lang": LANGUAGES, "units": UNITS, "bars": BARS, "mode": MODES}[name]
        if value not in (None, *known):
            raise InputError(f"{name}: {value!r} is not available; use {' or '.join(known)}")


def request_of(
    paths: list[PathLike],
    code: str | Iterable[str],
    project: PathLike | None,
    ignore_stored: bool,
    physical: bool,
    progress: Progress | None,
    lang: str | None = None,
    units: str | None = None,
) -> "Request":
    from ifc_bridge.intake import Request

    codes, (model, *linked) = [code] if isinstance(code, str) else list(code), map(Path, paths)
    settings = None if project is None else Path(project)
    vet_choices(lang=lang, units=units)
    documents = {key: value for key, value in (("language", lang), ("units", units)) if value}
    return Request(
        model, settings, codes, ignore_stored, progress, linked=linked, physical=physical, documents=documents
    )


def files_of(outputs: str | Iterable[str] | None, verb: str) -> list[str]:
    wanted = ["all"] if outputs is None else outputs.split(",") if isinstance(outputs, str) else outputs
    names = {name.strip().lower() for name in wanted}
    if unknown := sorted(names - {*OUTPUTS, "all"}):
        raise InputError(f"--outputs: {unknown[0]!r} is not available; choose from: {', '.join(OUTPUTS)}")
    names |= {"json", *(OUTPUTS.keys() - ON_REQUEST if "all" in names else ())}
    files = [file for name, own in OUTPUTS.items() if name in names for file in own]
    if verb == "design":
        return [file for file in files if file != "checked.ifc"]
    return [file for file in files if file in (OF_A_CHECK if verb == "check" else OF_ANALYSIS)]


def carry_out(request: "Request", output: PathLike | None, outputs: str | Iterable[str] | None, verb: str) -> Results:
    from ifc_bridge import delivery, pipeline
    from ifc_bridge.write.folder import OutputFolder

    folder = OutputFolder(output_folder(request.model, output), request.model, files_of(outputs, verb))
    run = pipeline.prepare(request, designing=verb != "analyze")
    pipeline.analyse(run)
    if verb != "analyze":
        pipeline.design(run)
    return delivery.write(run, folder)
