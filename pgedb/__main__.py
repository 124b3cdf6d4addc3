"""Starts the `pgedb` command, having first made sure that Ctrl-C ends it with one line."""

import _thread
import faulthandler
import gc
import os
import signal
import sys
import time
from contextlib import suppress

_INTERRUPTED = b"Interrupted. Any change was kept whole or not at all.\n"
_INTERRUPTED_STATUS = 130
# A command that has not stopped by then is ended outright, which a warehouse survives.
_SECONDS_TO_CLEAN_UP = 15


def run() -> None:
    was_interrupted = False

    def interrupt(*_: object) -> None:
        nonlocal was_interrupted
        if not was_interrupted:
            was_interrupted = True
            os.write(2, b"\n" * os.isatty(2) + _INTERRUPTED)
            # Libraries turn an interrupt into errors of their own, and print them as they clean up.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            faulthandler.dump_traceback_later(_SECONDS_TO_CLEAN_UP, exit=True, file=2)
            _thread.start_new_thread(_keep_interrupting, ())
        elif sys.exception():
            return  # The command is cleaning up.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        _stop_queries()
        signal.signal(signal.SIGINT, interrupt)
        raise KeyboardInterrupt

    # A job in the background is started with Ctrl-C ignored, and must stay so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    # Most objects last as long as the command, so looking for garbage at Python's usual rate wastes time.
    gc.set_threshold(100_000)
    try:
        from pgedb.cli.main import main

        main(prog_name="pgedb")
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        gc.freeze()  # Python would look through every object again as it exits.
        if was_interrupted:
            sys.exit(_INTERRUPTED_STATUS)


def _stop_queries() -> None:
    """DuckDB would let its own threads finish a query first. This finds every open connection."""
    kind = getattr(sys.modules.get("duckdb"), "DuckDBPyConnection", None)
    for held in gc.get_referents(*gc.get_objects()) if kind else ():
        if type(held) is kind:
            with suppress(Exception):  # It is closed.
                held.interrupt()


def _keep_interrupting() -> None:
    """An interrupt is lost if it falls in a finaliser, or in a library's attempt at an optional import."""
    while True:
        time.sleep(0.1)
        _thread.interrupt_main()


if __name__ == "__main__":
    run()
