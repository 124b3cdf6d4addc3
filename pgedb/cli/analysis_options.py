"""What the commands of demographic analysis share: their options, and the choice of warehouse or file."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from pgedb.cli.options import Option, Parsed, table_options, together, years_option
from pgedb.db.choices import age_span
from pgedb.errors import QueryError

Result = TypeVar("Result")


def _proportion(text: str, *, by_sex: bool = False) -> float | list[float]:
    """`0.021` or `2.1%`; where `by_sex` allows, also one for males and one for females: `1.9%/2.1%`."""
    parts = text.strip().split("/", maxsplit=by_sex)
    try:
        numbers = [round(float(part[:-1]) / 100, 12) if part.endswith("%") else float(part) for part in parts]
    except ValueError:
        raise QueryError(f"'{text}' is not a number such as 0.021 or 2.1%.") from None
    return numbers if len(numbers) == 2 else numbers[0]


AGE_SPAN = Parsed("AGE-AGE", age_span)
PROPORTION = Parsed("FRACTION|PERCENT%", _proportion)
PROPORTION_BY_SEX = Parsed(PROPORTION.name, partial(_proportion, by_sex=True))


def file_option(*names: str, help: str) -> Option:
    return click.option(*names, type=click.Path(exists=True, dir_okay=False), metavar="FILE", help=help)


def choice_option(name: str, *choices: str, help: str) -> Option:
    return click.option(name, type=click.Choice(choices, case_sensitive=False), help=help)


def source_option(columns: str) -> Option:
    """`columns` says what the command's file must have."""
    return file_option("--from", "source", help=f"Read a table, and not the warehouse: {columns}.")


reading_options = together(
    file_option("--mapping", help="With --from: a TOML file that names the table's headings and codes."),
    click.option("--encoding", help="With --from: the code page of text that is not Unicode."),
    click.option("--sheet", help="With --from: the workbook's sheet."),
)


def analysis_options(columns: str) -> Option:
    place_help = "A province or All; with --from, any place. Can be repeated."
    return together(
        source_option(columns),
        reading_options,
        years_option("One round, or a span to pool: 1962-65. With --from: the years to take."),
        click.option("--province", "--place", multiple=True, help=place_help),
        choice_option("--basis", "de facto", "de jure", help="Default: de facto."),
        click.option("--save", is_flag=True, help="Keep the results in the warehouse, for SQL and BI tools."),
        table_options,
    )


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user typed, so that the services alone hold the defaults."""
    source_of = click.get_current_context().get_parameter_source
    return {name: value for name, value in options.items() if source_of(name) is not ParameterSource.DEFAULT}


def analyse(
    of_warehouse: Callable[..., Result],
    of_file: Callable[..., Result],
    options: dict[str, Any],
    **settled: Any,
) -> Result:
    """Runs the service that `--from` chooses. An option that it has no use for is refused, not ignored."""
    warehouse, source = options.pop("warehouse"), options.pop("source")
    if source is None:
        return of_warehouse(warehouse, **usable(of_warehouse, options, "applies only with --from"), **settled)
    return of_file(source, **usable(of_file, options, "applies to the warehouse, not to --from"), **settled)


def usable(service: Callable[..., Any], options: dict[str, Any], why_not: str) -> dict[str, Any]:
    """The options that the user typed. One that the service does not take is refused with `why_not`."""
    arguments, known = given(options), inspect.signature(service).parameters
    for parameter in click.get_current_context().command.params:
        if parameter.name in arguments and parameter.name not in known:
            raise click.UsageError(f"{parameter.opts[0]} {why_not}.")
    return arguments


method_option = choice_option(
    "--method", "default", "paper", help="`paper` follows the PGE paper's conventions."
)
