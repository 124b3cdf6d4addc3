"""Every query in the cookbook has an answer on the demo. The studies compare PostgreSQL's."""

import re

import pytest

from pgedb.db.views import view_definitions
from tests.support import PROJECT

RECIPES = dict(
    re.findall(
        r"^## (.*?)\n.*?```sql\n(.*?)```", (PROJECT / "docs" / "cookbook.md").read_text("utf-8"), re.S | re.M
    )
)


@pytest.fixture(scope="module")
def answers(quick_demo):
    with quick_demo.reader() as reader:
        return {title: reader.rows(query).to_frame() for title, query in RECIPES.items()}


def test_every_recipe_has_an_answer(answers):
    assert len(answers) >= 10
    assert [title for title, rows in answers.items() if rows.empty or rows.isna().all().any()] == []


def test_sums_in_the_recipes_are_the_published_totals(answers, quick_demo):
    totals = quick_demo.query("from estimates where year = 1965 and province = 'All' and basis = 'de facto'")
    totals = totals.set_index(["indicator", "series", "sex"])["estimate"].sort_index()

    def total(*key):
        return pytest.approx(totals.loc[[key]].item(), rel=1e-9)

    missed = answers["Births and deaths that the register misses"].set_index("year")["missed_births"]
    assert missed[1965] + totals.loc[[("births", "LR", "both")]].item() == total("births", "CD", "both")
    assert answers["A population pyramid"]["males"].sum() == total("population", "CS", "male")
    assert answers["Births, deaths and people by type of area"]["births"].sum() == total(
        "births", "CD", "both"
    )
    assert answers["Deaths by cause that the register misses"]["deaths"].sum() == total(
        "deaths", "CD", "both"
    )
    assert answers["Births by month"]["births"].sum() == total("births", "CD", "both")
    assert answers["Women by education"]["women"].sum() == total("population", "CS", "female")
    assert answers["The leading causes of death"]["share"].sum() == pytest.approx(1)


def test_every_view_of_breakdowns_has_a_recipe():
    views = {
        name for name in view_definitions() if re.search(r"^weighted_|_by(_|$)|breakdown|category", name)
    }
    used = set(re.findall(r"\w+", " ".join(RECIPES.values())))
    assert {"breakdowns", "fact_mortality", *views} <= used
