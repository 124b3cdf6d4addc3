"""PostgreSQL gives DuckDB's answers on whole rounds."""

import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.db.views import view_definitions
from tests.demography.test_saved_results import save_each_analysis, stale
from tests.sharing.engines import FORGET_STORED_ROWS, assert_same_view, stored_on_both
from tests.sharing.test_cookbook import RECIPES
from tests.support import ROUNDS, copy_of, settled


def test_every_view_agrees_for_a_plain_client(pge, postgres_url, tmp_path):
    import psycopg

    Warehouse(postgres_url).load(ROUNDS / "pge" / "input")
    with settled(pge, tmp_path, view_definitions()).reader() as duck, psycopg.connect(postgres_url) as plain:
        plain.execute("set statement_timeout = '5min'")
        plain.execute(FORGET_STORED_ROWS, [["fact_life_tables", "fact_mortality"]])
        for view in view_definitions():
            if view not in stored_on_both():
                # Those built on this view then read its rows, and do not run it again.
                plain.execute(f"create table held_{view} as table {view}")
                plain.execute(f"create or replace view {view} as table held_{view}")
            assert_same_view(view, duck, plain)


def test_every_recipe_of_the_cookbook_agrees_on_the_demo(demo, blank_url, tmp_path):
    server = Warehouse(blank_url)
    server.demo()
    with settled(demo, tmp_path, ["estimates", "estimates_by"]).reader() as duck, server.reader() as reader:
        for title, query in RECIPES.items():
            pd.testing.assert_frame_equal(
                reader.frame(query), duck.rows(query).to_frame(), rtol=1e-6, check_dtype=False, obj=title
            )


def test_every_saved_analysis_agrees(pge, postgres_url, unstored, tmp_path):
    own, shared = copy_of(pge, tmp_path), Warehouse(postgres_url)
    shared.load(ROUNDS / "pge" / "input")
    save_each_analysis(own)
    save_each_analysis(shared)
    for view, order in (
        ("life_tables", "age"),
        ("demographic_estimates", "indicator, detail"),
        ("stable_estimates", "statistic"),
    ):
        found = [each.query(f"select * from {view}") for each in (own, shared)]
        keys = ["result_id", *order.split(", ")]
        ours, theirs = (
            rows.sort_values(keys).select_dtypes("number").dropna(axis="columns", how="all").astype(float)
            for rows in found
        )
        # Derivatives by differences magnify the engines' rounding.
        assert theirs.to_numpy() == pytest.approx(ours.to_numpy(), rel=1e-7, nan_ok=True)
    assert not stale(shared)
