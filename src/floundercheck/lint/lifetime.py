"""Ties a process to another, so that it does not go on working after that one has been killed."""

import os
import sys
import threading
import time
from contextlib import suppress

POLL_INTERVAL = 0.25  # seconds


def end_with(pid: int) -> None:
    """Makes this process exit with status 1 once the process `pid` has ended, whatever it is doing then."""

    def watch() -> None:
        _wait_for(pid)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _wait_for(pid: int) -> None:
    if sys.platform == "win32":  # where `os.kill` would interrupt the process
        import _winapi

        with suppress(OSError):
            _winapi.WaitForSingleObject(
                _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid), _winapi.INFINITE
            )
        return
    # A process that has ended keeps its number until it is waited for, but loses its children at once.
    is_parent = os.getppid() == pid
    with suppress(ProcessLookupError):
        while not is_parent or os.getppid() == pid:
            with suppress(PermissionError):  # it is another user's
                os.kill(pid, 0)
            time.sleep(POLL_INTERVAL)
