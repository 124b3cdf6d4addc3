"""Prints the results of demographic analysis. For readers, labels become headings and notes footnotes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from pgedb.cli.output import print_frame, print_notice, print_simulated_notice

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.services.demography import Analysis

# A terminal has no room for these; csv and json have them.
_LEFT_OUT_OF_TABLE = [
    "cv", "df", "age_group", "simulated", "birth_rate_ci_low", "birth_rate_ci_high", "death_rate_ci_low",
    "death_rate_ci_high", "life_expectancy_se", "gross_reproduction_rate_se",
]  # fmt: skip
_SAID_ONCE = "From simulated data."


def print_figures(frame: pd.DataFrame, output_format: str) -> None:
    _print(frame, output_format, first_column="sex")


def print_life_tables(analysis: Analysis, output_format: str) -> None:
    """Prints the tables, and then the reason for each one that could not be built."""
    figures, tables = analysis.figures, analysis.life_tables
    lacking = figures[(figures["indicator"] == "life_expectancy") & figures["estimate"].isna()]
    labels = list(figures.columns[: list(figures.columns).index("indicator")])
    reasons = [
        f"No life table for {_heading(row[labels].to_dict())}: {row['note']}" for _, row in lacking.iterrows()
    ]
    if tables.empty:
        raise click.ClickException("\n".join(reasons))
    _print(
        tables,
        output_format,
        first_column="age_group" if "age_group" in tables else "age",
        footnotes=_table_note,
    )
    for reason in reasons:
        print_notice(reason, output_format)


def _numbered_notes(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    numbers = {note: f"[{place}]" for place, note in enumerate(rows["note"].dropna().unique(), 1)}
    return rows.assign(note=rows["note"].map(numbers)), [
        f"{number} {note}" for note, number in numbers.items()
    ]


def _table_note(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    return rows.drop(columns="note"), list(rows["note"].dropna().unique())


def _print(
    frame: pd.DataFrame,
    output_format: str,
    *,
    first_column: str,
    footnotes: Callable[[pd.DataFrame], tuple[pd.DataFrame, list[str]]] = _numbered_notes,
) -> None:
    """Columns before `first_column` say what the rows are about."""
    if output_format != "table":
        print_frame(frame, output_format)
        return
    labels = list(frame.columns[: list(frame.columns).index(first_column)])
    notes = frame["note"].astype("str") if "note" in frame else None
    shown = frame.assign(note=notes if notes is None else notes.str.replace(_SAID_ONCE, "").str.strip())
    shown["note"] = shown["note"].where(shown["note"] != "")
    for place, (values, rows) in enumerate(shown.groupby(labels, sort=False) if labels else [((), shown)]):
        heading = _heading(dict(zip(labels, values, strict=True)))
        if "simulated" in rows and rows["simulated"].any():
            heading += " (SIMULATED)"
        if labels:
            click.echo("\n" * bool(place) + heading)
        table, remarks = footnotes(rows.drop(columns=[*labels, *_LEFT_OUT_OF_TABLE], errors="ignore"))
        print_frame(table.dropna(axis="columns", how="all"), output_format)
        for remark in remarks:
            click.echo(remark)
    if "simulated" in frame:
        print_simulated_notice(frame["simulated"].dropna().tolist(), output_format)


def _heading(labels: dict[Any, Any]) -> str:
    if {"first_year", "last_year"} <= labels.keys():
        years = dict.fromkeys(str(labels.pop(name)) for name in ("first_year", "last_year"))
        labels = {"years": "-".join(years)} | labels
    words = (f"level {label:.4g}" if name == "level" else str(label) for name, label in labels.items())
    return "".join(character if character.isprintable() else " " for character in ", ".join(words))
