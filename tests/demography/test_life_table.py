"""The life table's formulas, against known answers and on hostile rates."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgedb import PgedbError
from pgedb.methods.life_table import life_table
from pgedb.services.demography import life_tables_from
from tests.demography.helpers import AGES, printed, value
from tests.support import real_data

rates = st.one_of(st.just(0.0), st.floats(0, 0.05), st.floats(0.5, 1.5))


@st.composite
def schedules(draw):
    """Any first age and any widths, with empty groups and rates near 1 anywhere."""
    abridged = st.integers(0, len(AGES) - 2).map(lambda first: AGES[first:])
    ages = draw(abridged | st.sets(st.integers(0, 110), min_size=1, max_size=40).map(sorted))
    closed = draw(st.lists(rates, min_size=len(ages) - 1, max_size=len(ages) - 1))
    return ages, [*closed, draw(st.floats(1e-3, 2))]


def assert_sound(table):
    assert ((table.qx >= 0) & (table.qx <= 1)).all()
    assert table.lx[0] == 100_000
    assert (np.diff(table.lx) <= 0).all()
    assert (table.lx >= 0).all()
    assert (np.isfinite(table.ex) & (table.ex > 0)).all()
    assert table.dx.sum() == pytest.approx(100_000)
    assert table.Tx[0] == pytest.approx(table.nLx.sum())


@given(schedules(), st.sampled_from(["male", "female", "both"]))
def test_default_table_is_sound_and_keeps_its_rates(schedule, sex):
    ages, mx = schedule
    table = life_table(ages, mx, sex=sex)
    assert_sound(table)
    assert table.mx == pytest.approx(mx, rel=1e-6, abs=1e-12)
    assert ((table.ax[:-1] >= 0) & (table.ax[:-1] <= np.diff(ages))).all()


@given(schedules())
def test_paper_table_is_sound(schedule):
    ages, mx = schedule
    # Its formula for ages 1-4 is refused at higher rates.
    assert_sound(
        life_table(
            ages,
            [min(rate, 0.2) if age == 1 else rate for age, rate in zip(ages, mx, strict=True)],
            method="paper",
        )
    )


@given(st.lists(st.sampled_from([0, 0, 1, 7, 60, 100]), min_size=len(AGES), max_size=len(AGES)))
def test_counts_give_a_sound_table_or_a_reason(deaths):
    counts = pd.DataFrame({"age": AGES, "deaths": deaths, "population": 100})
    if not any(deaths[AGES.index(50) :]):
        with pytest.raises(PgedbError, match="no record of deaths at ages 50"):
            life_tables_from(counts)
        return
    table = life_tables_from(counts).life_tables
    assert_sound(pd.Series({name: column.to_numpy() for name, column in table.items()}))
    assert table["age"].iloc[-1] == max(age for age, died in zip(AGES, deaths, strict=True) if died)
    assert ("widened" in str(table["note"][0])) == (deaths[-1] == 0)


def test_open_group_with_a_rate_of_zero_is_refused():
    with pytest.raises(PgedbError, match=r"85\+ has no deaths"):
        life_tables_from(pd.DataFrame({"age": AGES, "mx": [0.01] * (len(AGES) - 1) + [0]}))


def test_preston_box_3_1():
    book = real_data("austria_1992_males.csv")
    for sex in (["--sex", "male"], []):
        table = printed("life-table", "--from", book, *sex)
        assert table["ex"][0] == pytest.approx(72.889, abs=0.05)
        assert table["ex"].to_numpy() == pytest.approx(pd.read_csv(book)["ex"], abs=0.05)


def test_gompertz_mortality_against_its_integral():
    step = 0.001
    exact_ages = np.arange(30, 130, step)
    alive = np.exp(-0.002 / 0.09 * np.expm1(0.09 * (exact_ages + step / 2 - 30)))
    ages = np.arange(30, 100, 5)
    years = np.add.reduceat(alive * step, np.round((ages - 30) / step).astype(int))
    deaths = -np.diff(np.exp(-0.002 / 0.09 * np.expm1(0.09 * (ages - 30))), append=0)
    table = life_table(ages, deaths / years)
    assert table.ex[0] == pytest.approx(years.sum(), abs=0.01)
    assert table.median_length_of_life() == pytest.approx(30 + np.log1p(np.log(2) * 45) / 0.09, abs=0.1)


def test_a_lower_open_age_adds_up_the_counts():
    counts = pd.DataFrame({"age": AGES, "deaths": range(1, 20), "population": 1000})
    table = life_tables_from(counts, open_age=75).life_tables
    assert table.iloc[-1][["age", "mx", "ex"]].tolist() == pytest.approx([75, 54 / 3000, 3000 / 54])
    with pytest.raises(PgedbError, match="No age group starts at 72"):
        life_tables_from(counts, open_age=72)


def test_median_is_withheld_in_the_open_group():
    figures = life_tables_from(
        pd.DataFrame({"age": [0, 1, 5, 70], "mx": [0.004, 0.0002, 0.001, 0.06]})
    ).figures
    assert np.isnan(value(figures, "median_length_of_life"))
    assert "open age group" in value(figures, "median_length_of_life", "note")


def test_paper_closing_ignores_the_death_rate():
    low, high = (life_table([60, 65, 70], [0.03, 0.04, last], method="paper") for last in (0.05, 0.2))
    assert low.ex[-1] == high.ex[-1] == pytest.approx(np.log10(low.lx[-1]))
