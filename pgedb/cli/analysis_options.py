"""What the commands of demographic analysis share: their options, and the choice of warehouse or file."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from pgedb.cli.options import YearSpan, format_option, warehouse_option

Command = TypeVar("Command", bound=Callable[..., Any])
Result = TypeVar("Result")


class AgeSpan(click.ParamType[Any]):
    name = "AGE-AGE"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, int]:
        if not (span := re.fullmatch(r"(\d{1,3})[-–:](\d{1,3})", str(value).strip())):
            self.fail(f"'{value}' is not a range of ages such as 10-89.", param, ctx)
        return int(span[1]), int(span[2])


class AgeList(click.ParamType[Any]):
    name = "AGE,AGE,..."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[int]:
        if not re.fullmatch(r"\d{1,3}(\s*,\s*\d{1,3})*", str(value).strip()):
            self.fail(f"'{value}' is not a list of ages such as 0,5,15,60.", param, ctx)
        return [int(age) for age in str(value).split(",")]


class Proportion(click.ParamType[Any]):
    """`0.021` or `2.1%`; where `by_sex` allows, also one for males and one for females: `1.9%/2.1%`."""

    name = "FRACTION|PERCENT%"

    def __init__(self, *, by_sex: bool = False) -> None:
        self.by_sex = by_sex

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float | list[float]:
        parts = str(value).strip().split("/", maxsplit=self.by_sex)
        try:
            numbers = [
                round(float(part[:-1]) / 100, 12) if part.endswith("%") else float(part) for part in parts
            ]
        except ValueError:
            self.fail(f"'{value}' is not a number such as 0.021 or 2.1%.", param, ctx)
        return numbers if len(numbers) == 2 else numbers[0]


def file_option(*names: str, help: str) -> Callable[[Command], Command]:
    return click.option(*names, type=click.Path(exists=True, dir_okay=False), metavar="FILE", help=help)


def choice_option(name: str, *choices: str, help: str) -> Callable[[Command], Command]:
    return click.option(name, type=click.Choice(choices, case_sensitive=False), help=help)


def reading_options(command: Command) -> Command:
    """How to read the file that `--from` names."""
    sheet = click.option("--sheet", help="With --from: the workbook's sheet.")
    encoding = click.option("--encoding", help="With --from: the code page of text that is not Unicode.")
    mapping = file_option(
        "--mapping", help="With --from: a TOML file that names the table's headings and codes."
    )
    return mapping(encoding(sheet(command)))


def analysis_options(columns: str) -> Callable[[Command], Command]:
    """`columns` says what the command's file must have."""
    options = [
        file_option("--from", "source", help=f"Read a table, and not the warehouse: {columns}."),
        reading_options,
        click.option(
            "--year",
            "--years",
            "years",
            type=YearSpan(),
            help="One round, or a span to pool: 1962-65. With --from: the years to take.",
        ),
        click.option(
            "--province",
            "--place",
            multiple=True,
            help="A province or All; with --from, any place. Can be repeated.",
        ),
        choice_option("--basis", "de facto", "de jure", help="Default: de facto."),
        click.option("--save", is_flag=True, help="Keep the results in the warehouse, for SQL and BI tools."),
        warehouse_option,
        format_option,
    ]

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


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
        return call(of_warehouse, warehouse, options, "applies only with --from", settled)
    return call(of_file, source, options, "applies to the warehouse, not to --from", settled)


def call(
    service: Callable[..., Result],
    subject: Any,
    options: dict[str, Any],
    why_not: str,
    settled: dict[str, Any],
) -> Result:
    arguments, known = given(options), inspect.signature(service).parameters
    for parameter in click.get_current_context().command.params:
        if parameter.name in arguments and parameter.name not in known:
            raise click.UsageError(f"{parameter.opts[0]} {why_not}.")
    return service(subject, **arguments, **settled)


series_option = click.option("--series", multiple=True, help="LR, CS or CD. Can be repeated.")
sex_option = choice_option("--sex", "male", "female", "both", help="Default: all that there are.")
method_option = choice_option(
    "--method", "default", "paper", help="`paper` follows the PGE paper's conventions."
)
family_option = choice_option("--family", "West", "North", "East", "South", help="Default: West.")
open_age_option = click.option(
    "--open-age", type=int, help="The age at which the life table's open group starts."
)
per_option = click.option(
    "--per", type=float, help="With --from: the rates are for this many people, such as 1000."
)
by_option = click.option(
    "--by", multiple=True, metavar="COLUMN", help="Break down by this column, such as type. Can be repeated."
)
ages_option = click.option(
    "--ages", type=AgeList(), help="The first age of each group, such as 0,1,5,15,30,45,60,75."
)
