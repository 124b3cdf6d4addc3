"""Compares every view on PostgreSQL with the same view on DuckDB."""

from functools import cache

from pgedb import Warehouse
from pgedb.db.reading import Reader
from pgedb.db.stored_views import ANALYSIS_VIEWS, inputs_of, stored_views
from pgedb.db.views import view_definitions
from tests.sharing.rounds import assert_same_rows
from tests.support import loaded, settled

FORGET_STORED_ROWS = "delete from public_pgedb.pgedb_versions where view_name = any(%s)"


def views_that_differ(source, url, folder):
    """Compares first the stored rows, and then every view's SQL as the server itself runs it."""
    import psycopg

    Warehouse(url).load(source)
    stored = [view for view in stored_views() if inputs_of(view).isdisjoint(ANALYSIS_VIEWS)]
    computed = settled(loaded(source, folder), folder, view_definitions())
    with computed.reader() as duck, psycopg.connect(url) as plain:
        expected = cache(lambda view: duck.rows(f"select * from {view}").to_frame())
        plain.execute("set statement_timeout = '5min'")
        assert plain.execute("select count(*) > 1000 from public_pgedb.pgedb_stored_estimates").fetchone()[0]
        for view in stored:
            yield from _difference(view, expected(view), plain)
            with plain.transaction(force_rollback=True):
                plain.execute(FORGET_STORED_ROWS, [[view]])
                yield from _difference(view, expected(view), plain)
        plain.execute(FORGET_STORED_ROWS, [["fact_life_tables", "fact_mortality"]])
        for view in (view for view in view_definitions() if view not in stored):
            # Those built on this view then read its rows, and do not run it again.
            plain.execute(f"create table held_{view} as table {view}")
            plain.execute(f"create or replace view {view} as table held_{view}")
            yield from _difference(view, expected(view), plain)


def _difference(view, expected, plain):
    try:
        assert_same_rows(Reader(plain, on_postgresql=True).frame(f"table {view}"), expected, view)
    except AssertionError as difference:
        lines = str(difference).strip().splitlines()
        yield f"{lines[0]}: {lines[-1][:200]}"
