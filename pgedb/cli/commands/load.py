"""Commands that put rounds into the warehouse: `load` and `template`."""

from __future__ import annotations

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pgedb.cli.options import warehouse_option
from pgedb.cli.progress import shown_if_slow
from pgedb.cli.terminal import echo
from pgedb.db.choices import year_set
from pgedb.warehouse import Warehouse

if TYPE_CHECKING:
    from pgedb.loaders import LoadedRound, Problem

_SHOWN_FOR_A_CHECK = 4


@click.command()
@click.argument("source", type=click.Path(path_type=Path))
@click.option("--replace", is_flag=True, help="Replace rounds that the warehouse already holds.")
@click.option("--dry-run", is_flag=True, help="Check everything, and change nothing.")
@click.option(
    "--year",
    "years",
    metavar="YEAR[-YEAR]",
    multiple=True,
    help="Load only this round or span. Can be repeated.",
)
@click.option(
    "--mapping",
    type=click.Path(path_type=Path),
    help="The office's headings, codes and conventions. Default: mapping.toml beside the tables.",
)
@click.option(
    "--date-order",
    type=click.Choice(["day-first", "month-first", "year-first"]),
    help="For dates that could be read either way.",
)
@click.option("--encoding", metavar="NAME", help="The code page of text that is not Unicode, such as cp1256.")
@click.option(
    "--problems",
    "problems_file",
    metavar="FILE.csv",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Write every error and warning to this file.",
)
@click.option("--no-check", is_flag=True, help="Do not list the faults that withhold or qualify figures.")
@warehouse_option
def load(
    warehouse: Warehouse,
    source: Path,
    years: tuple[str, ...],
    problems_file: Path | None,
    no_check: bool,
    **options: Any,
) -> None:
    """Load the rounds in SOURCE: a folder of tables, or a workbook with a sheet for each."""
    from pgedb.loaders import LoadError

    try:
        with shown_if_slow() as progress:
            report = warehouse.load(
                source, years=year_set(years), problems_file=problems_file, progress=progress, **options
            )
    except LoadError as refused:
        _warn(refused.problems)
        raise click.ClickException(_refusal(refused.problems, problems_file)) from refused
    _warn(report.warnings)
    for each in report.rounds:
        echo(_summary(each, report.dry_run))
    if report.dry_run:
        echo("This was a dry run: nothing was changed.")
    elif not no_check:
        _print_faults(warehouse, report.years)


@click.command()
@click.argument("folder", type=click.Path(path_type=Path), default=".")
def template(folder: Path) -> None:
    """Write an empty workbook and a mapping to start from, in FOLDER or as FILE.xlsx."""
    workbook, mapping = Warehouse.template(folder)
    echo(f"Wrote {workbook} and {mapping}. Fill in the workbook, then run `pgedb load {workbook}`.")


def _warn(problems: list[Problem]) -> None:
    from pgedb.loaders.problems import paragraphs

    for paragraph in paragraphs(problem for problem in problems if problem.severity == "warning"):
        echo(f"Warning: {paragraph}", err=True)


def _print_faults(warehouse: Warehouse, years: list[int]) -> None:
    from pgedb.services.checks import faults

    found = faults(warehouse, years)
    for (year, severity, _), alike in groupby(found, key=lambda fault: fault[:3]):
        notes = [fault.note for fault in alike]
        for note in notes[:_SHOWN_FOR_A_CHECK]:
            echo(f"{severity.replace('info', 'note').capitalize()} in {year}: {note}")
        if len(notes) > _SHOWN_FOR_A_CHECK:
            echo(f"  And {len(notes) - _SHOWN_FOR_A_CHECK:,} more of this kind.")
    if found:
        echo(
            "The figures that these touch are withheld or carry the same note. `pgedb check` has the counts."
        )


def _refusal(problems: list[Problem], written_to: Path | None) -> str:
    from pgedb.loaders.problems import describe

    errors = [problem for problem in problems if problem.severity == "error"]
    lines = [describe(errors), "Nothing was loaded."]
    if written_to:
        lines[-1] += f" Every problem is listed in {written_to}."
    elif len(errors) > 5:
        lines[-1] += " To list every problem, add --problems FILE.csv."
    return "\n".join(lines)


def _summary(loaded: LoadedRound, dry_run: bool) -> str:
    verbs = ("Would load", "Would replace") if dry_run else ("Loaded", "Replaced")
    return (
        f"{verbs[loaded.replaced]} {loaded.year}{' (SIMULATED)' * loaded.simulated}: "
        f"{loaded.lr_cards:,} LR cards, {loaded.cs_cards:,} CS cards, "
        f"{loaded.matched_pairs:,} matched pairs, {loaded.people:,.0f} people."
    )
