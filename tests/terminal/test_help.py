import shlex

import click
import pytest

from pgedb.cli.help import tasks
from pgedb.cli.main import main
from pgedb.db.choices import closest
from tests.support import run


def every_command(group=main, path=()):
    for name, command in group.commands.items():
        yield pytest.param((*path, name), command, id=" ".join((*path, name)))
        if isinstance(command, click.Group):
            yield from every_command(command, (*path, name))


@pytest.mark.parametrize(("path", "command"), list(every_command()))
def test_a_command_has_a_task_a_whole_summary_and_examples_that_parse(path, command):
    examples = [example for task in tasks().values() for example in task.get(" ".join(path), [])]
    assert examples, "Give the command a task and an example in pgedb/cli/help.toml."
    assert command.short_help.endswith(".") and " ".join(command.help.split()).startswith(command.short_help)
    assert command.short_help in " ".join(run(*path[:-1], "--help").stdout.split())
    for example in examples:
        assert example.startswith(f"pgedb {' '.join(path)}") and example in run(*path, "--help").stdout
        found, words = main, shlex.split(example)[1:]
        while isinstance(found, click.Group):
            found = found.commands[words.pop(0)]
        given, extra, _ = found.make_parser(click.Context(found)).parse_args(words)
        assert not extra and all(option.name in given for option in found.params if option.required)


def test_the_help_lists_commands_under_their_tasks():
    shown = run("--help").stdout
    assert shown.index("Get figures:") < shown.index("\n  estimates ") < shown.index("Share results:")
    assert "Other:" not in shown and "..." not in shown.partition("\n")[2]


def test_a_mistyped_command_gets_a_suggestion():
    assert "Did you mean 'fertility'?" in run("fertilty").stderr


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("crude_brith_rate", "crude_birth_rate"),
        ("CBR", "crude_birth_rate"),
        ("infant", "infant_mortality_rate"),
        ("east", "East Pakistan"),
        ("WEST PAKSTAN", "West Pakistan"),
        ("rainfall", None),
    ],
)
def test_the_closest_name(typed, meant):
    known = [
        "crude_birth_rate",
        "crude_death_rate",
        "infant_mortality_rate",
        "East Pakistan",
        "West Pakistan",
    ]
    assert closest(typed, known) == meant


@pytest.mark.parametrize("engine", ["duckdb", "postgresql"])
def test_a_mistyped_column_or_table_gets_a_suggestion(engine, request):
    fixture = request.getfixturevalue
    database = fixture("balanced").location.path if engine == "duckdb" else fixture("empty_url")
    for query, meant in (
        ("select estimater from rounds", "estimator"),
        ("select r.simulatd from rounds as r", "simulated"),
        ("select * from fact_rate", "fact_rates"),
    ):
        refusal = run("sql", query, "--db", database).stderr
        assert refusal.count("Did you mean") == 1 and f"Did you mean '{meant}'?" in refusal
