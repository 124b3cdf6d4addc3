"""The command that draws a sample design."""

from pathlib import Path
from typing import Literal

import click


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
def sample(
    frame: Path,
    folder: Path,
    stages: tuple[str, ...],
    size: str,
    seed: int,
    method: Literal["default", "paper"],
    encoding: str | None,
    replace: bool,
) -> None:
    """Draw sample areas from a frame, and write strata.csv and areas.csv.

    FRAME has a row for each area that could be drawn, with province, stratum, area, population and a
    column for each larger unit.

    \b
      pgedb sample frame.csv design --stage area:20:pps
      pgedb sample frame.csv design --stage district:2:pps --stage council --stage area
    """
    from pgedb.services.sampling import Stage, draw_sample
    from pgedb.services.table_folders import refuse_to_overwrite, write_folder

    if frame.resolve() in {(folder / name).resolve() for name in ("strata.csv", "areas.csv")}:
        raise click.ClickException(f"The sample would overwrite its frame, {frame}. Use another folder.")
    if not replace:
        refuse_to_overwrite(folder, ["strata", "areas"])
    plan = [Stage(*_stage_parts(stage)) for stage in stages]
    drawn = draw_sample(frame, plan, seed=seed, size=_column_name(size), method=method, encoding=encoding)
    write_folder({"strata": drawn.strata, "areas": drawn.areas}, folder)
    for warning in drawn.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(
        f"Drew {len(drawn.areas):,} of {drawn.strata['clusters'].sum():,} areas "
        f"in {len(drawn.strata):,} strata with seed {seed}. Wrote strata.csv and areas.csv in {folder}."
    )


def _column_name(typed: str) -> str:
    """Columns are read under lower-case names, with _ between words."""
    return "_".join(typed.lower().split())


def _stage_parts(stage: str) -> tuple[str, int | str, str]:
    unit, *rest = map(_column_name, stage.split(":"))
    if rest in (["equal"], ["pps"]):
        rest.insert(0, "")
    if not unit or len(rest) > 2:
        raise click.BadParameter(f"'{stage}' is not UNIT[:COUNT[:equal|pps]].", param_hint="--stage")
    count, selection = [*rest, "", ""][:2]
    return unit, int(count) if count.removeprefix("-").isdecimal() else count or 1, selection or "equal"


COMMANDS = [sample]
