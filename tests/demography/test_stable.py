"""Model life tables, and stable and quasi-stable estimates against a projection written here."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgedb import PgedbError, published
from pgedb.methods.coale_demeny import FAMILIES, level_at, model_life_table
from pgedb.methods.stable import stable_population
from pgedb.services.demography import (
    model_life_tables,
    stable_estimates,
    stable_estimates_from,
    stable_estimates_given,
)
from tests.demography.helpers import printed, refusal, value
from tests.support import real_data

SEXES = {"M": "male", "F": "female"}
GROUPS = np.arange(0, 100, 5)
# Not the shape that the estimator assumes: shares of births at 15-19 to 45-49.
FERTILITY = np.array([0, 0, 0, 0.09, 0.23, 0.26, 0.21, 0.13, 0.06, 0.02, *[0] * 10]) / 5


def test_child_mortality_is_that_printed_by_the_united_nations():
    gaps = []
    for row in pd.read_csv(real_data("coale_demeny_child_q.csv")).itertuples():
        table = model_life_table(row.region, SEXES[row.sex], row.level)
        dead = dict(zip(table.age, 1 - table.lx / 100_000, strict=True))
        gaps += [abs(dead[age] - getattr(row, f"q{age}")) for age in (1, 5, 10, 15, 20)]
    assert len(gaps) > 900
    assert np.median(gaps) < 0.001


def test_every_level_has_its_printed_life_expectancy():
    for (family, sex), levels in published.table("coale_demeny_levels").groupby(["region", "sex"]):
        tables = model_life_table(family, SEXES[sex], levels["level"])
        assert tables.ex[:, 0] == pytest.approx(levels["e0"], abs=0.001)
        assert (np.diff(tables.lx, axis=1) < 0).all()


@given(
    st.sampled_from(FAMILIES),
    st.sampled_from(["male", "female"]),
    st.floats(2, 20),
    st.floats(-0.01, 0.04),
    st.sampled_from([5, 10, 15, 20, 30, 35]),
)
def test_a_stable_population_gives_back_its_rates(family, sex, level, growth, under):
    truth = stable_population(model_life_table(family, sex, level), growth)
    people = pd.DataFrame({"age": truth.age, "population": truth.shares})
    fit = stable_estimates_from(
        people, sex=sex, family=family, under=[under], growth_rates=[growth]
    ).stable_estimates
    assert fit.loc[0, ["birth_rate", "death_rate"]].tolist() == pytest.approx(
        [1000 * truth.birth_rate, 1000 * truth.death_rate], rel=1e-5
    )


def years_lived(sex, female_e0):
    table = model_life_table("West", sex, level_at("West", "female", female_e0))
    return np.array([table.nLx[:2].sum(), *table.nLx[2:-1]]) / 100_000


def projected(first_e0, grr, years, pace):
    """A Leslie projection in five-year steps. Returns each sex's people, growth and birth rate at the end."""
    people = {sex: np.ones(GROUPS.size) for sex in ("male", "female")}
    history = []
    for start in range(-400, years + 5, 5):
        lived = {sex: years_lived(sex, first_e0 + pace * max(start + 2.5, 0)) for sex in people}
        after = {
            sex: np.append(0, now[:-1] * lived[sex][1:] / lived[sex][:-1]) for sex, now in people.items()
        }
        girls = 5 * grr * FERTILITY @ (people["female"] + after["female"]) / 2
        for sex, born in (("male", 1.05 * girls), ("female", girls)):
            after[sex][0] = born * lived[sex][0] / 5
        history.append(people := after)
    before, now, after = history[-3:]
    girls = grr * FERTILITY @ now["female"]
    return {
        sex: (now[sex], np.log(after[sex].sum() / before[sex].sum()) / 10, 1000 * born / now[sex].sum())
        for sex, born in (("male", 1.05 * girls), ("female", girls))
    }


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize(
    ("first_e0", "grr", "years", "pace", "under"),
    [
        (30, 3.2, 20, 1.0, 30),
        (30, 3.2, 20, 1.0, 35),
        (35, 3.0, 30, 0.5, 30),
        (27, 3.4, 15, 1.0, 25),
        (40, 2.6, 25, 0.7, 35),
    ],
)
def test_quasi_stable_estimate_recovers_what_the_stable_one_misses(sex, first_e0, grr, years, pace, under):
    people, growth, true_rate = projected(first_e0, grr, years, pace)[sex]
    table = pd.DataFrame({"age": GROUPS, "population": people})
    fits = stable_estimates_from(
        table, sex=sex, under=[under], growth_rates=[growth], decline_years=[0, years], pace=pace
    )
    stable, quasi_stable = fits.stable_estimates["birth_rate"] / true_rate - 1
    assert abs(quasi_stable) < 0.02 < abs(stable)


def test_child_woman_ratio_counts_both_sexes_children():
    truth = projected(45, 3.0, 0, 0)
    table = pd.DataFrame({"age": GROUPS, "male": truth["male"][0], "female": truth["female"][0]})
    options = {"under": [], "child_woman_ratio": True, "growth_rates": [truth["female"][1]]}
    (fit,) = stable_estimates_from(table, **options).stable_estimates.itertuples()
    assert fit.observed == pytest.approx(
        (table["male"][0] + table["female"][0]) / table["female"][3:10].sum()
    )
    assert fit.birth_rate == pytest.approx(truth["female"][2], rel=0.01)
    assert stable_estimates_given(fit.observed, **options).stable_estimates["birth_rate"][0] == pytest.approx(
        fit.birth_rate
    )
    (girls,) = stable_estimates_from(
        table[["age", "female"]].rename(columns={"female": "population"}), sex="female", **options
    ).stable_estimates.itertuples()
    assert girls.statistic == "girl_woman_ratio"
    assert girls.birth_rate == pytest.approx(fit.birth_rate, rel=0.005)


def test_sexes_and_provinces_combine_as_in_the_paper():
    ages = published.table("age_distribution").query("source == 'Census 1961'")
    counts = ages.assign(
        population=ages["percent"] * ages["province"].map({"East Pakistan": 54, "West Pakistan": 46})
    )
    fits = stable_estimates_from(counts, under=[10], growth_rates=[[0.024, 0.026]]).stable_estimates
    assert set(fits.query("sex == 'male'")["growth_rate"].round(9)) == {24}
    births = fits.set_index(["province", "sex"])["birth_rate"]
    male, female, both = births["East Pakistan"]
    assert both == pytest.approx(2.05 * male * female / (1.05 * female + male))
    assert births["All", "both"] == pytest.approx(
        0.54 * both + 0.46 * births["West Pakistan", "both"], rel=1e-4
    )


def test_sensitivity_table_varies_age_growth_and_decline():
    table = printed("stable", "--observed", "32.2%", "--under", 10, "--growth-rate", "2.5%", "--sensitivity")
    rates = table.pivot_table("birth_rate", "growth_rate", "decline_years")
    assert rates.index.tolist() == pytest.approx([20, 25, 30])
    assert rates.columns.tolist() == [0, 10, 20]
    # The paper's point: a faster growth rate gives a much lower birth rate.
    assert (rates[0].diff().dropna() < -3).all()


def test_warehouse_ages_give_what_the_same_table_gives(growing):
    assumed = {"under": [10, 35], "growth_rates": [0.022]}
    own = stable_estimates(growing, 2020, **assumed).stable_estimates
    people = growing.estimates(
        2020, indicator="population_by_age", basis="de facto", sex=["male", "female"]
    ).query("province != 'All'")
    plain = stable_estimates_from(
        people[["province", "sex", "age_group", "estimate"]], **assumed
    ).stable_estimates
    assert own["birth_rate"].to_numpy() == pytest.approx(plain["birth_rate"].to_numpy())
    # The simulated birth rate is 34. Heaping moves people across 35, but not across 10.
    assert own.query("province == 'All' and sex == 'both' and under_age == 10")[
        "birth_rate"
    ].item() == pytest.approx(34, rel=0.1)
    assert own["simulated"].all()


def test_no_model_that_fits_gives_a_reason_and_no_figure():
    (fit,) = stable_estimates_given(0.6, under=[10], growth_rates=[0.01]).stable_estimates.itertuples()
    assert np.isnan(fit.birth_rate)
    assert "No model population fits" in fit.note


def test_model_table_by_life_expectancy_with_its_stable_population():
    model = model_life_tables(life_expectancy=52.3, family="South", sex="male", growth_rate=0)
    assert model.life_tables["ex"][0] == pytest.approx(52.3, abs=0.001)
    assert model.life_tables["share"].sum() == pytest.approx(1)
    assert value(model.figures, "intrinsic_birth_rate") == pytest.approx(1000 / 52.3, rel=1e-4)
    with pytest.raises(PgedbError, match="level 1 to level 25"):
        model_life_tables(level=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--growth-rate", "2.1"], "Write 2.1% as 0.021"),
        (["--growth-rate", "nan"], "beyond any stable population"),
        ([], "needs a growth rate"),
        (["--growth-rate", "2%", "--factors", "92.4", "93.6"], "not a percentage"),
        (["--growth-rate", "2%", "--factors", "0.9", "0.9", "--decline-years", "10"], "Choose one"),
        (["--growth-rate", "2%", "--gross-reproduction-rate", "3"], "and not both"),
        (["--growth-rate", "2%", "--save"], "--save does not go with --observed"),
    ],
)
def test_bad_assumptions_are_refused(options, message):
    assert message in refusal("stable", "--observed", "0.75", *options)


@pytest.mark.parametrize("years", [0, 20])
def test_the_gross_reproduction_rate_is_that_of_the_projection_and_gives_back_the_birth_rate(years):
    people, growth, _ = projected(30, 3.2, years, pace=1 if years else 0)["female"]
    mean_age = 5 * FERTILITY @ (GROUPS + 2.5)
    assumed = {"growth_rates": [growth], "decline_years": [years], "mean_age_of_childbearing": mean_age}
    table = pd.DataFrame({"age": GROUPS, "population": people})
    (fit,) = stable_estimates_from(table, sex="female", **assumed).stable_estimates.itertuples()
    assert fit.gross_reproduction_rate == pytest.approx(3.2, rel=0.02)
    again = stable_estimates_given(gross_reproduction_rate=fit.gross_reproduction_rate, **assumed)
    assert again.stable_estimates["birth_rate"][0] == pytest.approx(fit.birth_rate)


def test_a_gross_reproduction_rate_gives_the_stable_population_that_robinson_prints():
    options = [
        "--level",
        4,
        "--sex",
        "female",
        "--method",
        "paper",
        "--mean-age-of-childbearing",
        27,
        "--summary",
    ]
    figures = printed("model-table", "--gross-reproduction-rate", 4.302, *options)
    # Table A-1, column 3.
    assert value(figures, "growth_rate") == pytest.approx(25, abs=0.1)
    assert value(figures, "intrinsic_birth_rate") == pytest.approx(65.69, abs=0.2)
