"""A reader who does the algebra on a suppressed export learns no suppressed count."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import null_space

from pgedb.export import export
from pgedb.services.publication.count_table import ALL_AGES, AreaGroup, CountKey, CountTable
from pgedb.services.publication.disclosure import must_hide
from pgedb.services.publication.results import copied_results
from tests.sharing.test_export import KEYS, tables_of
from tests.warehouse.small_rounds import AGE_GROUPS, areas, cards, people, warehouse_of

LEAST = 5
SHOWN = ["estimate", "se", "cv", "ci_low", "ci_high", "sample_events"]
# What the reader wants to know: one series' events in each of these cells.
CELLS = pd.DataFrame(
    (*place, sex, *kind)
    for place in [*product(["Large", "Middle"], ["rural", "urban"]), ("Small", "rural")]
    for sex in ("male", "female")
    for kind in [
        ("stillbirth", "all", -1, -1),
        *(("death", "0", 0, days) for days in (0, 7, 28)),
        *(("death", group, int(group.rstrip("+").split("-")[0]), -1) for group in AGE_GROUPS[1:]),
        *(("birth", group, int(group[:2]), -1) for group in AGE_GROUPS[3:12]),
    ]
).set_axis(["province", "category", "sex", "event", "age_group", "age", "days"], axis="columns")
BIRTHS, DEATHS, STILLBIRTHS = (CELLS["event"].to_numpy() == each for each in ("birth", "death", "stillbirth"))
EARLY, LATE, OLDER = (CELLS["days"].to_numpy() == days for days in (0, 7, 28))
# The sums of cells that a figure gives away: its `sample_events`, and then its denominator.
REVEALED = {
    **{name: [DEATHS] for name in ("deaths", "deaths_by_age", "crude_death_rate", "share_of_deaths")},
    **{name: [DEATHS] for name in ("age_specific_death_rate", "broad_age_death_rate")},
    **{name: [BIRTHS] for name in ("births", "births_by_age", "crude_birth_rate", "share_of_births")},
    **{name: [BIRTHS] for name in ("age_specific_fertility_rate", "general_fertility_rate")},
    "stillbirths": [STILLBIRTHS],
    "infant_mortality_rate": [EARLY | LATE | OLDER, BIRTHS],
    "early_neonatal_mortality_rate": [EARLY, BIRTHS],
    "neonatal_mortality_rate": [EARLY | LATE, BIRTHS],
    "post_neonatal_mortality_rate": [OLDER, BIRTHS],
    "stillbirth_rate": [STILLBIRTHS, BIRTHS | STILLBIRTHS],
    "perinatal_mortality_rate": [STILLBIRTHS | EARLY, BIRTHS | STILLBIRTHS],
}


@pytest.fixture(scope="module")
def published(tmp_path_factory, sparse):
    """The true figures of the whole and of each type of area, and the tables of the suppressed export."""
    path = tmp_path_factory.mktemp("suppressed") / "public.duckdb"
    tables = tables_of(export(sparse, path, suppress_below=LEAST).path)
    by_type = sparse.estimates(by="type").rename(columns={"type": "category"})
    true = pd.concat([sparse.estimates().assign(category="any"), by_type])
    shown = pd.concat([tables["estimates"].assign(category="any"), tables["estimates_by"]])
    keys = [*KEYS, "category"]
    return true.merge(shown[keys + SHOWN], on=keys, suffixes=("", "_shown"), validate="one_to_one"), tables


def test_small_figures_are_blank_and_the_rest_are_untouched(published):
    figures, _ = published
    hidden = figures["sample_events_shown"].isna()
    assert hidden[figures["sample_events"] < LEAST].all()
    assert figures.loc[hidden, [f"{name}_shown" for name in SHOWN]].isna().all(axis=None)
    kept = figures[~hidden]
    assert kept["estimate_shown"].tolist() == pytest.approx(kept["estimate"].tolist(), rel=1e-9, nan_ok=True)
    is_whole = figures["category"] == "any"
    assert not hidden[is_whole & (figures["province"] == "All") & (figures["age_group"] == "all")].any()
    assert not hidden[(figures["province"] == "All") & (figures["indicator"] == "crude_death_rate")].any()
    assert hidden[is_whole & (figures["sample_events"] >= LEAST)].mean() < 0.25


def cells_of(figure):
    """Which cells are of the figure's place, sex and ages."""
    chosen = np.ones(len(CELLS), bool)
    for column, total in (("province", "All"), ("category", "any"), ("sex", "both")):
        if getattr(figure, column) != total:
            chosen &= CELLS[column].to_numpy() == getattr(figure, column)
    if figure.age_group != "all":
        last, ages = 999 if pd.isna(figure.age_to) else figure.age_to, CELLS["age"].to_numpy()
        chosen &= (figure.age_from <= ages) & (ages <= last)
    return chosen


def equations_from(shown, women):
    for figure in shown.itertuples():
        yield from (cells_of(figure) & events for events in REVEALED.get(figure.indicator, ()))
        if figure.indicator.startswith("share_of"):
            yield cells_of(figure._replace(category="any")) & REVEALED[figure.indicator][0]
        if figure.indicator in ("total_fertility_rate", "gross_reproduction_rate"):
            of = figure._replace(sex="both" if figure.indicator.startswith("total") else "female")
            exposed = women[figure.province, figure.category].reindex(CELLS["age_group"], fill_value=1)
            yield 1000 * (cells_of(of) & BIRTHS) / exposed.to_numpy()


def fixed_by(equations, sums):
    """For each sum, whether the equations leave it one possible value."""
    equations = np.array(list(equations), float)
    freedom = null_space(equations.T @ equations, rcond=1e-12)
    return np.abs(np.array(sums, float) @ freedom).max(axis=1, initial=0) < 1e-6


@pytest.mark.parametrize("series", ["LR", "CS", "CD"])
def test_no_suppressed_count_follows_from_the_figures_shown(published, series):
    figures, _ = published
    own = figures[figures["series"] == series]
    women = figures.query("indicator == 'population_by_age' and sex == 'female' and basis == 'de facto'")
    women = women.set_index(["province", "category", "age_group"])["estimate"].sort_index()
    counts = own[own["indicator"].isin(list(REVEALED)) & (own["basis"] == "de facto")]
    secret = counts[counts["sample_events"] < LEAST]
    small = [cells_of(figure) & REVEALED[figure.indicator][0] for figure in secret.itertuples()]
    # No figure gives the deaths at 7-27 days, but two do by subtraction.
    infants = counts.pivot(index=["province", "category", "sex", "age_group"], columns="indicator")
    late = infants["sample_events"].eval("neonatal_mortality_rate - early_neonatal_mortality_rate")
    few_late = [cells_of(place) & LATE for place in late[late < LEAST].reset_index().itertuples()]
    blank = counts[counts["estimate_shown"].isna() & (counts["unit"] == "events")]
    hidden = [cells_of(figure) & REVEALED[figure.indicator][0] for figure in blank.itertuples()]
    assert not fixed_by(
        equations_from(own.dropna(subset="estimate_shown"), women), hidden + small + few_late
    ).any()
    # The same algebra does undo the blanking of small cells alone.
    naive = list(equations_from(own[own["sample_events"] >= LEAST], women))
    assert fixed_by(naive, small)[secret["category"] == "urban"].any()
    assert fixed_by(naive, few_late).any()


def test_no_other_table_shows_what_the_estimates_hide(published):
    figures, tables = published
    assert not [name for name, table in tables.items() if {"area", "area_key", "matched"} & set(table)]
    assert not {"pooled_estimates", "round_summary", "check_findings"} & set(tables)
    text = " ".join(table.to_csv() for table in tables.values())
    assert not [word for word in ("injury", "Small 1", "Small 2") if word in text]
    hidden = figures[figures["estimate_shown"].isna() & (figures["basis"] == "de facto")]
    for fact in (tables["fact_rates"].assign(category="any"), tables["fact_rates_by"]):
        assert fact.merge(hidden[[*KEYS, "category"]])["estimate"].count() == 0 < fact["estimate"].count()
    deaths = hidden.query("indicator == 'deaths_by_age'")[
        ["province", "category", "series", "sex", "age_group"]
    ]
    for name in ("life_tables", "demographic_estimates"):
        analysed = tables[name].dropna(subset="ex" if name == "life_tables" else "estimate")
        assert len(analysed) > 0
        assert analysed.fillna({"category": "any"}).merge(deaths.drop(columns="age_group")).empty
    by_cell = tables["fact_counts"].merge(deaths.query("series == 'CD' and category == 'any'"))
    assert by_cell["cd_deaths"].isna().all()
    stillbirths = hidden.query("indicator == 'stillbirths' and series == 'CD'")[
        ["province", "category", "sex"]
    ]
    by_type = tables["fact_counts_by_type"].rename(columns={"type": "category"}).merge(stillbirths)
    assert by_type["cd_stillbirths"].count() == 0 < len(by_type)


def test_suppressed_counts_still_sum_to_the_total(published):
    figures, tables = published
    births = figures.query("indicator == 'births' and series == 'CD' and province == 'All' and sex == 'both'")
    total = births.loc[births["category"] == "any", "estimate"].item()
    for fact in ("fact_counts", "fact_counts_by_type"):
        assert tables[fact]["cd_births"].sum() == pytest.approx(total)


def test_a_round_without_ages_keeps_its_totals_but_for_the_small_ones(tmp_path):
    events = cards("1", "death", cs=9, age=None) + cards("2", "death", cs=8, age=None)
    events += cards("1", "birth", cs=2, mother_age=None) + cards("2", "birth", cs=1, mother_age=None)
    counted = people("1", "2", each=900, ages=[None], sexes=[None])
    warehouse = warehouse_of(tmp_path, areas=areas("1", "2", systems="CS"), events=events, population=counted)
    with copied_results(warehouse, ["estimates"], suppress_below=5) as results:
        shown = dict(results.copy.fetch("select indicator, estimate from estimates where estimate > 0"))
    assert shown == pytest.approx({"deaths": 170, "population": 18_000, "crude_death_rate": 170 / 18})


def test_no_note_names_an_area_though_it_gives_advice(tmp_path):
    years, counts = (2020, 2021), {"Hill": 21, "Lake": 24}
    events = [
        row for year in years for code, n in counts.items() for row in cards(code, "birth", cs=n, year=year)
    ]
    counted = [row for year in years for row in people("Hill", year=year)]
    warehouse = warehouse_of(tmp_path, areas=areas(*counts, systems="CS"), events=events, population=counted)
    assert "(area Lake): add" in " ".join(warehouse.estimates()["note"].dropna())
    with copied_results(
        warehouse, ["estimates", "fact_mortality"], suppress_below=5, year=2021, compared=["crude_birth_rate"]
    ) as results:
        for notes in (results.copy.frame("from estimates")["note"], results.changes["note"]):
            assert "rates high: add its people" in " ".join(notes.dropna())
            assert "Lake" not in " ".join(notes.dropna())


def test_no_note_says_which_sex_or_ages_have_no_events(tmp_path):
    events = [
        row
        for code, sex, age in product("123", ("male", "female"), AGE_GROUPS[2:])
        for row in cards(code, "death", cs=3, sex=sex, age=age)
    ]
    events += [row for code in "123" for row in cards(code, "birth", cs=151, sex="male")]
    events += cards("3", "birth", cs=143, sex="female")
    design = areas("1", "2", systems="CS") + areas("3", province="South", systems="CS")
    counted = people(*"123", each=125)
    warehouse = warehouse_of(tmp_path, areas=design, events=events, population=counted)
    told = " ".join(warehouse.estimates()["note"].dropna())
    assert "ages 0-4" in told and "females" in told
    with copied_results(warehouse, ["estimates"], suppress_below=5) as results:
        told = " ".join(results.copy.frame("from estimates")["note"].dropna())
    assert "Some ages are missing" in told and "One sex is missing" in told
    assert "0-4" not in told and "males" not in told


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
    cells = [CountKey("CD", *place) for place in product(*margins)]
    groups = [AreaGroup(province, "rural", "LR+CS") for province in "ABC"]
    hidden = CountTable(dict(zip(cells, cube.flat, strict=True)), groups).hidden(LEAST)
    mask = np.reshape([cell in hidden for cell in cells], cube.shape)
    assert mask[cube < LEAST].all()
    for axis in range(3):
        for line, blank in zip(
            *(np.moveaxis(each, axis, -1).reshape(-1, cube.shape[axis]) for each in (cube, mask)), strict=True
        ):
            assert blank.sum() != 1
            assert blank[-1] or not blank.any() or line[blank].sum() >= LEAST
