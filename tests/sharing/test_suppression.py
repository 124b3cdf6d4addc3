"""A reader who does the algebra on a suppressed export learns no suppressed count."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import null_space

from pgedb.export import export
from pgedb.services.publication.count_table import ALL_AGES, CountKey, CountTable
from pgedb.services.publication.disclosure import must_hide
from tests.sharing.rounds import sparse_round
from tests.sharing.test_export import KEYS, tables_of
from tests.warehouse.small_rounds import warehouse_of

LEAST = 5
SHOWN = ["estimate", "se", "cv", "ci_low", "ci_high", "sample_events"]
# The indicators that give a sum of each event's cells away, to a reader who knows the denominators.
REVEALING = {
    "deaths": [
        "crude_death_rate",
        "age_specific_death_rate",
        "broad_age_death_rate",
        "infant_mortality_rate",
    ],
    "births": ["crude_birth_rate", "age_specific_fertility_rate", "general_fertility_rate"],
}


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    """The true figures, and the tables of the suppressed export."""
    folder = tmp_path_factory.mktemp("sparse")
    warehouse = warehouse_of(folder, **sparse_round(1))
    tables = tables_of(export(warehouse, folder / "public.duckdb", suppress_below=LEAST).path)
    true = warehouse.query("select * from estimates")
    return true.merge(tables["estimates"][KEYS + SHOWN], on=KEYS, suffixes=("", "_shown")), tables


def test_small_figures_are_blank_and_the_rest_are_untouched(published):
    figures, _ = published
    hidden = figures["sample_events_shown"].isna()
    assert hidden[figures["sample_events"] < LEAST].all()
    assert figures.loc[hidden, [f"{name}_shown" for name in SHOWN]].isna().all(axis=None)
    kept = figures[~hidden]
    assert kept["estimate_shown"].tolist() == pytest.approx(kept["estimate"].tolist(), rel=1e-9, nan_ok=True)
    assert not hidden[(figures["province"] == "All") & (figures["age_group"] == "all")].any()
    assert hidden[figures["sample_events"] >= LEAST].mean() < 0.25


def terms_of(figure, cells):
    last = 999 if pd.isna(figure.age_to) else figure.age_to
    first, last = (0, 0) if figure.indicator == "infant_mortality_rate" else (figure.age_from, last)
    return (
        ((cells["province"] == figure.province) | (figure.province == "All"))
        & ((cells["sex"] == figure.sex) | (figure.sex == "both"))
        & (pd.isna(first) or cells["age_from"].between(first, last))
    ).to_numpy(float)


def fixed_by(equations, sums):
    """For each sum, whether the equations leave it one possible value."""
    freedom = null_space(np.array(equations))
    return np.abs(np.array(sums) @ freedom).sum(axis=1) < 1e-8


@pytest.mark.parametrize(("series", "event"), list(product(["LR", "CS", "CD"], REVEALING)))
def test_no_suppressed_count_follows_from_the_figures_shown(published, series, event):
    figures, _ = published
    own = figures[figures["series"] == series]
    counts = own[own["indicator"].isin([event, f"{event}_by_age"]) & (own["basis"] == "de facto")]
    cells = counts.query("province != 'All' and sex != 'both' and age_group != 'all'")
    women = figures.query("indicator == 'population_by_age' and sex == 'female' and basis == 'de facto'")
    women = women.set_index(["province", "age_group"])["estimate"].sort_index()

    def equations(shown):
        for figure in shown.itertuples():
            if figure.indicator in (event, f"{event}_by_age", *REVEALING[event]):
                yield terms_of(figure, cells)
            elif event == "births" and figure.indicator in (
                "total_fertility_rate",
                "gross_reproduction_rate",
            ):
                of = figure._replace(sex="both" if figure.indicator.startswith("total") else "female")
                yield 1000 * terms_of(of, cells) / women[figure.province][cells["age_group"]].to_numpy()

    hidden = [terms_of(figure, cells) for figure in counts[counts["estimate_shown"].isna()].itertuples()]
    assert not fixed_by(list(equations(own.dropna(subset="estimate_shown"))), hidden).any()
    # The same algebra does undo the blanking of small cells alone.
    small = [terms_of(figure, cells) for figure in counts[counts["sample_events"] < LEAST].itertuples()]
    assert fixed_by(list(equations(own[own["sample_events"] >= LEAST])), small).any()


def test_no_other_table_shows_what_estimates_hides(published):
    figures, tables = published
    assert not [name for name, table in tables.items() if {"area", "area_key", "matched"} & set(table)]
    assert not {"pooled_estimates", "round_summary", "check_findings"} & set(tables)
    hidden = figures[figures["estimate_shown"].isna() & (figures["basis"] == "de facto")]
    assert tables["fact_rates"].merge(hidden[KEYS])["estimate"].isna().all()
    deaths = hidden.query("indicator == 'deaths_by_age'")
    assert len(tables["life_tables"]) > 0
    assert tables["life_tables"].merge(deaths[["province", "series", "sex"]]).empty
    by_cell = tables["fact_counts"].merge(deaths.query("series == 'CD'")[["province", "sex", "age_group"]])
    assert by_cell["cd_deaths"].isna().all()


def test_suppressed_counts_still_sum_to_the_total(published):
    figures, tables = published
    total = figures.query("indicator == 'births' and series == 'CD' and province == 'All' and sex == 'both'")
    assert tables["fact_counts"]["cd_births"].sum() == pytest.approx(total["estimate"].item())


def test_one_small_cell_takes_the_least_important_with_it():
    sums = {"total": {0: 1, 1: 1, 2: 1}, "large": {0: 1}, "middling": {1: 1}, "small": {2: 1}}
    assert must_hide(sums, ["small"]) == {"small", "middling"}


@given(st.lists(st.sampled_from([0, 1, 2, 4, 5, 9, 40]), min_size=18, max_size=18))
def test_what_a_total_leaves_over_is_never_a_small_count(counts):
    ages = [(0, 0), (1, 4), (5, 999)]
    cube = np.reshape(counts, (3, 2, 3))
    margins = [["A", "B", "C", "All"], ["male", "female", "both"], [*ages, ALL_AGES]]
    for axis in range(3):
        cube = np.concatenate([cube, cube.sum(axis, keepdims=True)], axis)
    cells = [CountKey(*place) for place in product(*margins)]
    hidden = CountTable(dict(zip(cells, cube.flat, strict=True))).hidden(LEAST)
    mask = np.reshape([cell in hidden for cell in cells], cube.shape)
    assert mask[cube < LEAST].all()
    for axis in range(3):
        for line, blank in zip(
            *(np.moveaxis(each, axis, -1).reshape(-1, cube.shape[axis]) for each in (cube, mask)), strict=True
        ):
            assert blank.sum() != 1
            assert blank[-1] or not blank.any() or line[blank].sum() >= LEAST
