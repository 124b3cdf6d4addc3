"""The commands' help: the tasks that group them, and their summaries and examples."""

import re
import tomllib
from functools import cache
from pathlib import Path

import click


@cache
def tasks() -> dict[str, dict[str, list[str]]]:
    """The commands of each task, with their examples."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def complete_help(command: click.Command, path: str) -> None:
    """Gives a command and its subcommands their examples, and summaries that click will not shorten."""
    command.short_help = re.split(r"(?<=\.) (?=[A-Z])", " ".join((command.help or "").split()))[0]
    if examples := [example for task in tasks().values() for example in task.get(path, [])]:
        # \b keeps click from rewrapping the lines.
        command.epilog = "\n  ".join([f"\b\nExample{'s' * (len(examples) > 1)}:", *examples])
    for name, subcommand in getattr(command, "commands", {}).items():
        complete_help(subcommand, f"{path} {name}")


def list_by_task(commands: dict[str, click.Command], formatter: click.HelpFormatter) -> None:
    sections = {task: [name for name in names if name in commands] for task, names in tasks().items()}
    sections["Other"] = sorted(set(commands).difference(*sections.values()))
    width = max(map(len, commands))
    for task, names in sections.items():
        if names:
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), commands[name].short_help or "") for name in names])
