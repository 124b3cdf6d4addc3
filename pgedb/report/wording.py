"""How the report names and rounds things."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape

from pgedb.services.publication.labels import MISSING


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
    "early_neonatal_mortality_rate": Indicator("Early neonatal mortality", "per 1,000 births", 1),
    "neonatal_mortality_rate": Indicator("Neonatal mortality", "deaths at 0–27 days per 1,000 births", 1),
    "post_neonatal_mortality_rate": Indicator("Post-neonatal mortality", "per 1,000 births", 1),
    "under_five_mortality_rate": Indicator("Under-five mortality", "deaths under age 5 per 1,000 births", 1),
    "stillbirth_rate": Indicator("Stillbirth rate", "per 1,000 live births and stillbirths", 1),
    "perinatal_mortality_rate": Indicator(
        "Perinatal mortality", "stillbirths and deaths at 0–6 days, per 1,000 of all births", 1
    ),
    "maternal_mortality_ratio": Indicator("Maternal mortality", "maternal deaths per 100,000 live births", 0),
    "share_of_births": Indicator("Share of births", "per cent", 1),
    "share_of_deaths": Indicator("Share of deaths", "per cent", 1),
    "births": Indicator("Births", "in the year", 0),
    "deaths": Indicator("Deaths", "in the year", 0),
    "population": Indicator("Population", "people", 0),
    "population_by_age": Indicator("Population", "people", 0),
    "age_specific_death_rate": Indicator("Death rate", "per 1,000", 1),
    "age_specific_fertility_rate": Indicator("Fertility", "births per 1,000 women", 1),
}


def number(value: Any, decimals: int = 0, sign: str = "-") -> str:
    """A weighted total is not known to the last person, so large numbers keep four digits."""
    if pd.isna(value):
        return MISSING
    rounded = float(f"{value:.4g}") if abs(value) >= 100_000 else value
    return f"{rounded:{sign}z,.{decimals}f}".replace("-", "−")


def percent(share: Any) -> str:
    return MISSING if pd.isna(share) else f"{100 * share:.0f}%"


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


def with_code(text: str) -> Markup:
    """Sets as code the commands and column names that a message has between backticks."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))
