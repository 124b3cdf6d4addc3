"""The command that draws a sample design."""

from pathlib import Path
from typing import Any

import click

from pgedb.cli.terminal import echo
from pgedb.warehouse import Warehouse


@click.command()
@click.argument("frame", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--stage",
    "stages",
    metavar="UNIT[:COUNT[:equal|pps]]",
    multiple=True,
    required=True,
    help="Draw COUNT (default 1) of the units in column UNIT from each stratum, or from each unit of the "
    "stage before, with equal probability (the default) or in proportion to size. Repeat for each stage. "
    "In place of COUNT or equal|pps, name a column that gives each stratum's own.",
)
@click.option("--size", metavar="COLUMN", default="population", show_default=True, help="The size for pps.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, help="Fixes the draw.")
@click.option(
    "--method",
    type=click.Choice(["default", "paper"]),
    default="default",
    help="default weights an area by 1 / its probability; paper leaves it to be raised by P / (n p).",
)
@click.option("--encoding", help="The frame's code page, such as cp1251, where it cannot be detected.")
@click.option("--replace", is_flag=True, help="Overwrite a design that FOLDER already has.")
def sample(frame: Path, folder: Path, seed: int, **options: Any) -> None:
    """Draw sample areas from a frame, and write strata.csv and areas.csv.

    FRAME has a row for each area that could be drawn, with province, stratum, area, population and a
    column for each larger unit.
    """
    drawn = Warehouse.sample(frame, folder, seed=seed, **options)
    for warning in drawn.warnings:
        echo(f"Warning: {warning}", err=True)
    echo(
        f"Drew {len(drawn.areas):,} of {drawn.strata['clusters'].sum():,} areas "
        f"in {len(drawn.strata):,} strata with seed {seed}. Wrote strata.csv and areas.csv in {folder}."
    )


COMMANDS = [sample]
