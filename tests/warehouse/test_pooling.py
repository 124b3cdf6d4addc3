"""Pooled years, growth, and the errors of derived quantities."""

import math

import pandas as pd
import pytest

from pgedb import QueryError
from pgedb.services.derived import derived_errors
from tests.support import ROUNDS, loaded
from tests.warehouse.small_rounds import Figures, add, areas, cards, is_null, people, warehouse_of

FIGURE = ["province", "series", "basis", "indicator", "sex", "age_group"]


def test_the_same_round_twice_is_no_more_precise_than_once(tmp_path, balanced):
    tables = {file.stem: pd.read_csv(file, dtype=str) for file in (ROUNDS / "balanced" / "input").iterdir()}
    events, population = tables["events"], tables["population"]
    again = events.assign(date=events["date"].str.replace("2020", "2024"), match="again" + events["match"])
    tables["events"] = pd.concat([events, again], ignore_index=True)
    tables["population"] = pd.concat([population, population.assign(year="2024")], ignore_index=True)
    pooled = loaded(tables, tmp_path).estimates((2020, 2024))
    once = balanced.estimates()
    both = once.merge(pooled, on=FIGURE, suffixes=("", "_pooled"))
    assert len(both) == len(once)
    rounds = both["unit"].isin(["events", "persons"]) + 1
    assert both["estimate_pooled"].tolist() == pytest.approx((rounds * both["estimate"]).tolist())
    assert both["se_pooled"].tolist() == pytest.approx((rounds * both["se"]).tolist())


def test_fresh_areas_add_their_variances(tmp_path):
    warehouse = warehouse_of(
        tmp_path, areas=areas("A", "B"), events=cards("A", "birth", 9) + cards("B", "birth", 6)
    )
    later = cards("C", "birth", 8, year=2021) + cards("D", "birth", 4, year=2021)
    add(warehouse, areas=areas("C", "D"), events=later)
    births = Figures(warehouse, "pooled_estimates").one("births")
    assert (births.estimate, births.se) == pytest.approx((270, math.hypot(30, 40)))


def test_a_province_missing_from_one_round_is_not_pooled(tmp_path):
    events = [card for code in "ABCD" for card in cards(code, "birth", 5)]
    warehouse = warehouse_of(
        tmp_path, areas=areas("A", "B") + areas("C", "D", province="South"), events=events
    )
    add(warehouse, areas=areas("A", "B"), events=cards("A", "birth", 5, year=2021))
    figures = Figures(warehouse, "pooled_estimates")
    assert figures.one("births", province="North").estimate == pytest.approx(150)
    assert is_null(figures.one("births").estimate)


def test_growth_between_rounds(tmp_path):
    population = people("A", "B") + people("A", each=26, year=2022) + people("B", each=29, year=2022)
    events = cards("A", "birth", 5) + cards("A", "birth", 5, year=2022)
    warehouse = warehouse_of(tmp_path, areas=areas("A", "B"), events=events, population=population)
    growth = warehouse.query("select * from population_growth where province = 'All'").set_index("indicator")
    ratio, rate = growth.loc["population_growth_ratio"], growth.loc["population_growth_rate"]
    assert (ratio.estimate, ratio.se) == pytest.approx((55 / 50, 3 / 50))
    assert rate.estimate == pytest.approx(1000 * (math.sqrt(1.1) - 1))
    assert rate.se == pytest.approx(1000 * ratio.se / (2 * math.sqrt(1.1)))


def test_chosen_years_agree_with_the_views(pge):
    for years, view in ((1963, "estimates where year = 1963"), ((1962, 1963), "pooled_estimates")):
        chosen, whole = pge.estimates(years), pge.query(f"select * from {view}")
        pd.testing.assert_frame_equal(
            *(frame.sort_values(FIGURE, ignore_index=True) for frame in (chosen, whole)), rtol=1e-9
        )


def summed_fertility(warehouse, year, age_groups):
    key = {"first_year": year, "last_year": year, "province": "All", "name": "sum"}
    rate = {"series": "CD", "basis": "de facto", "indicator": "age_specific_fertility_rate", "sex": "both"}
    quantities = pd.DataFrame([key | {"estimate": 5.0, "interval_scale": "log"}])
    derivatives = pd.DataFrame([key | rate | {"age_group": age, "derivative": 0.005} for age in age_groups])
    with warehouse.reader() as reader:
        return derived_errors(reader, quantities, derivatives)


def test_a_derived_sum_of_rates_has_the_error_and_the_freedom_of_total_fertility(pge):
    """This round has areas with one system, so both take in the error of Z."""
    chosen = {"indicator": "total_fertility_rate", "series": "CD", "province": "All"}
    expected = pd.read_csv(ROUNDS / "pge" / "expected" / "estimates.csv").merge(
        pd.DataFrame([chosen | {"year": 1963}])
    )
    derived = summed_fertility(pge, 1963, [f"{age}-{age + 4}" for age in range(10, 55, 5)])
    assert derived["se"].item() == pytest.approx(expected["se"].item(), rel=1e-9)
    assert derived["df"].item() == pge.estimates(1963, **chosen)["df"].item()


def test_a_derivative_by_a_figure_that_does_not_exist_is_refused(balanced):
    with pytest.raises(QueryError, match="does not have"):
        summed_fertility(balanced, 2020, ["20-24", "21-22"])
