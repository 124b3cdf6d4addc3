"""Gives each round its twelve months, and each card the round that its date falls in."""

from datetime import date

from pgedb.db.statements import Statements
from pgedb.loaders.dates import FIRST_YEAR, LAST_YEAR
from pgedb.loaders.rules import apply_rules
from pgedb.loaders.staging.stage import Stage
from pgedb.loaders.stored import Stored

_SQL = Statements(__file__)
_YEAR_OF_ROUND = (
    "The year was read as the round's, so months before the round's first were put in the next calendar year."
)


def date_cards(stage: Stage) -> None:
    """Creates `round_spans`, and fills in the cards' dates and years."""
    stage.run(_SQL["round_spans"].format(first=FIRST_YEAR - 1, last=LAST_YEAR))
    starts_later = stage.run("from round_spans where dayofyear(starts_on) > 1 limit 1")
    if starts_later:
        for (part,) in stage.run(_SQL["parts_with_years_of_rounds"]):
            stage.run(_SQL["to_calendar_years"], part)
            stage.flag("warning", _YEAR_OF_ROUND, part, column="year")
    stage.run(_SQL["date_cards"])
    apply_rules(stage, "dates")
    if starts_later:
        stage.run(_SQL["to_rounds"])
        apply_rules(stage, "spans")


def flag_overlaps(stage: Stage, stored: Stored, years: list[int]) -> None:
    starts = {year: each.starts_on or date(year, 1, 1) for year, each in stored.rounds.items()}
    starts |= {
        year: start for year, start in stage.run("select year, starts_on from round_spans") if year in years
    }
    for year, start in sorted(starts.items()):
        following = starts.get(year + 1)
        if following and {year, year + 1} & set(years) and f"{following:%m%d}" < f"{start:%m%d}":
            stage.note(
                "warning",
                f"The round {year + 1} starts on {following}, before the twelve months from {start} are "
                "over. "
                "If all rounds start on one day of the year, give each its `starts_on` in `rounds`.",
            )
