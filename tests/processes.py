"""Find the processes of jobs, and wait for them."""

import time
from contextlib import suppress

import psutil

PATIENCE = 120  # seconds, after which a test gives up instead of hanging


def jobs_of(owner=None):
    """The job processes that the process with this id has started. By default, this one."""
    found = []
    for child in psutil.Process(owner).children():
        with suppress(psutil.NoSuchProcess):
            if any(word.endswith("guard.py") for word in child.cmdline()):
                found += child.children()
    return found


def is_gone(process):
    """A container may have nothing that clears away the dead."""
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def until(condition):
    end = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < end, "it never came about"
        time.sleep(0.05)
    return found
