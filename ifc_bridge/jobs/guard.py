"""Stands between a job's process and its owner: `python guard.py FOLDER COMMAND...`.

It kills the job when its own input gets a byte or ends, and the system ends that input when the owner dies. The job
could not watch for that itself: a hang in the geometry kernel holds the interpreter's lock, and stops every thread.
It prints the job's exit status, and imports nothing of ours.
"""

import os
import shutil
import subprocess
import sys
import threading


def main(folder: str, command: list[str]) -> None:
    job = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    is_orphan = threading.Event()

    def watch() -> None:
        if not os.read(0, 1):
            is_orphan.set()
        job.kill()

    threading.Thread(target=watch, daemon=True).start()
    status = job.wait()
    if is_orphan.is_set():
        shutil.rmtree(folder, ignore_errors=True)
    else:
        print(status)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
