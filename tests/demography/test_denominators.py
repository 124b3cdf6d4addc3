import numpy as np
import pandas as pd
import pytest

from pgedb import PgedbError
from pgedb.methods import denominators
from pgedb.services.demography import adjusted_rates, adjusted_rates_from, life_tables
from tests.demography.helpers import value


def counts(last, births=40_000, deaths=15_000):
    return pd.DataFrame({"year": [2000, 2001], "population": [1e6, last], "births": births, "deaths": deaths})


def test_a_constant_undercount_is_undone():
    true_population = 1e6 * 1.025 ** np.arange(4)
    table = pd.DataFrame({"year": range(2000, 2004), "population": 0.8 * true_population})
    figures = adjusted_rates_from(
        table.assign(births=0.04 * true_population, deaths=0.015 * true_population)
    ).figures
    assert value(figures, "adjustment_factor") == pytest.approx(1.25)
    assert value(figures, "adjusted_population") == pytest.approx(true_population.mean())
    assert value(figures, "adjusted_crude_birth_rate") == pytest.approx(40)
    assert value(figures, "adjusted_crude_death_rate") == pytest.approx(15)


def test_a_shrinking_population_is_adjusted_too():
    figures = adjusted_rates_from(counts(990_000, births=5_000)).figures
    assert value(figures, "adjusted_population") == pytest.approx(1e6)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (counts(1_000_000), "from zero"),
        (counts(1_000_300), "from zero"),
        (counts(1_020_000, births=15_000), "from zero"),
        (counts(980_000), "opposite signs"),
        (counts(1_020_000, births=5_000), "opposite signs"),
    ],
)
def test_growth_near_zero_or_of_the_wrong_sign_gives_no_figure(table, reason):
    figures = adjusted_rates_from(table).figures
    adjusted = figures[figures["indicator"].str.startswith("adjust")]
    assert len(adjusted) == 4
    assert adjusted["estimate"].isna().all()
    assert adjusted["note"].str.contains(reason).all()


def test_growth_within_sampling_error_of_zero_gives_no_figure(pge, monkeypatch):
    chosen = {"province": "All", "series": "CD"}
    figures = adjusted_rates(pge, **chosen).figures
    assert value(figures, "growth_rate", "ci_low") < 0
    assert np.isnan(value(figures, "adjusted_crude_birth_rate"))
    assert "cannot be told from zero" in value(figures, "adjusted_crude_birth_rate", "note")

    # Also where the paper's rounding takes it up to the least that is allowed.
    growth = abs(value(figures, "growth_rate")) / 1000
    monkeypatch.setattr(denominators, "LEAST_GROWTH", 1.01 * growth)
    monkeypatch.setattr(denominators, "as_printed", lambda rate: 1.02 * rate)
    figures = adjusted_rates(pge, method="paper", **chosen).figures
    assert "cannot be told from zero" in value(figures, "adjusted_crude_birth_rate", "note")


def test_one_round_is_refused(balanced):
    with pytest.raises(PgedbError, match="two or more rounds"):
        adjusted_rates(balanced)


def test_warehouse_rates_and_life_table_are_divided_by_the_factor(growing):
    chosen = {"province": "All", "series": "CD"}
    figures, views = adjusted_rates(growing, **chosen).figures, growing.estimates((2020, 2024), **chosen)
    growth, factor = value(figures, "growth_rate"), value(figures, "adjustment_factor")
    assert growth == pytest.approx(20, abs=1.5)
    death_rate = growth / (value(views, "births", sex="both") / value(views, "deaths", sex="both") - 1)
    assert value(figures, "adjusted_crude_death_rate") == pytest.approx(death_rate)
    assert value(figures, "adjusted_crude_birth_rate") == pytest.approx(death_rate + growth)
    assert value(figures, "adjusted_total_fertility_rate") == pytest.approx(
        value(views, "total_fertility_rate") / factor
    )
    # The years between the rounds have no births or deaths to add.
    assert np.isnan(value(figures, "expected_population"))
    plain, adjusted = (
        life_tables(growing, (2020, 2024), sex="both", adjusted=each, **chosen).life_tables
        for each in (False, True)
    )
    assert adjusted["mx"][1:].to_numpy() == pytest.approx(plain["mx"][1:] / factor)
    assert adjusted["qx"][0] == pytest.approx(plain["qx"][0])
