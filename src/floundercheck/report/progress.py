"""A progress bar on standard error, for work that turns out to be slow."""

import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from floundercheck import activity
from floundercheck.report.terminal import printable, wants_colour

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY = 0.5  # seconds; a shorter run shows no bar
INTERVAL = 0.2

Item = TypeVar("Item")


def with_progress(
    items: Iterable[Item], total: int, description: str, *, hidden_between: bool = False
) -> Iterator[Item]:
    """The items. If standard error is a terminal, a bar moves there even while one item takes long.

    A caller that prints each item asks for the bar to be `hidden_between` them.
    """
    if not sys.stderr.isatty():
        yield from items
        return
    bar, rest = _Bar(description, total), iter(items)
    try:
        while True:
            with bar.ticking():
                found = list(islice(rest, 1))
            if not found:
                return
            bar.done += 1
            if hidden_between:
                bar.hide()
            yield found[0]
    finally:
        bar.hide()
        activity.working_on("")


class _Bar:
    def __init__(self, description: str, total: int) -> None:
        self.done = 0
        self._description = description
        self._total = total
        self._start = time.monotonic()
        self._due = self._start + DELAY
        self._display: Progress | None = None

    @contextmanager
    def ticking(self) -> Iterator[None]:
        """Redraws the bar on a timer's signal, since a process with a second thread cannot safely fork."""
        self._draw()
        if sys.platform == "win32":  # which has no timer signal
            yield
            return
        previous = signal.signal(signal.SIGALRM, lambda *_: self._draw())
        signal.setitimer(signal.ITIMER_REAL, INTERVAL, INTERVAL)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)

    def hide(self) -> None:
        if self._display:
            self._display.stop()
            self._display = None

    def _draw(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due = float("inf")  # a signal that comes meanwhile draws nothing
        display = self._display = self._display or self._shown()
        detail = f"{time.monotonic() - self._start:.0f} s  {printable(activity.current())}"
        display.update(display.task_ids[0], completed=self.done, detail=detail, refresh=True)
        self._due = time.monotonic() + INTERVAL / 2

    def _shown(self) -> "Progress":
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, SpinnerColumn, TextColumn

        display = Progress(
            SpinnerColumn(),
            self._description,
            BarColumn(20),
            MofNCompleteColumn(),
            TextColumn("{task.fields[detail]}", markup=False),
            console=Console(stderr=True, no_color=not wants_colour(sys.stderr)),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        display.add_task("", total=self._total, detail="")
        display.start()
        return display
