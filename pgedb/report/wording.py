"""How the report names and rounds things."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape

MISSING = "–"
SERIES = {"LR": "Register", "CS": "Survey", "CD": "Dual system"}
SEXES = {"female": "Females", "male": "Males", "both": "Both sexes"}
SIMULATED_NOTE = "From simulated data."


class Indicator(NamedTuple):
    label: str
    unit: str
    decimals: int


INDICATORS = {
    "crude_birth_rate": Indicator("Birth rate", "births per 1,000 people", 1),
    "crude_death_rate": Indicator("Death rate", "deaths per 1,000 people", 1),
    "natural_increase_rate": Indicator("Natural increase", "per 1,000 people", 1),
    "total_fertility_rate": Indicator("Total fertility", "children per woman", 2),
    "infant_mortality_rate": Indicator("Infant mortality", "deaths under age 1 per 1,000 births", 1),
    "life_expectancy": Indicator("Life expectancy", "years at birth", 1),
    "general_fertility_rate": Indicator("General fertility", "births per 1,000 women aged 15–49", 1),
    "births": Indicator("Births", "in the year", 0),
    "deaths": Indicator("Deaths", "in the year", 0),
    "population": Indicator("Population", "people", 0),
}


def number(value: Any, decimals: int = 0) -> str:
    """A weighted total is not known to the last person, so large numbers keep four digits."""
    if pd.isna(value):
        return MISSING
    rounded = float(f"{value:.4g}") if abs(value) >= 100_000 else value
    return f"{rounded:z,.{decimals}f}".replace("-", "−")


def percent(share: Any, decimals: int = 0) -> str:
    return MISSING if pd.isna(share) else f"{100 * share:.{decimals}f}%"


def interval(row: Any, decimals: int) -> str:
    if pd.isna(row.ci_low) or pd.isna(row.ci_high):
        return ""
    return f"{number(row.ci_low, decimals)} to {number(row.ci_high, decimals)}"


def age_label(age_group: str) -> str:
    return "Under 1" if age_group == "0" else age_group.replace("-", "–")


def listed(words: Iterable[object], joiner: str = "and") -> str:
    *others, last = map(str, words)
    return f"{', '.join(others)} {joiner} {last}" if others else last


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def plain_note(note: Any) -> str:
    """The note without its mark of simulated data, which the page shows once at the top."""
    return "" if pd.isna(note) else str(note).replace(SIMULATED_NOTE, "").strip()


def with_code(text: str) -> Markup:
    """Sets as code the commands and column names that a message has between backticks."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))
