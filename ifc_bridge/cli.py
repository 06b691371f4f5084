"""The command line."""

import argparse
import io
import json
import sys
import traceback
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from design.model.errors import InputError
from ifc_bridge import api, terminal
from ifc_bridge.web.options import add_options

PASSES, FALLS_SHORT, BAD_INPUT, OUR_DEFECT, INTERRUPTED = 0, 1, 2, 3, 130


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe may have no place for Ø or √.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        options = _parser().parse_args(arguments)
        return int(options.command(options))
    except InputError as error:
        print(f"ifc-bridge: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("ifc-bridge: interrupted", file=sys.stderr)
        return INTERRUPTED
    except Exception:  # the exit status must tell our defects from a structure that fails
        traceback.print_exc()
        print("ifc-bridge: this is a defect of the program, not of your input; please report it", file=sys.stderr)
        return OUR_DEFECT


def _parser() -> Parser:
    parser = Parser(
        prog="ifc-bridge",
        description="Analyse and design the structure of an IFC model.",
        epilog="Exit status: 0 all passes; 1 something fails or was not checked; 2 wrong input; 3 a defect of ours.",
    )
    parser.add_argument("--version", action="version", version=f"ifc-bridge {version('ifc-bridge')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, job in (
        ("design", "analyse, size the reinforcement, verify it, and write everything back"),
        ("check", "verify the sections and bars that the files already hold; changes no bar"),
        ("analyze", "build the analytical model and solve it; needs no design code"),
        ("compare", "design under each --code, and set steel, concrete and cost side by side"),
    ):
        run = commands.add_parser(name, help=job, description=job)
        run.set_defaults(command=_compare if name == "compare" else _run, verb=name)
        folder, outputs = ("comparison", "json, for each code") if name == "compare" else ("results", "all")
        run.add_argument("model", metavar="MODEL.ifc", type=Path)
        run.add_argument(
            "more", metavar="MORE.ifc", nargs="*", help="the architect's model" + ", or bars" * (name == "check")
        )
        run.add_argument("--code", action="append", default=[], metavar="ID", help="such as cirsoc-201-05; repeatable")
        run.add_argument("-o", "--output", metavar="DIR", help=f"default: MODEL-{folder} beside the model")
        run.add_argument("--outputs", metavar="LIST", help=f"of {','.join(api.OUTPUTS)}; default: {outputs}")
        run.add_argument("--lang", choices=api.LANGUAGES, help="of the documents; default: es")
        run.add_argument("--units", choices=api.UNITS, help="of the documents; default: si")
        _add_reading(run)
        if name in ("design", "check"):
            run.add_argument("--colour", "--color", action="store_true", help="paint the IFC itself by utilisation")
            run.add_argument("--previous", metavar="PATH", help="results to report changes since; default: the last")
        if name == "check":
            run.add_argument("--bars", choices=api.BARS, help="which to check, where there are both yours and ours")
            run.add_argument("--ids", action="append", metavar="FILE.ids", help="rules of your own; repeatable")

    _add_batch(commands)

    job = "IFC to analytical .ifc, SAF .xlsx, .dxf or OpenSeesPy .py; DXF to a physical .ifc"
    convert = commands.add_parser("convert", help=job, description=job)
    convert.set_defaults(command=_convert)
    convert.add_argument("model", metavar="IN")
    convert.add_argument("target", metavar="OUT")
    convert.add_argument("--force", action="store_true", help="replace a file that convert did not write")
    _add_reading(convert)

    calc = commands.add_parser("calc", help="one code check on given sizes and forces, step by step")
    calc.set_defaults(command=_calc)
    calc.add_argument("sheets", metavar="SHEET.toml", nargs="+")
    calc.add_argument("--json", action="store_true", help="print one line of JSON for each sheet")

    init = commands.add_parser("init", help="write a commented project file for a model")
    init.set_defaults(command=_init)
    init.add_argument("model", metavar="MODEL.ifc", type=Path)
    init.add_argument("--code", action="append", default=[], metavar="ID", help="a design code to write into it")
    init.add_argument("-o", "--output", metavar="FILE.toml", type=Path, help="default: MODEL.toml beside the model")
    init.add_argument("--force", action="store_true", help="replace the file if it exists")

    freecad = commands.add_parser("freecad", help="install the FreeCAD workbench")
    freecad.set_defaults(command=_freecad)
    freecad.add_argument("--to", metavar="DIR", type=Path, help="FreeCAD's Mod folder, if it is not found")
    freecad.add_argument("--remove", action="store_true", help="uninstall it")

    job = "the upload page, the 3D viewer and the HTTP API"
    serve = commands.add_parser("serve", help=job, description=job)
    serve.set_defaults(command=_serve)
    add_options(serve)

    schema = commands.add_parser("schema", help="print a schema, an IDS or a file for Revit")
    schema.set_defaults(command=_schema)
    schema.add_argument("name", metavar="NAME", help="such as results or project; a wrong name lists them all")
    schema.add_argument("-o", "--output", metavar="FILE", type=Path, help="write it there, in its own encoding")
    return parser


def _add_batch(commands: Any) -> None:
    job = "check or design many models, here or on a Dask cluster, and tabulate the verdicts"
    batch = commands.add_parser("batch", help=job, description=job)
    batch.set_defaults(command=_batch)
    add = batch.add_argument
    add("inputs", metavar="FOLDER_OR_FILE", nargs="+", type=Path, help="subfolders are searched too")
    add("--mode", choices=api.MODES, default="check", help="default: check")
    add("--code", action="append", default=[], metavar="ID", help="such as cirsoc-201-05; repeatable")
    add("-o", "--output", metavar="DIR", type=Path, help="default: batch-results in FOLDER, or in the current folder")
    add("--outputs", metavar="LIST", help=f"of {','.join(api.OUTPUTS)}; default: all")
    add("--lang", choices=api.LANGUAGES, help="of the documents and the summary; default: es")
    add("--units", choices=api.UNITS, help="of the documents; default: si")
    _add_reading(batch)
    add("--colour", "--color", action="store_true", help="paint each IFC by utilisation")
    add("--bars", choices=api.BARS, help="which to check, where there are both yours and ours")
    add("--ids", action="append", default=[], type=Path, metavar="FILE.ids", help="rules of your own; repeatable")
    add("--again", action="store_true", help="also run the models that have not changed")
    add("--workers", type=_count, metavar="N", help="models at once; default: as cores and memory allow")
    add("--time-limit", type=_count, default=3600, metavar="SECONDS", help="of each model; default: 3600")
    add("--memory-limit", type=_count, default=4000, metavar="MB", help="of each model; default: 4000")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to run them on, such as tcp://192.168.1.10:8786")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < float(text) <= 1e9):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0, without a unit")
    return int(text)


def _add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("--project", metavar="FILE.toml", help="default: MODEL.toml beside the model")
    command.add_argument("--from", choices=("physical",), dest="source", help="even if it has an analysis model")
    command.add_argument("--ignore-stored", action="store_true", help="skip the settings that an earlier run stored")


def _shared(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of design, check, analyze and compare."""
    names = (
        "code",
        "project",
        "output",
        "outputs",
        "lang",
        "units",
        "ignore_stored",
        "colour",
        "previous",
        "bars",
        "ids",
    )
    given = {name: value for name in names if (value := getattr(options, name, None)) is not None}
    return given | {"physical": options.source == "physical"}


def _run(options: argparse.Namespace) -> int:
    verb, judging = getattr(api, options.verb), options.verb != "analyze"
    with terminal.progress() as progress:
        results = verb(options.model, *options.more, progress=progress, **_shared(options))
    terminal.show_run(results, api.output_folder(options.model, options.output), judging)
    if judging:
        return PASSES if results.verdict == "pass" else FALLS_SHORT
    whole = all(e.analysed or e.status == "excluded" for e in results.elements)
    return PASSES if whole and all(check.status == "pass" for check in results.checks) else FALLS_SHORT


def _compare(options: argparse.Namespace) -> int:
    with terminal.progress() as progress:
        comparison = api.compare(options.model, *options.more, progress=progress, **_shared(options))
    terminal.show_comparison(comparison, api.output_folder(options.model, options.output, "comparison"))
    return PASSES if all(variant.verdict == "pass" for variant in comparison.variants) else FALLS_SHORT


def _batch(options: argparse.Namespace) -> int:
    from ifc_bridge.batching.command import run_batch
    from ifc_bridge.jobs import Limits

    names = ("mode", "outputs", "lang", "units", "ignore_stored", "colour", "bars", "ids")
    shared = {name: getattr(options, name) for name in names} | {
        "codes": options.code,
        "project": Path(options.project) if options.project else None,
        "physical": options.source == "physical",
    }
    limits = Limits(options.time_limit, options.memory_limit * 10**6)
    rows = run_batch(options.inputs, options.output, shared, limits, options.workers, options.scheduler, options.again)
    # The highest of those that the models would give one by one.
    statuses = {"pass": PASSES, "input": BAD_INPUT, "crash": OUR_DEFECT, "defect": OUR_DEFECT}
    ends = [row.outcome and (row.outcome.verdict or row.outcome.failure) for row in rows]
    return max(statuses.get(end or "", FALLS_SHORT) for end in ends)


def _convert(options: argparse.Namespace) -> int:
    with terminal.progress() as progress:
        result = api.convert(
            options.model,
            options.target,
            project=options.project,
            ignore_stored=options.ignore_stored,
            physical=options.source == "physical",
            force=options.force,
            progress=progress,
        )
    terminal.show_conversion(result)
    return FALLS_SHORT if result.left_out or any(check.status != "pass" for check in result.checks) else PASSES


def _calc(options: argparse.Namespace) -> int:
    status = PASSES
    for sheet in options.sheets:
        try:
            result = api.calc(sheet)
        except InputError as error:
            status = BAD_INPUT
            if options.json:
                print(json.dumps({"error": str(error)}))
            else:
                print(f"ifc-bridge: {error}", file=sys.stderr)
            continue
        status = max(status, FALLS_SHORT if result.status == "fail" else PASSES)
        if options.json:
            print(json.dumps(result.model_dump()))
        else:
            terminal.show_sheet(sheet, result)
    return status


def _init(options: argparse.Namespace) -> int:
    from ifc_bridge.intake import Request
    from ifc_bridge.template import write_template

    target = options.output or options.model.parent / f"{options.model.stem}.toml"
    write_template(Request(options.model, codes=options.code, use_project_beside=False), target, options.force)
    print(f"Written: {target}")
    return PASSES


def _freecad(options: argparse.Namespace) -> int:
    from ifc_bridge.freecad.install import install

    folders = install(options.to, options.remove)
    for folder in folders:
        print(f"{'Removed' if options.remove else 'Installed'}: {folder}")
    print("Restart FreeCAD." if folders else "There was nothing to remove.")
    return PASSES


def _serve(options: argparse.Namespace) -> int:
    from ifc_bridge.web.server import serve

    serve(options)
    return PASSES


def _schema(options: argparse.Namespace) -> int:
    from ifc_bridge.schemas import schema_bytes

    content = schema_bytes(options.name)
    if options.output is None:
        sys.stdout.buffer.write(content)
        return PASSES
    try:
        options.output.write_bytes(content)
    except OSError as error:
        raise InputError(f"{options.output}: cannot be written ({error.strerror}); give another with -o") from None
    return PASSES
