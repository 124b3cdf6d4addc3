"""Compares views on PostgreSQL with the same views on DuckDB."""

from pgedb.db.reading import Reader
from pgedb.db.stored_views import ANALYSIS_VIEWS, inputs_of, stored_views
from tests.sharing.rounds import assert_same_rows

FORGET_STORED_ROWS = "delete from public_pgedb.pgedb_versions where view_name = any(%s)"


def stored_on_both():
    """Without the analyses, which PostgreSQL stores unasked and DuckDB does not."""
    return [view for view in stored_views() if inputs_of(view).isdisjoint(ANALYSIS_VIEWS)]


def assert_same_view(view, duck, plain):
    """`duck` is a reader, and `plain` a connection of psycopg."""
    found = Reader(plain, on_postgresql=True).frame(f"table {view}")
    assert_same_rows(found, duck.rows(f"select * from {view}").to_frame(), view)
