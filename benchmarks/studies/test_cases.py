"""One simulated round, saved in the ways that offices save theirs, gives the same figures each time."""

import pandas as pd
import pytest

from tests.loading.rounds import causes, warnings
from tests.support import PROJECT, loaded

CASES = PROJECT.parent / "shared" / "cases"
pytestmark = pytest.mark.skipif(not CASES.exists(), reason="../shared/cases is not here")
FIGURE = ["year", "series", "indicator", "sex", "age_group"]


def figures(case, folder):
    query = "select * from estimates where province = 'All' and basis = 'de facto'"
    return loaded(CASES / case, folder).query(query).set_index(FIGURE)[["estimate", "se"]].sort_index()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    found = figures("clean", tmp_path_factory.mktemp("clean"))
    birth_rates = [found["estimate"][2020, each, "crude_birth_rate", "both", "all"] for each in ("CS", "CD")]
    assert birth_rates == pytest.approx([32.6, 46.3], abs=0.05)
    return found


@pytest.mark.parametrize(
    "case",
    [
        "stata_dates",
        "workbook_1904",
        "parquet_time_zone",
        "spss_month_and_year",
        "stray_cell",
        "july_to_june",
        "birth_dates",
        "office_export",
    ],
)
def test_a_case_gives_the_clean_figures(case, clean, tmp_path):
    # Dates of birth give further figures, such as neonatal mortality.
    pd.testing.assert_frame_equal(figures(case, tmp_path).reindex(clean.index), clean, rtol=1e-9)


def test_a_pile_at_96_names_the_setting():
    assert "under `missing`" in causes(warnings(CASES / "missing_codes"))


def test_row_weights_multiply_their_areas_factors(tmp_path):
    events, people, areas, strata = (
        pd.read_csv(CASES / "row_weights" / f"{name}.csv")
        for name in ("events", "population", "areas", "strata")
    )
    areas = areas.merge(strata, on=["province", "stratum"], suffixes=("", "_of_stratum")).set_index("area")
    sampled = areas.groupby(["province", "stratum"])["population"].transform("size")
    factors = areas["population_of_stratum"] / (sampled * areas["population"])
    expected = {"births": events.query("event == 'birth'").assign(count=1), "population": people}
    found = figures("row_weights", tmp_path)["estimate"]
    for indicator, rows in expected.items():
        total = (rows["count"] * rows["sample_weight"] * rows["area"].map(factors)).sum()
        assert found[2020, "CS", indicator, "both", "all"] == pytest.approx(total)
