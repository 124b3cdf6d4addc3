"""Commands that hand results to other people: `grant`."""

import click

from pgedb.cli.options import warehouse_option
from pgedb.warehouse import Warehouse


@click.command()
@click.argument("role", default="pgedb_reader")
@click.option("--cards", is_flag=True, help="Also let it read cards and counts, still without names.")
@click.option("--revoke", is_flag=True, help="Take the role's access away.")
@warehouse_option
def grant(warehouse: Warehouse, role: str, cards: bool, revoke: bool) -> None:
    """Let a PostgreSQL ROLE, by default pgedb_reader, read results but no names."""
    from pgedb.services import access

    if revoke:
        access.revoke(warehouse, role)
        click.echo(f"{role} can no longer read {warehouse.location}.")
        return
    created = access.grant(warehouse, role, cards=cards)
    what = "results and cards" if cards else "results"
    click.echo(f"{role} can read the {what} in {warehouse.location}. It cannot read names, or write.")
    if created:
        click.echo(
            f'The role is new and cannot log in. Add a user with: createuser --pwprompt --role="{role}" NAME'
        )


COMMANDS = [grant]
