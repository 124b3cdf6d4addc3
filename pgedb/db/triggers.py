"""PostgreSQL's triggers, which give a round a new revision when any client changes a row that it reads.

The revision changes in that client's transaction, so every reader sees both changes or neither.
"""

from collections.abc import Iterator

from pgedb.db.changes import DESIGN_ROUTES, LINKED_CARD, ROUTES, own_columns
from pgedb.db.quoting import identifier, literal
from pgedb.db.revisions import Fetch
from pgedb.db.statements import Statements
from pgedb.models import Round

_SQL = Statements(__file__)


def creating_statements(schema: str, home: str) -> Iterator[str]:
    """`schema` has the tables, and the triggers' functions go in `home`."""
    yield _SQL["functions"].format(home=home, schema=identifier(schema))
    settings = [column.name for column in Round.__table__.columns if column.name != "revision"]
    old, new = (", ".join(f"{row}.{name}" for name in settings) for row in ("old", "new"))
    yield _SQL["on_rounds"].format(home=home, old_values=old, new_values=new)
    for table in sorted(ROUTES.keys() - {"rounds"}):
        for event, (timing, rows) in _events(table).items():
            statements = ", ".join(map(literal, _marking_statements(table, event, rows)))
            yield _SQL["on_table"].format(
                table=table, event=event, timing=timing, home=home, statements=statements
            )


def installed_home(fetch: Fetch) -> str | None:
    """The schema that has the triggers' functions, as SQL, or None if there are no triggers."""
    return next((row[0] for row in fetch(_SQL["home"])), None)


def _events(table: str) -> dict[str, tuple[str, str]]:
    """For each kind of change: when its trigger fires, and a SELECT of the rows that it changes."""
    old, new = "old table as old_rows", "new table as new_rows"
    return {
        "insert": (f"after insert on {table} referencing {new}", "select * from new_rows"),
        "delete": (f"after delete on {table} referencing {old}", "select * from old_rows"),
        "update": (
            f"after update on {table} referencing {old} {new}",
            _SQL["updated_rows"].format(columns=own_columns(table)),
        ),
        "truncate": (f"before truncate on {table}", f"select * from {table}"),
    }


def _marking_statements(table: str, event: str, rows: str) -> Iterator[str]:
    """Each route has a statement of its own, which sees the work of any writer that the last waited for."""
    for route in ROUTES[table]:
        # A card that is being inserted or deleted has no links.
        if route != LINKED_CARD or event == "update":
            years = _SQL["changed_years"].format(link=route.link, column=route.column, rows=rows)
            if table in DESIGN_ROUTES:
                yield _SQL["lock_designs"].format(years=years)
            yield _SQL["mark"].format(years=years)
