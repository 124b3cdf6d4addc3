"""Shows the steps of the SQL: what they are, their rows, and the statement that computes them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pgedb.db.choices import Years, listed_spans, resolve_choice, rounds_within
from pgedb.db.reading import Rows
from pgedb.db.views import all_steps, compose

if TYPE_CHECKING:
    import pandas as pd

    from pgedb.db.compiler import Step
    from pgedb.db.database import Database

# The folders of `sql/`. Up to `estimates` they follow the sections of docs/method.md.
LAYERS = [
    *("design", "cards", "weights", "totals", "breakdowns", "figures", "variance", "findings", "notes"),
    *("estimates", "derived", "checks", "matching", "trust", "results", "bi"),
]


def steps(
    warehouse: Database, name: str | None = None, *, years: Years = None, limit: int | None = None
) -> pd.DataFrame:
    """Lists the steps of the SQL, or reads the rows of one.

    Args:
        name: A step. By default, the list of them all.
        years: Only these rounds: a year, a span such as "1962-65", or a list. They are not pooled.
        limit: At most this many rows.

    Returns:
        The step's rows in the order of its key. Without a name, one row a step: its name, layer,
        whether it is installed as a view, its key, what it reads and what one row is.

    Example:
        >>> warehouse.steps("capture_counts", years=1962)
    """
    return step_rows(warehouse, name, years, limit).to_frame()


def step_sql(name: str) -> str:
    """Compiles a step. For a view, this is what the warehouse has installed.

    Args:
        name: A step.

    Returns:
        One SELECT that any SQL client can run, with the steps that it reads and all their comments.

    Example:
        >>> print(warehouse.step_sql("raising_factors"))
    """
    return all_steps()[_known(name)].statement()


def step_rows(warehouse: Database, name: str | None, years: Years, limit: int | None) -> Rows:
    if name is None:
        listed = [
            (
                step.name,
                step.layer,
                step.config.view,
                ", ".join(step.config.key),
                ", ".join(step.reads),
                step.description,
            )
            for step in in_reading_order(all_steps().values())
        ]
        return Rows(["name", "layer", "view", "key", "reads", "description"], listed[:limit])
    step = all_steps()[_known(name)]
    with warehouse.reader() as reader:
        chosen = rounds_within(listed_spans(years), reader.stored_years())
        installed = step.config.view and (reader.views_only or not chosen)
        query = "select * from " + (
            step.name if installed else f"({compose(step.name, years=chosen)}) as step"
        )
        if chosen and "year" in reader.rows(f"{query} limit 0").columns:
            query += f" where year in ({', '.join(map(str, chosen))})"
        query += f" order by {', '.join(step.config.key)}"
        return reader.rows(query if limit is None else f"{query} limit {int(limit)}")


def in_reading_order(steps: Iterable[Step]) -> list[Step]:
    """Layer by layer, from the design to the results. Within a layer, steps keep the order given."""
    return sorted(steps, key=lambda step: LAYERS.index(step.layer))


def _known(name: str) -> str:
    return resolve_choice("step", name, list(all_steps()))[0]
