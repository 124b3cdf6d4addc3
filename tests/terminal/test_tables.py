import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from pgedb.cli.digits import rounded, supported_decimals
from pgedb.cli.figure_table import figure_table
from pgedb.cli.output import print_rows
from tests.support import run


def lines_of(cells, width=100):
    return [line.text for line in figure_table(cells, width)]


def rates(**changed):
    return {
        "year": [1962, 1962, 1962],
        "province": ["East", "West", "All"],
        "indicator": ["crude_birth_rate"] * 3,
        "estimate": [52.3456, None, 48.5612],
        "se": [2.345, None, 0.904],
        "df": [8, None, 10],
        "ci_low": [47.21, None, 46.604],
        "ci_high": [58.04, None, 50.611],
        "note": [
            "Thin. From simulated data.",
            "No cards. From simulated data.",
            "Thin. From simulated data.",
        ],
        "simulated": [True] * 3,
    } | changed


@pytest.mark.parametrize(
    ("value", "se", "shown"),
    [
        (48.5612, 0.904, "48.56"),
        (48.5612, 0.9996, "48.6"),
        (4_490_229.3, 119_333.9, "4,490,000"),
        (31.7, 2_500, "32"),
        (0.004, 2.1, "0.004"),
        (-0.004, 2.1, "-0.004"),
        (-1e-13, 2.1, "0.0"),
        (1 / 3, 1e-17, "0.33333"),
        (1 / 3, 0, "0.33333"),
        (1 / 3, None, "0.33333"),
        (float("inf"), 2.1, "inf"),
    ],
)
def test_a_figure_has_the_digits_that_its_se_supports(value, se, shown):
    assert rounded(value, supported_decimals(value, se)) == shown


def test_constants_head_the_table_and_each_note_is_given_once():
    assert lines_of(rates()) == [
        "(SIMULATED)   year: 1962   indicator: crude_birth_rate",
        "",
        "province  estimate    se  95% interval    note",
        "--------  --------  ----  --------------  ----",
        "East         52.3   2.3   47.2 to 58.0    [1]",
        "West       none                           [2]",
        "All          48.56  0.90  46.60 to 50.61  [1]",
        "",
        "[1] Thin.",
        "[2] No cards.",
    ]


def test_a_table_that_is_partly_simulated_says_which_rows_are():
    lines = lines_of(rates(simulated=[True, False, False]))
    assert "simulated" in lines[2] and " yes " in lines[4] and " no " in lines[5]


def test_a_change_gives_both_estimates_its_own_digits():
    cells = {"first_estimate": [50.123], "last_estimate": [45.678], "change": [-4.445], "se": [1.52]}
    row = lines_of(cells | {"ci_low": [-7.83], "ci_high": [-1.06]})[-1]
    assert row.split() == ["50.1", "45.7", "-4.4", "1.5", "-7.8", "to", "-1.1"]


_LABELS = st.sampled_from(["All", "East Pakistan", "age_specific_death_rate", "東京都", "word " * 12 + "end"])
_ROWS = st.lists(st.tuples(_LABELS, _LABELS, _LABELS, st.integers(10**4, 10**8)), min_size=1, max_size=15)


@given(_ROWS, st.integers(40, 120))
def test_any_table_fits_and_loses_nothing(rows, width):
    province, indicator, cause, numbers = zip(*rows, strict=True)
    cells = {"province": province, "indicator": indicator, "cause": cause}
    cells |= {f"count_{times}": [number * times for number in numbers] for times in (1, 3, 7)}
    lines = lines_of(cells, width)
    assert max(map(cell_len, lines)) <= width
    words = {word for values in cells.values() for value in values for word in str(value).split()}
    assert words <= set(" ".join(lines).split())


@pytest.mark.parametrize("verbatim", [False, True])
def test_users_text_is_neither_markup_nor_an_escape(verbatim, capsys, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setenv("NO_COLOR", "1")
    rows = [["[bold]a[/] :smile:", "\x1b]0;title\x07"], ["b\x1b[2J\x9b\u202e", "[/red]"]]
    print_rows(["place\x1b[1m", "note"], rows, "table", verbatim=verbatim)
    shown = capsys.readouterr().out
    assert "[bold]a[/] :smile:" in shown and "[/red]" in shown and shown.replace("\n", "").isprintable()


@pytest.mark.parametrize(("at_terminal", "no_color"), [(True, ""), (True, "1"), (False, "")])
def test_only_a_terminal_gets_colour(at_terminal, no_color, capsys, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: at_terminal)
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm")
    print_rows(["a"], [[1]], "table")
    assert ("\x1b[" in capsys.readouterr().out) == (at_terminal and not no_color)


@pytest.mark.parametrize("width", [100, 60])
def test_all_of_estimates_fits(pge, width, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    shown = run("estimates", "--year", 1962, "--series", "CD", "--db", pge.location.path).stdout
    assert max(map(len, shown.splitlines())) <= width
    assert "SIMULATED" in shown and "From simulated data" not in shown
    assert re.search(r"\d +[\d.]+ +[\d.]+ to [\d.]+", shown)


def test_a_query_keeps_every_column_and_a_row_to_a_line_in_a_pipe(capsys):
    print_rows(["year", "se", "se", "note"], [[1962, 1.23456, 2, "long " * 50]] * 2, "table", verbatim=True)
    header, _, first, second = capsys.readouterr().out.splitlines()
    assert header.split() == ["year", "se", "se", "note"] and first == second
    assert first.split() == ["1962", "1.2346", "2", *["long"] * 50]
