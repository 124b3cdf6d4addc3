"""Prints the results of demographic analysis, with a section for each place and period."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from pgedb.cli.digits import readable
from pgedb.cli.output import print_frame, print_notice

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.services.demography import Analysis

# A terminal has no room for these; csv and json have them.
_LEFT_OUT_OF_TABLE = [
    "birth_rate_ci_low", "birth_rate_ci_high", "death_rate_ci_low", "death_rate_ci_high",
    "life_expectancy_se", "gross_reproduction_rate_se",
]  # fmt: skip
_PLACES_NAMED = 2


def print_figures(frame: pd.DataFrame, output_format: str) -> None:
    if output_format == "table":
        frame = frame.drop(columns=_LEFT_OUT_OF_TABLE, errors="ignore")
    print_frame(frame, output_format, sections=["years", *_columns_before("sex", frame)])


def print_life_tables(analysis: Analysis, output_format: str, *, summary: bool) -> None:
    """Prints the `summary` figures, or else the tables and why any could not be built."""
    if summary:
        return print_figures(analysis.figures, output_format)
    figures, tables = analysis.figures, analysis.life_tables
    lacking = figures[(figures["indicator"] == "life_expectancy") & figures["estimate"].isna()]
    reasons = list(_reasons(lacking))
    if tables.empty:
        raise click.ClickException("\n".join(reasons))
    if output_format == "table" and "age_group" in tables:
        tables = tables.assign(age=tables["age_group"]).drop(columns=["age_group", "width"])
    print_frame(tables, output_format, sections=["years", *_columns_before("age", tables)])
    for reason in reasons:
        print_notice(reason, output_format)


def _reasons(lacking: pd.DataFrame) -> Iterator[str]:
    """A line for each cause. Notes that differ only in their numbers have one cause."""
    labels = _columns_before("indicator", lacking)
    for _, alike in lacking.groupby(lacking["note"].replace(r"\d+", "", regex=True), sort=False):
        first, *others = (_named(row) for _, row in alike[labels].iterrows())
        yield f"No life table for {first}: {alike['note'].iloc[0]}"
        if others:
            more = f"; and {len(others) - _PLACES_NAMED:,} more" if len(others) > _PLACES_NAMED else ""
            yield f"  Likewise for {'; '.join(others[:_PLACES_NAMED])}{more}. --summary lists each."


def _columns_before(name: str, frame: pd.DataFrame) -> list[str]:
    return list(frame.columns[: list(frame.columns).index(name)]) if name in frame else []


def _named(labels: pd.Series) -> str:
    words = {name: readable(label) for name, label in labels.items()}
    years = dict.fromkeys(words.pop(name) for name in ("first_year", "last_year") if name in words)
    return ", ".join(filter(None, ["-".join(years), *words.values()]))
