"""Shows the steps of a long command on standard error, and nothing for a quick one."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

PATIENCE_SECONDS = 3.0


@contextmanager
def shown_if_slow() -> Iterator[Callable[[str], None]]:
    """Yields a function to call with each step. The current one is printed every few seconds."""
    started, finished, step = time.monotonic(), threading.Event(), "Starting"

    def begin(next_step: str) -> None:
        nonlocal step
        step = next_step

    def report() -> None:
        # Less often as time goes on, so that a very long command does not fill the screen.
        while not finished.wait(max(PATIENCE_SECONDS, (time.monotonic() - started) / 8)):
            click.echo(f"[{time.monotonic() - started:3.0f} s] {step}", err=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield begin
    finally:
        finished.set()
        reporter.join()
