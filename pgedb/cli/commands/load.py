"""Commands that put rounds into the warehouse."""

from pathlib import Path

import click

from pgedb.cli.options import warehouse_option
from pgedb.warehouse import Warehouse


@click.command()
@click.argument("source", type=click.Path(path_type=Path))
@click.option("--replace", is_flag=True, help="Replace rounds that the warehouse already holds.")
@click.option("--dry-run", is_flag=True, help="Check everything, and change nothing.")
@warehouse_option
def load(warehouse: Warehouse, source: Path, replace: bool, dry_run: bool) -> None:
    """Load the rounds in a folder."""
    from pgedb import loaders

    report = loaders.load(warehouse.location, source, replace=replace, dry_run=dry_run)
    click.echo(f"{'Checked' if dry_run else 'Loaded'} {', '.join(map(str, report.years))}.")


COMMANDS = [load]
