"""The linearized errors against a jackknife that deletes one area at a time and recomputes everything."""

import numpy as np
import pytest

from pgedb.methods.fertility import lotka_r
from pgedb.methods.life_table import life_table
from pgedb.methods.mortality_measures import WHO_STANDARD
from pgedb.methods.stable import AgeStatistic, stable_estimate
from pgedb.services.demography import adjusted_rates, fertility, life_tables, mortality, stable_estimates
from tests.demography.helpers import AGES, value

OPEN_AGE = 75
MOTHERS = list(range(10, 55, 5))
CHOSEN = {"province": "All", "series": "CD"}
CELLS = """
    select year, province, stratum, area, type, event, cause, sex, age_from,
        sum(weight) as total, sum(weight_by_age) as total_by_age
    from (
        select year, area, type, event, cause, sex, weight, weight_by_age,
            case event when 'birth' then mother_age_from else age_from end as age_from
        from weighted_events where series = 'CD'
        union all
        select year, area, type, 'population', null, sex, weight, weight_by_age, age_from
        from weighted_population
    )
    join (select year, area, province, stratum from round_areas) using (year, area)
    group by all
"""


class Replicates:
    """Totals of the whole sample in the first row, and without one area in each other."""

    def __init__(self, warehouse):
        self.cells = warehouse.query(CELLS)
        self.strata = self.cells.groupby("area")["stratum"].first()
        same = self.strata.to_numpy()[:, None] == self.strata.to_numpy()
        self.sizes = same.sum(axis=1)
        weights = np.where(same, (self.sizes / (self.sizes - 1))[:, None], 1) * (1 - np.eye(len(same)))
        self.weights = np.vstack([np.ones(len(same)), weights])

    def total(self, where):
        by_area = self.cells.query(where).groupby("area")["total"].sum()
        return self.weights @ by_area.reindex(self.strata.index, fill_value=0).to_numpy()

    def by_age(self, where, ages):
        cells = self.cells.query(f"{where} and age_from >= {ages[0]}")
        place = self.strata.index.get_indexer(cells["area"]), np.digitize(cells["age_from"], ages) - 1
        by_area = np.zeros((len(self.strata), len(ages)))
        np.add.at(by_area, place, cells["total_by_age"])
        return self.weights @ by_area

    def error(self, estimates):
        return np.sqrt(((self.sizes - 1) / self.sizes * (estimates[1:] - estimates[0]) ** 2).sum())

    def life_table(self, where, sex, without=None):
        ages = AGES[: AGES.index(OPEN_AGE) + 1]
        deaths, people = (
            self.by_age(f"{where} and event == '{event}'", ages) for event in ("death", "population")
        )
        q0 = deaths[:, 0] / self.total(f"{where} and event == 'birth'")
        if without:
            remaining = deaths - self.by_age(f"{where} and event == 'death' and cause == '{without}'", ages)
            q0, deaths = 1 - (1 - q0) ** (remaining[:, 0] / deaths[:, 0]), remaining
        return life_table(ages, deaths / people, q0=q0, sex=sex)


@pytest.fixture(scope="module")
def replicates(growing):
    found = Replicates(growing)
    assert len(found.strata) >= 100
    return found


def assert_close(replicates, estimates, estimate, se):
    assert estimate == pytest.approx(estimates[0])
    assert se == pytest.approx(replicates.error(estimates), rel=0.05)


def test_pooled_life_expectancy_nrr_and_r(growing, replicates):
    years, where = (2020, 2024), "year > 0"
    analysis = life_tables(growing, years, open_age=OPEN_AGE, **CHOSEN)
    for sex in ("male", "female"):
        tables = replicates.life_table(f"{where} and sex == '{sex}'", sex)
        assert_close(
            replicates,
            tables.ex[:, 0],
            *(value(analysis.figures, "life_expectancy", each, sex=sex) for each in ("estimate", "se")),
        )
        (at_15,) = analysis.life_tables.query("sex == @sex and age == 15").itertuples()
        assert_close(replicates, tables.ex[:, AGES.index(15)], at_15.ex, at_15.ex_se)
        assert at_15.ex_ci_low < at_15.ex < at_15.ex_ci_high

    girls = replicates.by_age(f"{where} and sex == 'female' and event == 'birth'", MOTHERS)
    women = replicates.by_age(f"{where} and sex == 'female' and event == 'population'", [*MOTHERS, 55])[
        :, :-1
    ]
    daughters = girls / women * tables.nLx[:, AGES.index(10) : AGES.index(55)] / 100_000
    figures = fertility(growing, years, open_age=OPEN_AGE, **CHOSEN).figures
    for indicator, estimates in (
        ("net_reproduction_rate", daughters.sum(axis=1)),
        ("lotka_r", lotka_r(np.array(MOTHERS) + 2.5, daughters)),
    ):
        assert_close(replicates, estimates, value(figures, indicator), value(figures, indicator, "se"))


def test_adjusted_crude_rates(growing, replicates):
    first, last = (replicates.total(f"event == 'population' and year == {year}") for year in (2020, 2024))
    growth = (last / first) ** (1 / 4) - 1
    deaths = 1000 * growth / (replicates.total("event == 'birth'") / replicates.total("event == 'death'") - 1)
    figures = adjusted_rates(growing, **CHOSEN).figures
    for indicator, estimates in (
        ("adjusted_crude_death_rate", deaths),
        ("adjusted_crude_birth_rate", deaths + 1000 * growth),
    ):
        assert_close(replicates, estimates, value(figures, indicator), value(figures, indicator, "se"))


def test_rural_mortality_without_a_cause(growing, replicates):
    where, chosen = (
        "year == 2020 and type == 'rural' and sex == 'male'",
        CHOSEN | {"sex": "male", "by": "Type=Rural"},
    )
    all_causes, tables = (replicates.life_table(where, "male", without) for without in (None, "infection"))
    figures = life_tables(growing, 2020, open_age=OPEN_AGE, without="cause=infection", **chosen).figures
    for indicator, estimates in (
        ("life_expectancy", tables.ex[:, 0]),
        ("life_expectancy_gain", tables.ex[:, 0] - all_causes.ex[:, 0]),
    ):
        assert_close(
            replicates,
            estimates,
            *(value(figures, indicator, each) for each in ("estimate", "se")),
        )


def test_mortality_indicators(growing, replicates):
    lx = dict(zip(AGES, replicates.life_table("year == 2020", "both").lx.T, strict=False))
    deaths, people = (
        replicates.by_age(f"year == 2020 and event == '{event}'", list(range(0, 90, 5)))
        for event in ("death", "population")
    )
    figures = mortality(growing, 2020, sex="both", **CHOSEN).figures
    for indicator, estimates in (
        ("under_five_mortality_rate", 1 - lx[5] / lx[0]),
        ("adult_mortality_rate", 1 - lx[60] / lx[15]),
        ("standardised_death_rate", np.average(deaths / people, axis=1, weights=WHO_STANDARD.people)),
    ):
        assert_close(replicates, 1000 * estimates, value(figures, indicator), value(figures, indicator, "se"))


def test_stable_rates_of_provinces_combined_with_their_measured_growth(growing, replicates):
    rates, sizes = [], []
    for province in ("Province 1", "Province 2"):
        people = f"event == 'population' and province == '{province}'"
        first, last = (replicates.total(f"{people} and year == {year}") for year in (2020, 2024))
        young, older = replicates.by_age(f"{people} and year == 2020 and sex == 'female'", [0, 10]).T
        # Half of the replicates leave this province as it is, and need not be fitted again.
        cases, which = np.unique(
            np.column_stack([young / (young + older), np.log(last / first) / 4]).round(12),
            axis=0,
            return_inverse=True,
        )
        fits = [stable_estimate(AgeStatistic(share, 10), growth, "female") for share, growth in cases]
        rates.append(1000 * np.array([[fit.birth_rate, fit.death_rate] for fit in fits])[which])
        sizes.append((young + older)[:, None])
    births, deaths = ((rates[0] * sizes[0] + rates[1] * sizes[1]) / sum(sizes)).T
    fits = stable_estimates(growing, 2020, province="All", under=[10]).stable_estimates
    (fit,) = fits.query("sex == 'female'").itertuples()
    assert_close(replicates, births, fit.birth_rate, fit.birth_rate_se)
    assert_close(replicates, deaths, fit.death_rate, fit.death_rate_se)
    assert fit.birth_rate_ci_low < fit.birth_rate < fit.birth_rate_ci_high


def test_the_change_in_urban_mortality(growing, replicates):
    def figures(year):
        where = f"year == {year} and type == 'urban'"
        table = replicates.life_table(where, "both")
        births, people = (
            replicates.total(f"{where} and event == '{each}'") for each in ("birth", "population")
        )
        return np.array([1 - table.lx[:, 2] / table.lx[:, 0], births / people])

    names = ["under_five_mortality_rate", "crude_birth_rate"]
    changes = growing.compare(2020, 2024, indicator=names, by="type=urban", sex="both", **CHOSEN)
    for name, estimates in zip(names, 1000 * (figures(2024) - figures(2020)), strict=True):
        assert_close(replicates, estimates, value(changes, name, "change"), value(changes, name, "se"))
