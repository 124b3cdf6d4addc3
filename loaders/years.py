"""Decides which rounds an input holds, and guards the rounds that it would replace."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from pgedb.db.statements import Statements
from pgedb.loaders.birth_dates import date_births
from pgedb.loaders.spans import date_cards
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.stored import ROUND_SETTINGS, Stored, StoredRound

DATED_TABLES = ("events", "population", "survey_gaps", "raising_factors")
# A year with less than this share of the largest is more likely a slip than a round.
_STRAY_SHARE = 0.05
_CHOOSE = "Correct the year, or choose the rounds to load with --year."
_SQL = Statements(__file__)


class YearSize(NamedTuple):
    year: int
    cards: int
    people: float
    part: int
    row: int | None


def settle_years(stage: Stage, chosen: Collection[int]) -> list[YearSize]:
    date_births(stage)
    if len(chosen) == 1:
        stage.run(
            "update staged_events set year = ? where coalesce(year, date_year) is null and not flawed",
            *chosen,
        )
    date_cards(stage)
    card_years = {
        row[0] for row in stage.run("select distinct year from staged_events where year is not null")
    }
    _fill_years(stage, set(chosen) or card_years)
    if chosen:
        _keep_only(stage, chosen)
    sizes = [YearSize(*row) for row in stage.run(_SQL["sizes"])]
    if not stage.refused and not any(size.cards for size in sizes):
        events = next(number for number, part in enumerate(stage.parts) if part.table.name == "events")
        stage.flag("error", f"There are no cards{' in the years chosen' if chosen else ''}.", events)
    elif not stage.refused and (absent := set(chosen) - {size.year for size in sizes}):
        stage.note("error", f"The input has nothing for {listed(absent)}.")
    if any(size.cards for size in sizes) and "events" not in stage.unreadable:
        _flag_strays(stage, [size for size in sizes if size.year not in chosen], sizes)
        _flag_years_without_cards(stage, [size.year for size in sizes])
    return sizes


def guard_stored(
    stage: Stage, stored: Stored, sizes: list[YearSize], chosen: Collection[int], replace: bool
) -> None:
    held = [size for size in sizes if size.year in stored.rounds]
    if held and not replace:
        years = listed(size.year for size in held)
        stage.note("error", f"The warehouse already holds {years}. Use --replace to load in place of that.")
        return
    largest = max((size.cards for size in sizes), default=0)
    for size in held:
        contents = stored.contents(size.year)
        if size.year not in chosen and size.cards < _STRAY_SHARE * min(largest, contents.cards):
            cause = (
                f"{size.cards:,} stray card(s) would replace the {contents.cards:,} of {size.year}. {_CHOOSE}"
            )
            stage.flag("error", cause, size.part, size.row)
        lost = [
            f"its {table}"
            for table in DATED_TABLES[1:]
            if getattr(contents, table)
            and not stage.run(f"from staged_{table} where year = {size.year} limit 1")
        ]
        if contents.automatic_links:
            lost.append(f"{contents.automatic_links:,} automatic links, until `pgedb match` is run again")
        kept = {(part.table.name, name) for part in stage.parts for name in part.kept}
        has_areas = any(part.table.name == "areas" for part in stage.parts)
        lost += [
            f"the kept column {name} of its {table}"
            for table, name in stored.kept_columns(size.year)
            if (table, name) not in kept and (has_areas or table != "areas")
        ]
        if settings := _settings_lost(stage, stored.rounds[size.year]):
            lost.append(f"its settings in `rounds` ({', '.join(settings)})")
        if lost:
            stage.note("warning", f"Replacing {size.year} drops what the input lacks: {'; '.join(lost)}.")
    if held and (linked := stored.linked_years({size.year for size in held})):
        stage.note(
            "warning",
            f"Cards of {listed(linked)} lose their links to the replaced cards, but for reviewed ones.",
        )


def _settings_lost(stage: Stage, held: StoredRound) -> list[str]:
    """The stored round's settings that are not the default, and that the input does not give."""
    is_listed = stage.run("from staged_rounds where year = ?", held.year)
    settings = zip(ROUND_SETTINGS, held.settings, strict=True)
    own = {each.name: value for each, value in settings if value != each.default}
    own |= {"starts_on": held.starts_on} if held.starts_on else {}
    return [
        f"{name} = {value}" for name, value in own.items() if not (is_listed and stage.has("rounds", name))
    ]


def listed(years: Iterable[int]) -> str:
    return ", ".join(map(str, sorted(years)))


def _fill_years(stage: Stage, years: set[int]) -> None:
    """A table with no column of years belongs to the round, if there is just one."""
    for number, part in enumerate(stage.parts):
        table = part.table.name
        if table not in DATED_TABLES:
            continue
        undated = f"staged_{table} where part = {number} and year is null and not flawed"
        if part.has("year") or part.has("date"):
            cause = "The card has no date and no year." if table == "events" else "The year cannot be empty."
            column = "date" if part.has("date") else "year"
            stage.flag_rows("error", cause, column, f"select part, row, tally, null, null from {undated}")
        elif len(years) == 1:
            stage.run(f"update staged_{table} set year = ? where part = {number}", *years)
            stage.flag(
                "warning", f"There is no column `year`, so the rows were taken as of {listed(years)}.", number
            )
        elif stage.run(f"from {undated} limit 1") and (years or table == "events"):
            wanted = "date or year" if table == "events" else "year"
            stage.flag(
                "error",
                f"The table lacks the column {wanted}. Add it, or name one round with --year.",
                number,
            )


def _keep_only(stage: Stage, chosen: Collection[int]) -> None:
    others = f"year not in ({listed(chosen)})"
    for table in DATED_TABLES:
        query = (
            f"select part, min(row), sum(tally), year, null from staged_{table} where {others} group by all"
        )
        stage.flag_rows("warning", "Rows of years that were not chosen were left out.", None, query)
    for table in (*DATED_TABLES, "rounds"):
        stage.run(f"delete from staged_{table} where {others}")


def _flag_strays(stage: Stage, unchosen: list[YearSize], sizes: list[YearSize]) -> None:
    most_cards, most_people = max(size.cards for size in sizes), max(size.people for size in sizes)
    uncounted = [size for size in sizes if size.cards >= _STRAY_SHARE * most_cards and not size.people]
    for size in unchosen:
        if not size.cards and (uncounted or size.people < _STRAY_SHARE * most_people):
            others = listed(other.year for other in uncounted or sizes if other.cards)
            cause = f"There are people but no cards in this year. The cards are of {others}. {_CHOOSE}"
            stage.flag("error", cause, size.part, size.row, "year", size.year)
        elif not size.cards:
            stage.flag(
                "warning", f"{size.year} has no cards, so its round holds only people.", size.part, size.row
            )
        elif size.cards < _STRAY_SHARE * most_cards and not size.people:
            cause = f"{size.year} has only {size.cards:,} card(s), yet makes a round of its own. {_CHOOSE}"
            stage.flag("warning", cause, size.part, size.row)


def _flag_years_without_cards(stage: Stage, years: list[int]) -> None:
    outside = f"select part, row, tally, year, null from staged_{{}} where year not in ({listed(years)})"
    for table in ("survey_gaps", "raising_factors"):
        stage.flag_rows(
            "error", f"The input has no cards in this year. {_CHOOSE}", "year", outside.format(table)
        )
    # Settings under a mistyped year would leave the real one with the defaults.
    is_complete = set(years) <= {row[0] for row in stage.run("select year from staged_rounds")}
    if is_complete:
        stage.flag_rows(
            "warning", "Settings for a year without cards are not used.", "year", outside.format("rounds")
        )
    else:
        cause = f"These settings are for a year without cards, and a year with cards has none. {_CHOOSE}"
        stage.flag_rows("error", cause, "year", outside.format("rounds"))
