import numpy as np
import pandas as pd
import pytest

from pgedb.services.demography import age_quality, age_quality_from
from tests.demography.helpers import printed, refusal, value
from tests.support import real_data


def indexes(ages, people, **options):
    return age_quality_from(pd.DataFrame({"age": ages, "population": people}), **options).figures


def test_census_bureau_example():
    figures = printed("age-quality", "--from", real_data("single_year_ages.csv"))
    assert round(value(figures, "population_whipple_index"), 5) == 2.33873
    assert round(value(figures, "population_myers_index"), 5) == 23.62787
    assert value(figures, "population_myers_index_paper") == 2 * value(figures, "population_myers_index")


def test_the_ends_of_both_scales():
    ages = np.arange(100)
    assert indexes(ages, 1000 - 9 * ages)["estimate"].tolist() == pytest.approx([0, 0, 1], abs=0.011)
    assert indexes(ages, 100 * (ages % 10 == 0))["estimate"].tolist() == pytest.approx([90, 180, 5])


@pytest.mark.parametrize(
    ("last", "covered"), [("80+", "10-79"), ("80", "10-79"), ("85 and over", "10-79"), ("60+", "10-59")]
)
def test_an_open_group_is_never_a_digit(last, covered):
    singles = range(int(last[:2]))
    figures = indexes([*map(str, singles), last], [*(100 for _ in singles), 5000])
    assert figures["estimate"].tolist() == pytest.approx([0, 0, 1])
    assert value(figures, "population_myers_index", "detail") == covered


def test_grouped_ages_give_a_reason_and_no_index():
    figures = indexes(range(0, 90, 5), 100)
    assert figures["estimate"].isna().all()
    assert figures["note"].str.contains("single year").all()


def test_a_range_of_part_decades_is_refused(tmp_path):
    assert "multiple of 10" in refusal(
        "age-quality", "--db", tmp_path / "none.duckdb", "--myers-ages", "10-85"
    )


def test_warehouse_indexes_are_those_of_the_weighted_ages(growing):
    figures = age_quality(growing, 2020, province="All", sex="both").figures
    weighted = growing.query(
        "select age_from as age, sum(count * factor) as population from population_counts "
        "join raising_factors using (year, area_id) "
        "where year = 2020 and deck = 'PC' and age_from = age_to group by age_from"
    )
    own = figures[figures["indicator"].str.startswith("population")]
    assert own["estimate"].to_numpy() == pytest.approx(age_quality_from(weighted).figures["estimate"])
    # With 30% of ages rounded to a five, Whipple's index is 1 + 4 x 0.3.
    assert value(figures, "population_whipple_index") == pytest.approx(2.2, abs=0.05)
    assert value(figures, "deaths_whipple_index", series="CD") == pytest.approx(2.2, abs=0.4)
    assert figures["note"].str.contains("simulated").all()


def test_adults_alone_give_the_whole_decades_that_they_cover():
    figures = indexes(range(15, 100), 100)
    assert figures["detail"].tolist() == ["15-84", "15-84", "23-62"]
    assert figures["estimate"].tolist() == pytest.approx([0, 0, 1])
