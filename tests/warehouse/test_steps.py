"""Every step is what its file says, and a person can look at it."""

import io
import json
import re

import duckdb
import pandas as pd
import pytest

from pgedb import QueryError
from pgedb.catalogue import indicators as catalogue
from pgedb.db.views import all_steps, compiler, compose
from tests.support import run
from tests.warehouse import method_page
from tests.warehouse.step_keys import repeated_keys

# The default, and then arguments that take other branches of the templates.
VARIANTS = [
    ("estimates", {}),
    ("figure_intervals", {"years": [1962, 1963], "spans": [(1962, 1963)], "sex": ["both"]}),
    ("figure_intervals", {"by": [["type", "month"], []], "ages": [0, 18], "series": ["CD"], "years": [1962]}),
    ("dual_system", {"years": [1963], "odds_ratio": [("death", 2.0)], "doubtful": "accepted"}),
]


@pytest.mark.parametrize(("name", "arguments"), VARIANTS)
def test_the_keys_hold_behind_the_estimates(pge, name, arguments):
    assert repeated_keys(pge, compiler().step(name, **arguments).chain())[0] == []


def test_a_step_reads_nothing_that_it_does_not_declare():
    for step in all_steps().values():
        tree = duckdb.execute("select json_serialize_sql(?)", [step.select]).fetchone()[0]
        own = set(re.findall(r'"key":"(\w+)","value":\{"aliases"', tree))
        declared = {each.alias for each in step.inlined} | {*step.views, *step.tables}
        assert set(re.findall(r'"table_name":"(\w+)"', tree)) - own == declared - own, step.name


def test_every_step_says_what_one_row_is():
    vague = [
        name
        for name, step in all_steps().items()
        if not re.match(r"One row is \w.{5,}?\.( |$)", step.description)
    ]
    assert vague == []


def test_the_method_page_has_the_chain_and_the_catalogue():
    assert method_page.PAGE.read_text(encoding="utf-8") == method_page.current(), (
        f"Run `{method_page.COMMAND}`."
    )


def test_a_new_ratio_is_one_entry_of_the_catalogue(monkeypatch, balanced):
    children, women = (
        catalogue.Part("population", ages=(0, 4)),
        catalogue.Part("population", sex="female", ages=(15, 49)),
    )
    entry = catalogue.Indicator(
        "Child-woman ratio", "Children under 5 over women aged 15-49.", (children,), (women,)
    )
    monkeypatch.setitem(catalogue.indicators(), "child_woman_ratio", entry)
    ratio = balanced.estimates(indicator="child_woman_ratio", province="All").iloc[0]
    expected = balanced.query("""
        select 1000 * sum(total) filter (age_to <= 4)
            / sum(total) filter (sex = 'female' and age_from between 15 and 45)
        from area_totals where deck = 'PC'
    """).iloc[0, 0]
    assert ratio.estimate == pytest.approx(expected) and ratio.ci_low < expected < ratio.ci_high


def test_steps_lists_prints_and_compiles(pge):
    listed = {step["name"]: step for step in json.loads(run("steps", "--format", "json").stdout)}
    assert listed.keys() == all_steps().keys() and listed["dual_system"]["reads"] == "capture_counts"
    printed = run(
        "steps", "capture_counts", "--year", 1963, "--format", "csv", "--db", pge.location.path
    ).stdout
    counts = pd.read_csv(io.StringIO(printed))
    assert set(counts["year"]) == {1963}
    assert (
        counts["matched"].sum()
        == pge.query("select sum(matched) from dual_system where year = 1963").iloc[0, 0]
    )
    sql = run("steps", "dual_system", "--sql").stdout
    assert sql.strip() == compose("dual_system") and "-- One row is a card in a deck" in sql
    assert len(pge.query(sql)) == len(pge.steps("dual_system")) == 64
    assert "Did you mean 'decks'" in run("steps", "dekcs").stderr


@pytest.mark.parametrize(
    ("years", "filters"),
    [
        (1962, {"indicator": "crude_birth_rate"}),
        (
            1963,
            {"indicator": "deaths_by_age", "province": "West Pakistan", "series": "LR", "age_group": "1-4"},
        ),
        ("1962-63", {"indicator": "total_fertility_rate"}),
    ],
)
def test_an_explanation_adds_up_to_its_figure(pge, years, filters):
    arguments = [part for name, value in filters.items() for part in (f"--{name.replace('_', '-')}", value)]
    printed = run(
        "explain", "--years", years, *arguments, "--format", "csv", "--db", pge.location.path
    ).stdout
    areas = pd.read_csv(io.StringIO(printed))
    figure = pge.estimates(years, **{"province": "All", "series": "CD", "sex": "both"} | filters).iloc[0]
    terms = (
        areas.dropna(subset="numerator").groupby("age_group")[["numerator", "denominator"]].sum(min_count=1)
    )
    multiplier = catalogue.indicators()[filters["indicator"]].multiplier
    assert multiplier * (terms["numerator"] / terms["denominator"].fillna(1)).sum() == pytest.approx(
        figure.estimate
    )
    assert (areas["deviation"] ** 2).sum() == pytest.approx(figure.se**2, rel=1e-9)
    assert areas["deviation"].count() == areas["area"].nunique() == (12 if "province" in filters else 24)


def test_an_explanation_names_real_steps_and_refuses_several_figures(balanced):
    text = run("explain", "--indicator", "infant_mortality_rate", "--db", balanced.location.path).stdout
    named = {name for names in re.findall(r"\[steps? (.*)\]", text) for name in names.split(", ")}
    assert {"decks", "dual_system", "raising_factors", "area_deviations"} <= named <= all_steps().keys()
    assert "95% interval" in text
    with pytest.raises(QueryError, match="--age-group: 0, 1-4, 5-9"):
        balanced.explain(indicator="age_specific_death_rate")
