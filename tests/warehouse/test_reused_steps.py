"""Queries that share steps get the rows that each would get alone."""

import pandas as pd
import pytest

from pgedb.db import reused_steps
from pgedb.db.views import compose
from tests.sharing.rounds import assert_same_rows
from tests.warehouse.test_spilling import TOO_LARGE

# Each differs from the one before in an argument that some shared step depends on.
ARGUMENTS = [{"years": [1962]}, {"years": [1963]}, {"years": [1963], "odds_ratio": 2.0}, {"years": [1962]}]


def temporary_tables(reader):
    return {name for (name,) in reader.fetch("select table_name from duckdb_tables() where temporary")}


@pytest.mark.parametrize("most_idle_rows", [0, 10**9])
def test_a_query_never_gets_the_rows_of_other_arguments(pge, monkeypatch, most_idle_rows):
    monkeypatch.setattr(reused_steps, "_MOST_IDLE_ROWS", most_idle_rows)
    held = []
    with pge.reader() as reader:
        for arguments in ARGUMENTS:
            shared = reader.frame(reader.compose("raising_factors", **arguments))
            assert_same_rows(shared, reader.frame(compose("raising_factors", **arguments)))
            held.append(temporary_tables(reader))
    assert held[-1] == (held[-2] if most_idle_rows else held[0])
    assert held[0] and held[1] != held[0]


def test_other_figures_of_the_same_round_need_no_further_table(balanced):
    with balanced.reader() as reader:
        reader.compose("estimates", indicator=["births"])
        before = temporary_tables(reader)
        shared = reader.frame(reader.compose("estimates", years=reader.stored_years()))
        assert temporary_tables(reader) == before
        assert_same_rows(shared, reader.frame("select * from estimates"))


def test_the_tables_outlast_a_query_that_ran_out_of_memory(balanced):
    with balanced.reader() as reader:
        factors = reader.compose("raising_factors")
        before = reader.frame(factors)
        reader.register("given", pd.DataFrame({"extra": [1]}))
        reader.connection.execute("set memory_limit = '100MB'; set threads = 1")
        reader.fetch(TOO_LARGE)
        assert_same_rows(reader.frame(factors), before)
