"""The tutorial's arithmetic is right, and its commands print the tables that it shows."""

import csv
import math
import re
import shlex

from tests.support import PROJECT, run

PAGE = (PROJECT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def rounds_to(value, printed):
    if not printed[0].isdigit():
        return value == printed
    return round(float(value), len(printed.partition(".")[2])) == float(printed.replace(",", ""))


def test_every_sum_on_the_page_is_right():
    sums = re.findall(r"^    (?:.*: +)?(.+) = ([\d,.]+)$", PAGE, re.MULTILINE)
    assert len(sums) == len(re.findall(r"^    \S", PAGE, re.MULTILINE)) > 10
    for worked, printed in sums:
        python = worked.translate(str.maketrans({",": "", "×": "*", "−": "-", "²": "**2"}))
        assert rounds_to(eval(python, {"sqrt": math.sqrt, "exp": math.exp}), printed), worked


def test_the_commands_give_the_tables_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "round").mkdir()
    for name, content in re.findall(r"^`(\w+\.csv)`.*\n\n```csv\n([^`]+)```", PAGE, re.MULTILINE):
        (tmp_path / "round" / name).write_text(content, encoding="utf-8")
    commands = re.findall(r"```sh\npgedb (.+)\n```\n\n((?:\|.+\n)*)", PAGE)
    assert [bool(table) for _, table in commands] == [False, True, True, True]
    for command, table in commands:
        done = run(*shlex.split(command), *(["--format", "csv"] if table else []))
        assert done.exit_code == 0, done.output
        if table:
            headings, _, *shown = (line.strip("| ").split(" | ") for line in table.splitlines())
            for row, cells in zip(csv.DictReader(done.stdout.splitlines()), shown, strict=True):
                for heading, printed in zip(headings, cells, strict=True):
                    assert rounds_to(row[heading], printed), (command, heading, row[heading])
