"""Which kept columns the weighted views show. They are the only views that differ between warehouses."""

from pgedb.db.revisions import Fetch

# The input tables whose kept columns each view shows.
_INPUT_TABLES = {"weighted_events": ("events", "areas"), "weighted_population": ("population", "areas")}
DESCRIPTION = "A column that a mapping keeps; see `kept_columns`. It is NULL where it was not recorded."


def columns_to_show(fetch: Fetch, shown: dict[str, list[str]]) -> dict[str, list[str]]:
    """By view, those `shown` and then any new ones. None is dropped, as a view of the user's may read it."""
    kept = fetch("select distinct input_table, column_name from kept_columns order by column_name")
    wanted = {
        view: [*shown.get(view, []), *(name for table, name in kept if table in tables)]
        for view, tables in _INPUT_TABLES.items()
    }
    return {view: list(dict.fromkeys(names)) for view, names in wanted.items() if names}
