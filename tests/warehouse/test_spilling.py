import pandas as pd

from pgedb import Warehouse

TOO_LARGE = (
    "select count(*) + min(extra) from (select distinct number from range(6000000) as t (number)), given"
)


def test_a_query_that_does_not_fit_in_memory_spills_and_keeps_its_frames(tmp_path):
    warehouse = Warehouse(tmp_path / "empty.duckdb")
    with warehouse.transaction(create=True):
        pass
    with warehouse.reader() as reader:
        reader.register("given", pd.DataFrame({"extra": [1]}))
        reader.connection.execute("set memory_limit = '100MB'; set threads = 1")
        for _ in range(2):
            assert reader.fetch(TOO_LARGE) == [(6_000_001,)]
