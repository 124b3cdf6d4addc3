"""PostgreSQL gives DuckDB's answers on whole rounds."""

import pandas as pd

from pgedb import Warehouse
from tests.sharing.every_view import views_that_differ
from tests.sharing.test_cookbook import RECIPES
from tests.support import ROUNDS, settled


def test_every_view_agrees_on_the_pge_round(postgres_url, tmp_path):
    assert list(views_that_differ(ROUNDS / "pge" / "input", postgres_url, tmp_path)) == []


def test_every_recipe_of_the_cookbook_agrees_on_the_demo(demo, blank_url, tmp_path):
    server = Warehouse(blank_url)
    server.demo()
    with settled(demo, tmp_path, ["estimates", "estimates_by"]).reader() as duck, server.reader() as reader:
        for title, query in RECIPES.items():
            pd.testing.assert_frame_equal(
                reader.frame(query), duck.rows(query).to_frame(), rtol=1e-6, check_dtype=False, obj=title
            )
