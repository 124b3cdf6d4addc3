"""The views against answers that come from elsewhere."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pgedb import published
from tests.support import ROUNDS, loaded, real_data
from tests.warehouse.small_rounds import Figures, areas, cards, warehouse_of

PLAIN_CLIENT = """
import csv, sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
result = connection.execute("set enable_progress_bar = false").execute(sys.argv[2])
writer = csv.writer(sys.stdout)
writer.writerow(column[0] for column in result.description)
writer.writerows(result.fetchall())
assert not any(name.startswith("pgedb") for name in sys.modules)
"""
# The expected files lack these. Other tests here work them by hand.
CHECKED_ELSEWHERE = """
    indicator in (
        'births_by_age', 'deaths_by_age', 'population_by_age', 'broad_age_death_rate', 'stillbirths',
        'gross_reproduction_rate', 'sex_ratio_at_birth', 'parity_4_plus_share', 'under_15_share'
    )
    or indicator like '%completeness%'
    or (indicator like '%neonatal%' and sex <> 'both')
"""
EXPECTED = {
    "estimates": (
        f"select * from estimates where not ({CHECKED_ELSEWHERE})",
        ["year", "province", "series", "indicator", "sex", "age_group"],
    ),
    "raising_factors": ("select * from raising_factors", ["year", "deck", "area", "event"]),
    "dual_system": ("select * from dual_system", ["year", "area", "event"]),
    "paper_se": (
        "select * from paper_estimates where year = 1963 and sex = 'both' and province <> 'All' and "
        "indicator in ('births', 'deaths') and series <> 'CD'",
        ["year", "province", "series", "indicator"],
    ),
}
EXPECTED_FILES = sorted(file for file in ROUNDS.glob("*/expected/*.csv") if file.stem in EXPECTED)


@pytest.mark.parametrize("file", EXPECTED_FILES, ids=lambda file: f"{file.parent.parent.name}-{file.stem}")
def test_the_plain_client_reads_the_expected_figures(request, file):
    warehouse = request.getfixturevalue(file.parent.parent.name)
    query, keys = EXPECTED[file.stem]
    command = [sys.executable, "-I", "-c", PLAIN_CLIENT, warehouse.location.path, query]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    expected = pd.read_csv(file, dtype=dict.fromkeys(keys, str)).set_index(keys)
    found = pd.read_csv(io.StringIO(printed), dtype=dict.fromkeys(keys, str)).set_index(keys)
    assert sorted(found.index) == sorted(expected.index)
    found = found.loc[expected.index, expected.columns]
    np.testing.assert_allclose(found.to_numpy(float), expected.to_numpy(float), rtol=1e-9, atol=0)


def test_all_84_factors_of_yusufs_tables_2_3_and_5(pge):
    printed = published.table("raising_factors").query("table in (2, 3, 5)")
    factors = pge.query("select * from raising_factors where event <> 'death'").set_index(
        ["year", "deck", "area"]
    )
    assert len(printed) == 84
    for row in printed.itertuples():
        year = 1963 if pd.isna(row.year) else int(row.year)
        derived = factors.loc[year, row.deck[:2], row.area]
        factor = derived.base_factor if row.table == 5 else derived.factor
        if row.half == 1 and pd.notna(derived.factor_before_extension):
            factor = derived.factor_before_extension
        assert abs(factor - row.factor) <= (0.05 if row.table == 5 else 0.5), row


def test_khartoum_deaths(tmp_path):
    warehouse = loaded(real_data("khartoum"), tmp_path)
    deaths = Figures(warehouse).one("deaths")
    assert deaths.estimate == pytest.approx(9865.12, abs=0.005)
    assert pd.isna(deaths.se) and "only one area" in deaths.note
    assert warehouse.query("select se from dual_system")["se"].item() == pytest.approx(583.01, abs=0.005)


def test_dhs_fertility_rates_and_their_standard_errors(tmp_path):
    figures = Figures(loaded(real_data("dhs"), tmp_path))
    rates = figures.find("age_specific_fertility_rate", "CS").sort_values("age_from")
    assert rates["age_group"].tolist() == [f"{age}-{age + 4}" for age in range(15, 50, 5)]
    assert rates["estimate"].round(3).tolist() == [111.102, 207.647, 188.508, 158.503, 104.737, 24.797, 6.848]
    assert rates["se"].round(3).tolist() == [7.689, 10.357, 10.712, 10.762, 9.207, 6.285, 4.496]
    assert round(figures.one("total_fertility_rate", "CS").estimate, 3) == 4.011
    assert not figures.indicators() & {"crude_birth_rate", "crude_death_rate", "deaths", "under_15_share"}


def test_intervals_use_students_t_within_and_past_its_table(tmp_path):
    sizes = [2, 3, 11, 40, 41, 42, 43, 120]
    design = [
        area for size in sizes for area in areas(*(f"{size}/{n}" for n in range(size)), province=str(size))
    ]
    events = [card for n, area in enumerate(design) for card in cards(area["area"], "birth", both=5 + n % 7)]
    births = Figures(warehouse_of(tmp_path, areas=design, events=events)).frame.query("indicator == 'births'")
    assert set(births["df"]) == {size - 1 for size in sizes} | {sum(sizes) - len(sizes)}
    factor = np.exp(stats.t.ppf(0.975, births["df"].astype(int)) * births["cv"])
    np.testing.assert_allclose(births["ci_high"], births["estimate"] * factor, rtol=1e-9)
    np.testing.assert_allclose(births["ci_low"], births["estimate"] / factor, rtol=1e-9)
