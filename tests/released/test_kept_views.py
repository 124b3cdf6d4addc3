"""A PostgreSQL view that a user's view reads is renewed in place."""

import pytest

from pgedb import WarehouseError
from pgedb.db import kept_views
from pgedb.db.execution import fetcher, run
from pgedb.db.location import locate
from pgedb.db.writing import unchecked_transaction


def renew(connection, definition):
    kept_views.drop_or_empty(connection, "ours")
    with kept_views.renewing(connection, "ours"):
        run(connection, f"create view ours as {definition}")


def test_new_columns_go_last_and_no_figure_is_rounded_to_fit(blank_url):
    with unchecked_transaction(locate(blank_url)) as connection:
        run(connection, "create view ours as select 1 as count, 'a' as label")
        run(connection, "create view theirs as select * from ours")
        renew(connection, "select true as added, 'b' as label, cast(2 as bigint) as count")
        assert fetcher(connection)("select * from theirs") == [(2, "b")]
        assert fetcher(connection)("select * from ours") == [(2, "b", True)]
        with pytest.raises(WarehouseError, match="column count of ours has changed"):
            renew(connection, "select 2.5 as count, 'c' as label, true as added")
