"""Every query in the cookbook runs on both engines, and gives one answer."""

import re

import pandas as pd
import pytest

from pgedb import Warehouse
from tests.support import PROJECT

RECIPES = dict(
    re.findall(
        r"^## (.*?)\n.*?```sql\n(.*?)```", (PROJECT / "docs" / "cookbook.md").read_text("utf-8"), re.S | re.M
    )
)


@pytest.fixture(scope="module")
def answers(demo):
    with demo.reader() as reader:
        return {title: reader.rows(query).to_frame() for title, query in RECIPES.items()}


def test_every_recipe_has_an_answer(answers):
    assert len(answers) >= 10
    assert [title for title, rows in answers.items() if rows.empty or rows.isna().all().any()] == []


def test_postgresql_gives_the_same_answers(answers, demo_url):
    with Warehouse(demo_url).reader() as reader:
        for title, query in RECIPES.items():
            pd.testing.assert_frame_equal(
                reader.frame(query), answers[title], rtol=1e-6, check_dtype=False, obj=title
            )


def test_sums_in_the_recipes_are_the_published_totals(answers, demo):
    totals = demo.estimates(1965, province="All", basis="de facto", indicator=["births", "population"])
    totals = totals.set_index(["indicator", "series", "sex"])["estimate"]
    missed = answers["Births and deaths that the register misses"].set_index("year")["missed_births"]
    assert missed[1965] == pytest.approx(totals["births", "CD", "both"] - totals["births", "LR", "both"])
    assert answers["A population pyramid"]["males"].sum() == pytest.approx(totals["population", "CS", "male"])
