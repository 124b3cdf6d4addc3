"""Commands that help to plan a survey: `sample` and `simulate`."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from pgedb.cli.analysis_options import given
from pgedb.cli.options import YEAR_SPAN
from pgedb.cli.terminal import echo
from pgedb.simulation.scenario import Scenario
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


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--years", "--year", type=YEAR_SPAN, default="2020", show_default=True, help="A round for each."
)
@click.option("--design", metavar="pge|FOLDER", help="The PGE's design, or a folder from `pgedb sample`.")
@click.option(
    "--areas", type=int, default=200, show_default=True, help="Sample areas, if no design is given."
)
@click.option("--people-per-area", type=float, default=900, show_default=True, help="Their mean population.")
@click.option("--provinces", type=int, help="Their provinces. Default: one for each 400 areas.")
@click.option("--dual-areas", type=int, help="Only so many have both systems; the others, the survey alone.")
@click.option("--every-area", is_flag=True, help="The areas are the whole population, and not a sample.")
@click.option(
    "--details/--no-details",
    default=True,
    help="Add stillbirths, ages in days, causes, districts and education (the default).",
)
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, help="Fixes every draw.")
@click.option(
    "--fresh-areas", is_flag=True, help="Make each year a new survey, not a return to the same areas."
)
@click.option("--one-row-a-person", is_flag=True, help="List people, in place of counts by sex and age.")
@click.option("--identities", is_flag=True, help="Give cards names, households and addresses.")
@click.option("--unlinked", is_flag=True, help="Leave the cards unmatched, for `pgedb match` to link.")
@click.option("--replace", is_flag=True, help="Overwrite the tables that FOLDER already has.")
def simulate(folder: Path, years: tuple[int, int], **options: Any) -> None:
    """Write simulated rounds, ready to load, and their true figures."""
    rounds = Warehouse.simulate(folder, range(years[0], years[1] + 1), **given(options))
    echo(
        f"Wrote {len(rounds.scenarios)} SIMULATED round(s) to {folder}: {len(rounds.design.areas):,} areas, "
        f"{len(rounds.tables['events']):,} cards. The true figures are in {folder / 'truth'}."
    )


simulate.params += [
    click.Option(
        [f"--{setting.name.replace('_', '-')}"],
        type=click.FloatRange(setting.metadata["low"], setting.metadata["high"]),
        default=setting.default,
        show_default=True,
        metavar="X",
        help=setting.metadata["meaning"],
    )
    for setting in fields(Scenario)
]
