"""Works out ages from dates of birth, and compares them with the ages that were given."""

from pgedb.db.statements import Statements
from pgedb.loaders.rules import apply_rules
from pgedb.loaders.staging.stage import Stage

_SQL = Statements(__file__)
# The table, the column of birth dates, the age that it gives, and the rows that have such an age.
_AGES = (
    ("events", "birth_date", "age", "event = 'death'"),
    ("events", "mother_birth_date", "mother_age", "event <> 'death'"),
    ("population", "birth_date", "age", "true"),
)
_DAYS = ("age_days_from", "age_days_to")


def date_births(stage: Stage) -> None:
    """A birth that has no other date took place on the child's date of birth."""
    if stage.has("events", "birth_date"):
        stage.run(_SQL["date_births"])


def derive_ages(stage: Stage) -> None:
    for table, born, age, rows in _AGES:
        if stage.has(table, born):
            has_days = table == "events" and age == "age"
            days = ", ".join(name if has_days else f"null::int as {name}" for name in _DAYS)
            names = {"table": table, "born": born, "age": age, "rows": rows, "days": days}
            stage.run(_SQL["derive"].format(dates=_SQL[f"{table}_dates"], **names))
            apply_rules(stage, "birth_dates", born=born, age=age)
            stage.run(_SQL["store_years"].format(table=table, age=age))
            if has_days:
                stage.run(_SQL["store_days"])
