"""The words that the report and the workbook's tables share."""

import re
from typing import Any

import pandas as pd

from pgedb.catalogue import SIMULATED_NOTE

MISSING = "–"
SERIES = {"LR": "Register", "CS": "Survey", "CD": "Dual system"}
SEXES = {"female": "Females", "male": "Males", "both": "Both sexes"}
_BETWEEN_STATEMENTS = re.compile(r"(?<=\.) (?!(?:Add|Check|Give|Remove|Run|Use) )")


def plain_note(note: Any) -> str:
    """The note without its mark of simulated data, which a page or table shows once at the top."""
    return "" if pd.isna(note) else str(note).replace(SIMULATED_NOTE, "").strip()


def sentences_of(note: Any) -> list[str]:
    """Each statement of a note, together with any advice that follows it."""
    return list(filter(None, _BETWEEN_STATEMENTS.split(plain_note(note))))


def breakdown_label(breakdown: str) -> str:
    columns = ("type of area" if column == "type" else column for column in breakdown.split(","))
    return " and ".join(columns).replace("_", " ")


def category_label(breakdown: str, category: str) -> str:
    """Only the first letter changes, so that codes such as HIV stay as they are."""
    # Any further commas are taken to be the last value's own, as in a cause of death.
    text = category.replace(",", " / ", breakdown.count(","))
    return text[:1].upper() + text[1:]
