"""Shows on standard error that a slow command is at work. A quick command shows nothing."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

PATIENCE_SECONDS = 2.0
_SECONDS_BETWEEN_LINES = 3.0
_SECONDS_BETWEEN_FRAMES = 0.2


class _Reporter(threading.Thread):
    def __init__(self, step: str) -> None:
        super().__init__(daemon=True)
        self.step, self.began, self.finished = step, time.monotonic(), threading.Event()
        self.start()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    def begin(self, step: str) -> None:
        self.step = step

    def stop(self) -> None:
        self.finished.set()
        self.join()


class _Bar(_Reporter):
    """A bar that pulses, because a query cannot say how far it has come."""

    def run(self) -> None:
        if self.finished.wait(PATIENCE_SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

        console = Console(stderr=True)
        if not console.is_interactive:
            return
        spinner = SpinnerColumn("dots" if console.encoding.startswith("utf") else "line")
        columns = spinner, BarColumn(16), TextColumn("{task.description}", markup=False)
        with Progress(
            *columns,
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as bar:
            # After Ctrl-C nothing more is printed, so a hidden cursor would stay hidden.
            console.show_cursor()
            task = bar.add_task("", total=None)
            while not self.finished.wait(_SECONDS_BETWEEN_FRAMES):
                bar.update(task, description=f"{self.seconds:.0f} s  {self.step}", refresh=True)


class _Log(_Reporter):
    """Prints less often as time goes on, so that a very long command does not fill a log."""

    def run(self) -> None:
        while not self.finished.wait(max(_SECONDS_BETWEEN_LINES, self.seconds / 8)):
            click.echo(f"[{self.seconds:3.0f} s] {self.step}", err=True)


_bar: _Bar | None = None


def show(step: str) -> None:
    """Names the work in hand. At a terminal, a bar appears if it goes on, and stays until `hide`."""
    global _bar
    if _bar:
        _bar.begin(step)
    elif sys.stderr.isatty():
        _bar = _Bar(step)


def hide() -> None:
    """Erases the bar. Whatever prints or asks must call this first, as `terminal.echo` does."""
    global _bar
    if _bar:
        _bar.stop()
        _bar = None


@contextmanager
def shown_if_slow() -> Iterator[Callable[[str], None]]:
    """Yields a function to call with each step. Away from a terminal, it is logged every few seconds."""
    if sys.stderr.isatty():
        yield show
        return
    log = _Log("Starting")
    try:
        yield log.begin
    finally:
        log.stop()
