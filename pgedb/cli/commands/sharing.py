"""Commands that hand results to other people: `export`, `report` and `grant`."""

from pathlib import Path
from typing import Any

import click

from pgedb.cli.options import warehouse_option
from pgedb.cli.terminal import echo
from pgedb.warehouse import Warehouse

_suppress_option = click.option(
    "--suppress-below",
    type=click.IntRange(min=1),
    metavar="N",
    help="Blank figures that rest on fewer than N events, and figures that would reveal them.",
)


@click.command()
@click.argument("path", type=click.Path(path_type=Path))
@click.option(
    "--format", "file_format", type=click.Choice(["parquet", "csv"]), help="For a folder. Default: parquet."
)
@click.option("--cards", is_flag=True, help="Add the cards and population counts, without names.")
@click.option("--names", is_flag=True, help="Add the cards with their names and addresses.")
@click.option("--include", metavar="TABLE", multiple=True, help="Add another table or view. Can be repeated.")
@_suppress_option
@warehouse_option
def export(warehouse: Warehouse, path: Path, **choices: Any) -> None:
    """Write results to PATH: a .duckdb snapshot, an .xlsx workbook, or a folder of Parquet or CSV."""
    done = warehouse.export(path, **choices)
    what = {"duckdb": "tables to", "xlsx": "sheets to"}.get(
        done.file_format, f"{done.file_format} files to the folder"
    )
    echo(f"Wrote {len(done.tables)} {what} {done.path}.")
    if choices["suppress_below"]:
        echo(f"Suppressed {done.suppressed_figures:,} figures, and left out tables that would reveal them.")
    if done.holds_names:
        echo("It holds names and addresses, or other fields that identify people.")
    _say_if_simulated(done.simulated_years)


@click.command()
@click.argument("path", metavar="FILE.html", type=click.Path(path_type=Path))
@click.option("--year", type=int, help="The round to report on. Default: the latest.")
@click.option("--province", default="All", help="One province. Default: all.")
@click.option("--title", help="The report's heading.")
@_suppress_option
@warehouse_option
def report(warehouse: Warehouse, path: Path, **choices: Any) -> None:
    """Write a report with charts, as one HTML file that works offline."""
    done = warehouse.report(path, **choices)
    echo(f"Wrote the report on {done.year} to {done.path}. Open it in a browser.")
    _say_if_simulated(done.simulated_years)


def _say_if_simulated(years: list[int]) -> None:
    if years:
        echo(f"Its figures for {', '.join(map(str, years))} come from SIMULATED cards.")


@click.command()
@click.argument("role", default="pgedb_reader")
@click.option("--cards", is_flag=True, help="Also let it read cards and counts, still without names.")
@click.option("--revoke", is_flag=True, help="Take the role's access away.")
@warehouse_option
def grant(warehouse: Warehouse, role: str, cards: bool, revoke: bool) -> None:
    """Let a PostgreSQL ROLE, by default pgedb_reader, read results but no names."""
    if revoke:
        warehouse.revoke(role)
        echo(f"{role} can no longer read {warehouse.location}.")
        return
    created = warehouse.grant(role, cards=cards)
    what = "results and cards" if cards else "results"
    echo(f"{role} can read the {what} in {warehouse.location}. It cannot read names, or write.")
    if created:
        echo(
            f'The role is new and cannot log in. Add a user with: createuser --pwprompt --role="{role}" NAME'
        )
