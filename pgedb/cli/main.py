"""The `pgedb` command."""

import pkgutil
from importlib import import_module
from typing import Any

import click

from pgedb.cli import commands, progress, streams
from pgedb.cli.help import complete_help, list_by_task
from pgedb.cli.options import DATABASE_HELP
from pgedb.cli.terminal import USUAL_WIDTH, printable_lines
from pgedb.db.location import without_passwords
from pgedb.errors import PgedbError
from pgedb.version import VERSION


class RefusingGroup(click.Group):
    """Lists its commands by task, and prints a refusal as a message, never as a traceback."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        list_by_task(dict(self.commands), formatter)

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
            raise click.ClickException(_fit_to_show(str(refusal))) from refusal
        except click.ClickException as mistake:
            message = mistake.format_message()
            if (masked := _fit_to_show(message)) != message:
                raise click.UsageError(masked) from None
            raise
        finally:
            progress.hide()


def _fit_to_show(message: str) -> str:
    return printable_lines(without_passwords(message))


@click.group(
    cls=RefusingGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": USUAL_WIDTH},
    epilog="New to pgedb? Run `pgedb demo`. `pgedb COMMAND --help` gives a command's options and an example.",
)
@click.option("--db", "database", metavar="PATH|URL", help=DATABASE_HELP)
@click.version_option(VERSION)
@click.pass_context
def main(context: click.Context, database: str | None) -> None:
    """Births, deaths and vital rates with standard errors, from a register and a survey."""
    progress.show(f"Running {context.invoked_subcommand}")


for module in pkgutil.iter_modules(commands.__path__):
    defined = vars(import_module(f"{commands.__name__}.{module.name}")).values()
    found = {each for each in defined if isinstance(each, click.Command)}
    subcommands = [group.commands.values() for group in found if isinstance(group, click.Group)]
    for command in sorted(found.difference(*subcommands), key=lambda command: str(command.name)):
        complete_help(command, str(command.name))
        main.add_command(command)
