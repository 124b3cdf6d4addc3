"""Commands that look after a warehouse: `remove`, `upgrade` and `refresh`."""

import sys
from pathlib import Path

import click

from pgedb.cli import progress
from pgedb.cli.options import YEAR_SPAN, warehouse_option
from pgedb.cli.terminal import echo
from pgedb.db.choices import Period, span_text
from pgedb.warehouse import Warehouse


@click.command()
@click.argument("years", metavar="YEAR...", type=YEAR_SPAN, nargs=-1)
@click.option("--year", "more_years", type=YEAR_SPAN, multiple=True, help="The same as YEAR.")
@click.option("--names", is_flag=True, help="Remove only names and other identities. Cards and links stay.")
@click.option(
    "--leftovers", is_flag=True, help="With no YEAR: remove dangling rows, and erase what was deleted before."
)
@click.option("--yes", "-y", is_flag=True, help="Do not ask first. Only a terminal is asked.")
@warehouse_option
def remove(
    warehouse: Warehouse,
    years: tuple[Period, ...],
    more_years: tuple[Period, ...],
    names: bool,
    leftovers: bool,
    yes: bool,
) -> None:
    """Remove the rounds of these years or spans, with their cards, counts and matching."""
    from pgedb.db.backups import backups_beside

    chosen = [span_text(span) for span in sorted({*years, *more_years})]
    if leftovers and (chosen or names):
        raise click.UsageError("--leftovers applies to the whole warehouse, and takes no year or --names.")
    if not (chosen or leftovers):
        raise click.UsageError("Name the year to remove.")
    removed = "the leftovers" if leftovers else "the names of " * names + ", ".join(chosen)
    if not yes and sys.stdin.isatty():
        progress.hide()
        click.confirm(f"Remove {removed} from {warehouse.location}? This cannot be undone.", abort=True)
        progress.show(f"Removing {removed}")
    if leftovers:
        warehouse.remove_leftovers()
    else:
        warehouse.remove(chosen, names=names)
    echo(f"Removed {removed}.")
    beside = ", ".join(backup.name for backup in backups_beside(warehouse.location))
    echo(f"Earlier backups and exports still hold what was removed{beside and f': {beside}'}.", err=True)


@click.command()
@click.option(
    "--backup",
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Where the backup goes. Default: beside the warehouse.",
)
@click.option("--no-backup", is_flag=True, help="Go without a backup.")
@warehouse_option
def upgrade(warehouse: Warehouse, backup: Path | None, no_backup: bool) -> None:
    """Back up a warehouse of an earlier release, then bring it up to this one."""
    if backup and no_backup:
        raise click.UsageError("Give --backup or --no-backup, not both.")
    done = warehouse.upgrade(backup=backup or not no_backup)
    if done.backup:
        echo(f"Backed up to {done.backup}.")
    if not done.changed:
        echo(f"{warehouse.location} is up to date.")
    elif done.old_format == done.new_format:
        echo(f"Upgraded the views of {warehouse.location}.")
    else:
        echo(f"Upgraded {warehouse.location} from format {done.old_format} to {done.new_format}.")
    for year, corrections in done.corrected.items():
        echo(f"Round {year} was corrected. {' '.join(corrections)}")
    if done.corrected:
        echo("Results saved from those rounds are now stale: `pgedb results --refresh` renews them.")


@click.command()
@click.option("--all", "everything", is_flag=True, help="Renew every round, changed or not.")
@warehouse_option
def refresh(warehouse: Warehouse, everything: bool) -> None:
    """Renew PostgreSQL's stored figures of the rounds that other clients changed."""
    if years := warehouse.refresh(everything=everything):
        echo(f"Renewed the stored figures of {', '.join(map(str, years))}.")
    elif warehouse.location.path is None:
        echo("The stored figures of every round are up to date.")
    else:
        echo("There is nothing to renew: the views of a DuckDB file are always live.")
