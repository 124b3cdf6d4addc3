"""Runs the validation rules that are written in SQL."""

import re

from pgedb.loaders.problems import Severity
from pgedb.loaders.staging.stage import Stage, statements

_RULE = re.compile(r"-- (error|warning), (\w+): (.*\n(?:--.*\n)*)([\s\S]+)")


def apply_rules(stage: Stage, file: str) -> None:
    for text in statements(file).values():
        rule = _RULE.fullmatch(text)
        assert rule, text
        severity: Severity = "error" if rule[1] == "error" else "warning"
        stage.flag_rows(severity, rule[3].replace("\n--", "").strip(), rule[2], rule[4])


def pair_cards(stage: Stage) -> None:
    """Creates the tables `cards` and `pairs`."""
    several_parts = sum(part.table.name == "events" for part in stage.parts) > 1
    for name, statement in statements("cards").items():
        stage.database.execute(statement, {"several_parts": several_parts} if name == "cards" else None)
