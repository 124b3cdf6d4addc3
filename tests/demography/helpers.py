import io

import pandas as pd

from tests.support import run

AGES = [0, 1, *range(5, 90, 5)]


def value(figures, indicator, column="estimate", **labels):
    rows = figures[figures["indicator"] == indicator]
    for name, label in labels.items():
        rows = rows[rows[name] == label]
    (found,) = rows[column]
    return found


def printed(*arguments):
    """The table that a command prints, at full precision."""
    result = run(*arguments, "--format", "csv")
    assert result.exit_code == 0, result.output
    return pd.read_csv(io.StringIO(result.stdout))


def refusal(*arguments):
    result = run(*arguments)
    assert result.exit_code != 0
    assert result.stdout == ""
    return result.stderr


def file_of(folder, text, name="table.csv"):
    path = folder / name
    path.write_text(text.strip().replace(" / ", "\n") + "\n", encoding="utf-8")
    return path
