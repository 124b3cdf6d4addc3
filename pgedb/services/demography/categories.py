"""Which breakdowns have death rates of their own, and the deaths that a cause-deleted table leaves out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pgedb.db.choices import Choice, resolve_choice, values_of_choice
from pgedb.db.reading import Reader
from pgedb.errors import QueryError
from pgedb.services.demography.totals import DEATHS_LEFT_OUT, Estimate, Selection, Totals, read_totals

# "cause=injury", several such texts, or {"cause": ["injury", "infection"]}.
Causes = Choice | Mapping[str, Choice]
_CARD_COLUMNS = ("cause", "month", "parity")


def causes_of(without: Causes) -> dict[str, list[str]] | None:
    """The one column named in `without`, and its values."""
    if isinstance(without, Mapping):
        without = [
            f"{column}={value}" for column, choice in without.items() for value in values_of_choice(choice)
        ]
    causes = defaultdict(list)
    for text in values_of_choice(without):
        column, _, value = (part.strip() for part in text.partition("="))
        if not (column and value):
            raise QueryError(f"'{text}' does not name the deaths to leave out. Write it as cause=injury.")
        causes[column.casefold()].append(value)
    if len(causes) > 1:
        raise QueryError(f"Deaths can be left out by one column only, not by {' and '.join(causes)}.")
    return {column: sorted(set(values)) for column, values in causes.items()} or None


def require_own_population(reader: Reader, selection: Selection) -> None:
    """Refuses a breakdown that does not divide the population, and so has no rates of its own."""
    if lacking := _columns_of_events_alone(reader, selection):
        raise QueryError(_no_population(lacking[0]))


def read_mortality_totals(
    reader: Reader,
    selection: Selection,
    indicators: Sequence[str],
    *,
    without: Causes = None,
    allow_parts: bool = False,
) -> list[Totals]:
    """As `read_totals`, with the deaths to leave out.

    With `allow_parts`, a category that divides only the deaths gets the undivided population.
    """
    if not allow_parts:
        require_own_population(reader, selection)
    totals = read_totals(reader, selection, indicators)
    if lacking := _columns_of_events_alone(reader, selection):
        shared = [column for column in selection.columns if column not in lacking]
        people = _by_category(read_totals(reader, selection._replace(by=shared), indicators), shared)
        totals = [
            replace(
                each.with_rows("population_by_age", people[each.key(shared)], "population_by_age"),
                no_life_table=_no_population(lacking[0]),
            )
            for each in totals
        ]
    for column, values in (causes_of(without) or {}).items():
        totals = _leaving_out(reader, selection, totals, column, values)
    return totals


def _leaving_out(
    reader: Reader, selection: Selection, totals: list[Totals], column: str, values: list[str]
) -> list[Totals]:
    if column in selection.columns:
        raise QueryError(f"The figures cannot be broken down by {column} and leave out one {column} too.")
    finer = selection._replace(by=[*values_of_choice(selection.by), column])
    by_cause = [each for each in read_totals(reader, finer, ["deaths_by_age"]) if each.find("deaths")]
    if column not in _columns_of_events_alone(reader, finer):
        raise QueryError(
            f"The {column} is not a kind of death, but divides the population. Use --by {column}."
        )
    if not by_cause:
        raise QueryError(f"Deaths are not recorded by {column}.")
    known = list(dict.fromkeys(str(each.about[column]) for each in by_cause))
    values = list(dict.fromkeys(resolve_choice(column, values, known)))
    chosen = _by_category([each for each in by_cause if str(each.about[column]) in values], selection.columns)
    unknown = _by_category([each for each in by_cause if each.about[column] == "unknown"], selection.columns)
    result = []
    for each in totals:
        key, note = each.key(selection.columns), f"Without deaths whose {column} is {' or '.join(values)}."
        if "unknown" not in values and (share := _share_of_deaths(unknown[key], each)) >= 0.05:
            note += f" The {share:.0%} of deaths whose {column} is unknown stay in."
        result.append(replace(each.with_rows(DEATHS_LEFT_OUT, chosen[key], "deaths_by_age"), cause_note=note))
    return result


def _share_of_deaths(parts: list[Totals], whole: Totals) -> float:
    def total(rows: list[Estimate]) -> float:
        return sum(row.estimate or 0 for row in rows)

    return sum(total(part.find("deaths")) for part in parts) / (total(whole.find("deaths")) or 1)


def _by_category(totals: list[Totals], columns: list[str]) -> defaultdict[tuple[object, ...], list[Totals]]:
    grouped = defaultdict(list)
    for each in totals:
        grouped[each.key(columns)].append(each)
    return grouped


def _columns_of_events_alone(reader: Reader, selection: Selection) -> list[str]:
    if not selection.columns:
        return []
    kept = reader.fetch("select column_name, input_table from kept_columns")
    of_events = {*_CARD_COLUMNS, *(name for name, table in kept if table == "events")}
    of_people = {name for name, table in kept if table != "events"}
    return [column for column in selection.columns if column in of_events - of_people]


def _no_population(column: str) -> str:
    return (
        f"The population is not counted by {column}, so its categories have no rates or life tables. "
        f"`pgedb life-table --without {column}=VALUE` gives the table without its deaths, and "
        f"`pgedb estimates --by {column}` its part of each rate."
    )
