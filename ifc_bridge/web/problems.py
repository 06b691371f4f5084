"""An answer other than yes, with a code that programs can rely on."""

import errno
import sqlite3

STATUS = {
    "input": 400,
    "token": 401,
    "foreign": 403,
    "missing": 404,
    "method": 405,
    "stalled": 408,
    "too-large": 413,
    "queue-full": 429,
    "defect": 500,
    "disk-full": 507,
}
DISK_FULL = "the server's disk is full; delete jobs that you no longer need, or free space there, and try again"


class Refusal(Exception):
    def __init__(self, code: str, text: str) -> None:
        super().__init__(text)
        self.code, self.status = code, STATUS[code]


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, sqlite3.Error):
        return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
