"""Sums over the facts are right without a filter, and every key finds one row of its dimension."""

import pytest

from pgedb.db.views import view_definitions
from pgedb.services.publication.results import copied_results, is_bi
from tests.warehouse.small_rounds import areas, cards, people, warehouse_of

COUNTS = {
    f"{series.lower()}_{what}": (series, what)
    for series in ("LR", "CS", "CD")
    for what in ("births", "deaths", "stillbirths")
}
COUNTS["population"] = ("CS", "population")


@pytest.fixture(scope="module")
def star(quick_demo):
    with quick_demo.reader() as reader:
        yield reader


def test_every_breakdown_sums_to_the_same_totals_without_a_filter(star):
    totals = star.frame("from estimates where province = 'All' and sex = 'both' and basis = 'de facto'")
    totals = totals.set_index(["series", "indicator", "year"])["estimate"].sort_index()
    for fact, columns in {"fact_counts": 10, "fact_counts_by_type": 10, "fact_deaths_by_cause": 3}.items():
        sums = star.frame(f"from {fact}").groupby("year").sum(numeric_only=True).drop(columns="simulated")
        assert len(sums.columns) == columns
        for column in sums:
            assert sums[column].tolist() == pytest.approx(totals[COUNTS[column]].tolist(), rel=1e-9), column


def test_what_has_no_sex_or_age_is_counted_once_as_unknown(tmp_path):
    events = cards("1", "death", cs=4, sex="male", age="62") + cards(
        "1", "death", cs=3, sex="female", age="0"
    )
    events += cards("2", "death", cs=2, age="62") + cards("2", "birth", cs=5, sex="male", mother_age=None)
    warehouse = warehouse_of(tmp_path, areas=areas("1", "2", systems="CS"), events=events)
    found = warehouse.query("select * from fact_counts").set_index(["sex", "age_group"])
    assert found["cs_deaths"].loc[lambda deaths: deaths > 0].to_dict() == pytest.approx(
        {("male", "60-64"): 40, ("female", "0"): 30, ("unknown", "60-64"): 20}
    )
    assert found["cs_births"].dropna().to_dict() == pytest.approx({("male", "unknown"): 50})


def test_a_series_that_lacks_a_province_has_no_sum_at_all(tmp_path):
    design = areas("1", "2", type="urban") + areas("3", "4", province="South", systems="LR", type="rural")
    events = cards("1", "death", 8, 2, 1, cause="injury") + cards("2", "death", 6, 1, 1)
    events += cards("3", "death", lr=5, cause="fever")
    warehouse = warehouse_of(tmp_path, areas=design, events=events, population=people("1", "2"))
    with copied_results(warehouse, ["fact_counts", "fact_counts_by_type", "fact_deaths_by_cause"]) as results:
        for fact in ("fact_counts", "fact_counts_by_type", "fact_deaths_by_cause"):
            sums = results.copy.frame(f"from {fact}").filter(list(COUNTS)).sum(min_count=1)
            assert sums.dropna().to_dict() == pytest.approx({"lr_deaths": 220}), fact


def test_completeness_summed_over_areas_is_that_of_estimates(star):
    summed = star.frame("""
        select sum(weighted_lr_events) / sum(weighted_events) as share
        from fact_completeness where event = 'death' group by year order by year
    """)
    published = star.frame("""
        select estimate from fact_rates
        where is_headline and series = 'LR' and indicator = 'death_completeness' order by year
    """)
    assert summed["share"].tolist() == pytest.approx(published["estimate"].tolist(), rel=1e-9)


def test_each_key_of_a_fact_finds_one_row_of_its_dimension(star):
    keys = {"area_key": "area", "category_key": "category"} | {
        key: key for key in ("year", "province", "series", "sex", "indicator", "age_group")
    }
    dimensions = {key: star.frame(f"select {key} from dim_{name}")[key] for key, name in keys.items()}
    assert all(members.is_unique for members in dimensions.values())
    facts = [name for name in filter(is_bi, view_definitions()) if name.startswith("fact_")]
    for fact in [*facts, "estimates", "estimates_by"]:
        rows = star.frame(f"select * from {fact}")
        assert len(rows) > 0, fact
        assert rows["simulated"].all(), fact
        for key in keys.keys() & set(rows):
            assert set(rows[key].dropna()) <= set(dimensions[key]), (fact, key)


def test_no_rate_is_summable_and_no_count_is_among_the_rates(star):
    summable = star.frame("select indicator from dim_indicator where is_summable")["indicator"]
    assert set(summable) == {
        f"{what}{by}" for what in ("births", "deaths", "population") for by in ("", "_by_age")
    } | {"stillbirths"}
    for fact in ("fact_rates", "fact_rates_by"):
        assert not set(summable) & set(star.frame(f"select indicator from {fact}")["indicator"])


def test_the_standard_age_groups_sort_by_age_and_never_overlap(star):
    groups = star.frame("select * from dim_age_group where is_standard order by sort_order")
    assert groups["age_from"].tolist() == [0, *(groups["age_to"].iloc[:-1] + 1)]
    assert groups["age_group"].iloc[-1] == "85+"
