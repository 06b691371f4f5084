"""The table of jobs, in SQLite."""

import sqlite3
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from design.model.errors import InputError
from ifc_bridge.results import Verdict

State = Literal["queued", "running", "done", "failed"]
APPLICATION = int.from_bytes(b"ifcb")
# Script n takes the database from version n to n + 1. Add to the end, and never edit one that was released.
MIGRATIONS = (
    """
    CREATE TABLE jobs (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        owner TEXT NOT NULL,
        request TEXT NOT NULL,
        state TEXT NOT NULL DEFAULT 'queued',
        starts INTEGER NOT NULL DEFAULT 0,
        created REAL NOT NULL,
        finished REAL,
        verdict TEXT,
        code TEXT,
        error TEXT,
        error_es TEXT
    );
    CREATE INDEX jobs_by_state ON jobs (state, number);
    CREATE INDEX jobs_by_owner ON jobs (owner, number);
    """,
)


class Order(BaseModel):
    """What was asked for. It is stored as JSON, so a new field needs a default."""

    model: str
    more: list[str] = []
    project: str | None = None
    prices: str | None = None
    mode: Literal["check", "design"] = "check"
    codes: list[str] = []
    lang: str | None = None
    units: str | None = None
    outputs: str | None = None
    bars: str | None = None
    ignore_stored: bool = False
    physical: bool = False


@dataclass(frozen=True)
class Record:
    number: int
    id: str
    owner: str
    order: Order
    state: State
    starts: int  # not counting those that an orderly stop of the server cut short
    created: float
    finished: float | None
    verdict: Verdict | None
    code: str | None
    error: str | None
    error_es: str | None


class Store:
    """Every method is one transaction, on the disk when it returns, and any thread may call it."""

    def __init__(self, path: Path, migrations: Sequence[str] = MIGRATIONS) -> None:
        self._lock = threading.Lock()
        self._database = sqlite3.connect(path, check_same_thread=False, isolation_level=None)
        self._database.row_factory = sqlite3.Row
        try:
            self._migrate(path, migrations)
        except BaseException as error:
            self.close()
            if not isinstance(error, sqlite3.Error):
                raise
            cure = "restore it from a backup, or give another folder with --data"
            raise InputError(f"{path}: the database cannot be used ({error}); {cure}") from None

    def _migrate(self, path: Path, migrations: Sequence[str]) -> None:
        (version,), (application,), (tables,) = (
            self._run(query)[0]
            for query in ("PRAGMA user_version", "PRAGMA application_id", "SELECT count(*) FROM sqlite_master")
        )
        if application != APPLICATION and (version or tables):
            raise InputError(f"{path}: ifc-bridge did not write this file; give another folder with --data")
        if version > len(migrations):
            raise InputError(
                f"{path}: a newer ifc-bridge wrote this database (version {version}, and this one reads up to "
                f"{len(migrations)}); upgrade ifc-bridge, or give another folder with --data"
            )
        self._run("PRAGMA secure_delete = ON")  # file names and errors go with their job
        if steps := ";".join(migrations[version:]):
            marks = f"PRAGMA application_id = {APPLICATION}; PRAGMA user_version = {len(migrations)}"
            self._database.executescript(f"BEGIN; {steps}; {marks}; COMMIT")

    def close(self) -> None:
        with self._lock:
            self._database.close()

    def add(self, job: str, owner: str, order: Order) -> None:
        values = job, owner, order.model_dump_json(), time.time()
        self._run("INSERT INTO jobs (id, owner, request, created) VALUES (?, ?, ?, ?)", *values)

    def get(self, job: str, owner: str) -> Record | None:
        return next(iter(self._select("id = ? AND owner = ?", job, owner)), None)

    def of_owner(self, owner: str) -> list[Record]:
        return self._select("owner = ?", owner)[::-1]

    def in_state(self, state: State) -> list[Record]:
        return self._select("state = ?", state)

    def count(self, state: State, before: int = 2**62) -> int:
        return int(self._run("SELECT count(*) FROM jobs WHERE state = ? AND number < ?", state, before)[0][0])

    def ids(self) -> set[str]:
        return {row[0] for row in self._run("SELECT id FROM jobs")}

    def finished_before(self, moment: float) -> list[str]:
        return [row[0] for row in self._run("SELECT id FROM jobs WHERE finished < ?", moment)]

    def start(self, job: str) -> None:
        self._run("UPDATE jobs SET state = 'running', starts = starts + 1 WHERE id = ?", job)

    def queue_again(self, job: str, forgiven: bool) -> None:
        self._run(
            "UPDATE jobs SET state = 'queued', starts = starts - ? WHERE id = ? AND state = 'running'", forgiven, job
        )

    def finish(self, job: str, verdict: str) -> None:
        self._end(job, "state = 'done', verdict = ?", verdict)

    def fail(self, job: str, code: str, error: str | None, error_es: str | None) -> None:
        self._end(job, "state = 'failed', code = ?, error = ?, error_es = ?", code, error, error_es)

    def _end(self, job: str, changes: str, *values: object) -> None:
        """The first end stands: a job that was cancelled stays so."""
        self._run(
            f"UPDATE jobs SET {changes}, finished = ? WHERE id = ? AND finished IS NULL", *values, time.time(), job
        )

    def remove(self, job: str) -> None:
        self._run("DELETE FROM jobs WHERE id = ?", job)

    def _select(self, condition: str, *values: object) -> list[Record]:
        rows = map(dict, self._run(f"SELECT * FROM jobs WHERE {condition} ORDER BY number", *values))
        return [Record(order=Order.model_validate_json(row.pop("request")), **row) for row in rows]

    def _run(self, statement: str, *values: object) -> list[sqlite3.Row]:
        with self._lock:
            return self._database.execute(statement, values).fetchall()
