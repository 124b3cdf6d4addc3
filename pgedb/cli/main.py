"""The `pgedb` command."""

import pkgutil
from importlib import import_module
from typing import Any

import click

from pgedb.cli import commands, streams
from pgedb.cli.options import DATABASE_HELP
from pgedb.db.location import without_passwords
from pgedb.errors import PgedbError


class RefusingGroup(click.Group):
    """Prints a refusal as a message, never as a traceback."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        streams.write_utf8()
        # On Windows, click would expand `*` and `%NAME%` in a query.
        return super().main(*arguments, windows_expand_args=False, **options)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when a reader such as `head` has had enough.
        except (PgedbError, OSError) as refusal:
            raise click.ClickException(without_passwords(str(refusal))) from refusal
        except click.ClickException as mistake:
            message = mistake.format_message()
            if (masked := without_passwords(message)) != message:
                raise click.UsageError(masked) from None
            raise


@click.group(cls=RefusingGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--db", "database", metavar="PATH|URL", help=DATABASE_HELP)
@click.version_option(package_name="pgedb")
def main(database: str | None) -> None:
    """Births, deaths and vital rates with standard errors, from a register and a survey."""


for module in pkgutil.iter_modules(commands.__path__):
    for command in import_module(f"{commands.__name__}.{module.name}").COMMANDS:
        main.add_command(command)
