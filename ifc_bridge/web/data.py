"""The data folder: who holds it, where a job's files lie, and what in it is ours to remove."""

import os
import re
import shutil
import sqlite3
import unicodedata
from contextlib import suppress
from pathlib import Path

from design.model.errors import InputError

JOB_ID = re.compile(r"[0-9a-f]{32}")
LONGEST_NAME = 100  # bytes; Windows allows 260 characters for the whole path
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def safe_name(given: str, suffixes: tuple[str, ...]) -> str:
    """The user's name for a file, as far as it is one plain name on every system. It ends in one of `suffixes`."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", given))[-1]
    name = "".join(letter if letter.isprintable() and letter not in '<>:"|?*' else "_" for letter in last).strip(". ")
    suffix = next((name[-len(own) :] for own in suffixes if name[-len(own) :].lower() == own), "")
    stem = name.removesuffix(suffix).encode()[:LONGEST_NAME].decode(errors="ignore") or "file"
    return "_" * bool(_DEVICE.fullmatch(stem)) + stem + (suffix or suffixes[0])


class JobFolder:
    """Each model has a folder of its own, so that equal names do not clash."""

    def __init__(self, path: Path) -> None:
        self.path, self.settings, self.output = path, path / "project", path / "output"

    def model(self, number: int, name: str) -> Path:
        return self.path / f"model-{number}" / name

    def files(self) -> dict[str, Path]:
        """The results. A name from a request is looked up here, and is never joined to a path."""
        found = (path for path in sorted(self.output.rglob("*")) if path.is_file() and not path.is_symlink())
        return {path.relative_to(self.output).as_posix(): path for path in found}

    def clear_output(self) -> None:
        shutil.rmtree(self.output, ignore_errors=True)

    def flush(self) -> None:
        """So that what the database is about to promise outlasts a power cut."""
        for path in (*self.path.rglob("*"), self.path, self.path.parent):
            if path.is_file():
                with path.open("rb+") as file:
                    os.fsync(file.fileno())
                continue
            with suppress(OSError):  # Windows opens no folder
                folder = os.open(path, os.O_RDONLY)
                try:
                    os.fsync(folder)
                finally:
                    os.close(folder)

    def remove(self) -> None:
        """What Windows holds open, as for a download, is left to the next sweep."""
        shutil.rmtree(self.path, ignore_errors=True)


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self.database, self._jobs = self.path / "ifc-bridge.sqlite", self.path / "ifc-bridge-jobs"
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._jobs.mkdir(mode=0o700, exist_ok=True)
            if self.job_ids() and not (self.database.exists() and self.database.stat().st_size):
                # Every job would be swept away as an orphan.
                raise InputError(
                    f"{self.database}: it is missing or empty, and the files of jobs are there; "
                    f"restore it from a backup, or move {self._jobs.name} away"
                )
            if not self.database.exists():
                self.database.touch(mode=0o600)
        except OSError as error:
            cure = "give another folder with --data"
            raise InputError(f"{path}: the jobs cannot be kept here ({error.strerror}); {cure}") from None
        self._lock = _locked(self.path / "ifc-bridge.lock")

    def release(self) -> None:
        self._lock.close()

    def job(self, job: str) -> JobFolder:
        if not JOB_ID.fullmatch(job):
            raise ValueError("not the id of a job")
        return JobFolder(self._jobs / job)

    def job_ids(self) -> set[str]:
        """Of the folders that we made. Whatever else lies there is somebody's."""
        folders = (path for path in self._jobs.iterdir() if path.is_dir() and not path.is_symlink())
        return {path.name for path in folders if JOB_ID.fullmatch(path.name)}

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._jobs).free


def _locked(path: Path) -> sqlite3.Connection:
    """SQLite's lock is the same on every system, and ends with the process, however that dies."""
    lock = None
    try:
        lock = sqlite3.connect(path, timeout=1, isolation_level=None, check_same_thread=False)
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if lock:
            lock.close()
        busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        why = "another `ifc-bridge serve` uses this folder; stop it, or" if busy else f"cannot be locked ({error});"
        raise InputError(f"{path.parent}: {why} give another folder with --data") from None
    return lock
