import io
import threading

import click
import pytest

from pgedb import Warehouse
from pgedb.cli import progress, terminal
from pgedb.cli.main import main


class Screen(io.StringIO):
    encoding = "utf-8"

    def __init__(self, *, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.shows_the_step = threading.Event()

    def write(self, text):
        if "[b]Linking" in text:
            self.shows_the_step.set()
        return super().write(text)


@pytest.fixture(autouse=True)
def ordinary_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    yield
    progress.hide()


def test_slow_work_has_a_bar_that_is_erased_before_a_message(monkeypatch):
    monkeypatch.setattr("sys.stderr", screen := Screen(is_terminal=True))
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    progress.show("[b]Linking")
    assert screen.shows_the_step.wait(60)
    terminal.echo("Done.", err=True)
    assert "━" in screen.getvalue() and screen.getvalue().endswith("\x1b[2KDone.\n")


@pytest.mark.parametrize(("is_terminal", "patience"), [(True, 60), (False, 0)])
def test_quick_work_and_a_pipe_have_no_bar(is_terminal, patience, monkeypatch):
    monkeypatch.setattr("sys.stderr", screen := Screen(is_terminal=is_terminal))
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", patience)
    progress.show("[b]Linking")
    assert not screen.shows_the_step.wait(0.4)
    progress.hide()
    assert screen.getvalue() == ""


def test_no_bar_is_drawn_over_a_question_or_a_result(monkeypatch):
    monkeypatch.setattr("sys.stderr", Screen(is_terminal=True))
    monkeypatch.setattr("sys.stdin", Screen(is_terminal=True))
    monkeypatch.setattr(Warehouse, "remove", lambda *_, **__: None)
    bars = []
    for speak in ("confirm", "echo"):
        monkeypatch.setattr(click, speak, lambda *_, **__: bars.append(progress._bar))
    main(["remove", "2020"], standalone_mode=False)
    assert bars == [None] * 3
