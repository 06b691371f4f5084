"""The flags of `serve`. `--help` loads this, so it imports nothing else of the service."""

import argparse
from collections.abc import Callable
from pathlib import Path


def add_options(serve: argparse.ArgumentParser) -> None:
    add = serve.add_argument
    add("--port", metavar="N", type=_port, default=8000, help="0 takes a free one; default: 8000")
    add("--host", metavar="ADDRESS", default="127.0.0.1", help="any but loopback needs --tokens; default: 127.0.0.1")
    add("--data", metavar="DIR", type=Path, help="where jobs are kept; default: .ifc-bridge in your home folder")
    add("--tokens", metavar="FILE", type=Path, help="one on each line; each sees only its own jobs")
    add("--scheduler", metavar="ADDRESS", help="send the jobs to this Dask cluster")
    add("--workers", metavar="N", type=_positive(int), help="jobs at once; default: what cores and memory allow")
    for flag, unit, kind, default, meaning in (
        ("--time-limit", "SECONDS", float, 3600, "of each job"),
        ("--memory-limit", "MB", float, 4000, "of each job"),
        ("--upload-limit", "MB", float, 500, "of a job's files together"),
        ("--queue-limit", "N", int, 50, "jobs that may wait"),
        ("--keep-days", "DAYS", float, 30, "a finished job is removed after these"),
    ):
        add(flag, metavar=unit, type=_positive(kind), default=default, help=f"{meaning}; default: {default}")


def _positive(kind: type[float] | type[int]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not 0 < (value := kind(text)) <= 1e6:
            raise argparse.ArgumentTypeError(f"{text} is out of range; give a number over 0, and up to a million")
        return value

    return number


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text} is no port; give a number from 0 to 65535")
    return int(text)
