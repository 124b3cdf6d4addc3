"""Runs the validation rules of the .sql files in this folder.

A rule opens with a comment that gives its severity, its column and its message. Its query selects the rows
at fault: part, row, tally, the value to show, and a detail to show beside it.
"""

import re
from pathlib import Path

from pgedb.loaders.staging.stage import Stage

_RULE = re.compile(r"^-- (error|warning), (\w+): (.*\n(?:--.*\n)*)((?s:.+?));$", re.MULTILINE)


def apply_rules(stage: Stage, file: str, **names: str) -> None:
    """`names` fill the file's placeholders."""
    text = Path(__file__).with_name(f"{file}.sql").read_text(encoding="utf-8").format(**names)
    for severity, column, cause, query in _RULE.findall(text):
        stage.flag_rows(severity, cause.replace("\n--", "").strip(), column, query)
