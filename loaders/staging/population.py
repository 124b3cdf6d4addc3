"""Looks over a staged population table for people who would be counted twice, or not at all."""

from pgedb.db.statements import Statements
from pgedb.loaders.staging.stage import Stage

# In a list of this many people, two would share an area, a sex and an age.
_ROWS_SURE_TO_REPEAT = 100
_SQL = Statements(__file__)


def check_population(stage: Stage, part: int, has_counts: bool) -> None:
    if has_counts:
        _remove_subtotals(stage, part)
    else:
        _require_people(stage, part)


def _remove_subtotals(stage: Stage, part: int) -> None:
    """Printed tables often give `0-4` beside `0` and `1-4`."""
    stage.run(_SQL["age_subtotals"], part)
    for cause, condition in (
        ("The age group is the sum of narrower ones beside it, and was left out.", "always_sums"),
        ("The age group overlaps narrower ones, and its people were added to theirs.", "not always_sums"),
    ):
        rows = f"from age_subtotals where {condition} group by age"
        found = f"select {part}, min(row), sum(tally), age, null {rows}"
        stage.flag_rows("warning", cause, "age", found)
    stage.run(_SQL["drop_subtotals"])


def _require_people(stage: Stage, part: int) -> None:
    """Without `count`, a row is a person. A table of counts read so would give far too few."""
    [(rows, cells)] = stage.run(_SQL["rows_and_cells"], part)
    if rows == cells and rows >= _ROWS_SURE_TO_REPEAT:
        layout = stage.parts[part]
        has_unread = sum(map(bool, layout.header.names)) > len(layout.positions)
        stage.flag(
            "error" if has_unread else "warning",
            "There is no column `count`, so each row would be one person; yet no two rows are alike, as in a "
            "table of counts. Give the counts' heading under [population.columns] in the mapping or, if each "
            "row is a person, put count = 1 under [population.constants].",
            part,
        )
