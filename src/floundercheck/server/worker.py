"""The process that analyses programs for the server. It can be ended at any moment, which a thread cannot."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from itertools import count
from typing import TypeVar, TypeVarTuple

from floundercheck.lint.lifetime import end_with

GRACE = 0.3  # seconds that cancelled work may go on; if it ends by then, the process need not be replaced
CALLS_BETWEEN_COLLECTIONS = 25  # of all garbage, which takes longer than most calls
MAX_CALLS = 300  # after which a process is replaced, since its caches fill with names that have been typed
PRELOADED = ("floundercheck.lint.cache", "floundercheck.lint.checking")

Context = TypeVar("Context")
Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")


class Cancelled(Exception):
    """The answer is no longer wanted."""


class WorkerLost(Exception):
    """The process died by itself. The message says how."""


class Worker:
    """A process that runs functions. One thread calls it, and any other may cancel the call."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._context: object = None  # the last one that the process was sent
        self._lock = threading.Lock()
        self._call: object = None  # stands for the call that is under way
        self._grace = GRACE
        self._killed = False
        self._calls_left = 0

    def call(
        self,
        function: Callable[[Context, *Arguments], Answer],
        context: Context,
        *args: *Arguments,
        grace: float = GRACE,
    ) -> Answer:
        """The function's answer. `context` is sent only once to a run of calls that share it.

        If the call is cancelled, it has `grace` seconds in which to end by itself.
        """
        self._call, self._grace = object(), grace
        process = self.start()
        assert process.stdin and process.stdout
        message = pickle.dumps((function, [] if context is self._context else [context], args))
        self._context = context
        try:
            process.stdin.write(message)
            process.stdin.flush()
            answer: Answer = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            status = self._end()
            raise Cancelled if self._killed else WorkerLost(f"ended with status {status}") from None
        finally:
            with self._lock:
                self._call = None
        self._calls_left -= 1
        if not self._calls_left:
            self._end()
            self.start()  # now, so that it is ready for the next call
        return answer

    def start(self) -> "subprocess.Popen[bytes]":
        if self._process is None or self._killed or self._process.poll() is not None:
            self._end()
            # With -P, nothing is imported from the project that the server was started in.
            command = [sys.executable, "-P", "-m", "floundercheck.server.worker", str(os.getpid())]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            self._killed, self._calls_left = False, MAX_CALLS
        return self._process

    def cancel(self, after: float | None = None) -> None:
        """The call that is under way raises `Cancelled`, unless it ends in `after` seconds or its grace."""
        if call := self._call:
            timer = threading.Timer(self._grace if after is None else after, self._kill, [call])
            timer.daemon = True
            timer.start()

    def close(self) -> None:
        self._kill(self._call)

    def _kill(self, call: object) -> None:
        with self._lock:
            if self._process and call is self._call:
                self._killed = True
                self._process.kill()

    def _end(self) -> int | None:
        process, self._process, self._context = self._process, None, None
        if process is None:
            return None
        process.kill()
        with suppress(OSError), process:
            pass  # which closes its pipes
        return process.wait()


def _serve(server: int) -> None:
    end_with(server)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    for module in PRELOADED:
        import_module(module)
    gc.freeze()
    gc.set_threshold(1_500_000)  # garbage is collected between calls instead
    contexts: list[object] = []
    with suppress(EOFError, BrokenPipeError):
        for number in count(1):
            function, new, args = pickle.load(requests)
            contexts = new or contexts
            replies.write(pickle.dumps(function(*contexts, *args)))
            replies.flush()
            gc.collect(0 if number % CALLS_BETWEEN_COLLECTIONS else 2)


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
