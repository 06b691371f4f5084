"""The log. It takes ids, codes and numbers, and never a text that came from a request or a model."""

import logging
import traceback
from pathlib import Path

log = logging.getLogger("ifc_bridge.web")


def log_defect(doing: str, error: BaseException) -> None:
    """Where it happened, without the message, which may quote the model."""
    frames = traceback.extract_tb(error.__traceback__)
    places = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in reversed(frames[-8:]))
    log.error("%s: %s at %s", doing, type(error).__name__, places)


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))
    for name, level in ((log.name, logging.INFO), ("uvicorn", logging.WARNING)):
        logging.getLogger(name).addHandler(handler)
        logging.getLogger(name).setLevel(level)
    # Other libraries quote what they could not handle: bytes of an upload, or a task with its file names.
    logging.getLogger().addHandler(logging.NullHandler())
    logging.captureWarnings(True)
