"""The generalized growth balance, on South Africa and on a stable population whose answer is known."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgedb.errors import PgedbError
from pgedb.methods.growth_balance import generalized_growth_balance
from pgedb.services.matching import growth_balance, growth_balance_from
from tests.matching.villages import load
from tests.support import real_data, run

AGES = np.arange(0, 90, 5)
GROWTH = 0.02


def stable(at, ages=AGES):
    """People and their yearly deaths by age group, `at` years on, under a Gompertz-Makeham hazard."""
    age = np.arange(0.005, 115, 0.01)
    hazard = 0.004 + 0.0001 * np.exp(0.08 * age)
    people = 1000 * np.exp(GROWTH * (at - age) - np.cumsum(hazard) * 0.01)
    return (np.add.reduceat(values, ages * 100) for values in (people, people * hazard))


def censuses(years=5, ages=AGES):
    (first, deaths), (last, _) = stable(0, ages), stable(years, ages)
    return pd.DataFrame(
        {"age": ages, "pop1": first, "pop2": last, "deaths": deaths * np.expm1(GROWTH * years) / GROWTH}
    )


@pytest.mark.parametrize(("options", "published"), [((), 0.933), (("--migration",), 0.905)])
def test_south_africa(options, published):
    result = run(
        "growth-balance", "--from", real_data("south_africa_males.csv"), "--format", "json", *options
    )
    assert json.loads(result.stdout)[0]["completeness"] == pytest.approx(published, abs=0.005)


@given(st.floats(0.4, 1), st.floats(0.9, 1), st.booleans())
def test_it_recovers_completeness_whichever_count_is_short(completeness, coverage, first_is_short):
    table = censuses()
    first, last = (coverage, 1) if first_is_short else (1, coverage)
    found = generalized_growth_balance(
        AGES, table["pop1"] * first, table["pop2"] * last, table["deaths"] * completeness, 5
    )
    # Five-year groups only approximate the number of people who reach each age.
    assert found.completeness == pytest.approx(completeness, rel=0.02)
    assert found.coverage_ratio == pytest.approx(first / last, rel=0.005)


def test_single_ages_and_annual_deaths_give_the_same_answer():
    single = censuses(ages=np.arange(86))
    found = growth_balance_from(single.assign(deaths=single["deaths"] / 5), interval=5, annual=True)
    assert found["completeness"][0] == pytest.approx(
        growth_balance_from(censuses(), interval=5)["completeness"][0]
    )


def test_points_show_which_ages_were_fitted():
    points = growth_balance_from(censuses(), interval=5, ages=(15, 64), points=True)
    assert points["age"][points["fitted"]].tolist() == list(range(15, 65, 5))
    assert points["implied_death_rate"].tolist() == pytest.approx(
        points["recorded_death_rate"].tolist(), rel=0.03
    )


def test_points_far_from_a_line_give_no_estimate():
    table = censuses()
    table.loc[15, "pop2"] *= 1.5
    found = growth_balance_from(table, interval=5).iloc[0]
    assert np.isnan(found["completeness"])
    assert "far from a line" in found["note"]


def test_each_series_of_a_warehouse_is_measured_against_its_counts(tmp_path):
    labels = [*(f"{age}-{age + 4}" for age in AGES[:-1]), "85+"]
    events, population = [], []
    for year in range(2000, 2006):
        for age, people, deaths in zip(labels, *stable(year - 2000), strict=True):
            cell = {"year": year, "area": "1", "sex": "female", "age": age}
            population.append(cell | {"count": people * 10})
            shares = {"both": 0.7 * 0.6, "LR": 0.7 * 0.4, "CS": 0.3 * 0.6}
            events += [
                cell | {"event": "death", "system": system, "count": round(deaths * 10 * share)}
                for system, share in shares.items()
            ]
    found = growth_balance(
        load(tmp_path / "w.duckdb", events, population=population), province="All"
    ).set_index(["sex", "series"])
    assert found["completeness"]["female"].to_dict() == pytest.approx(
        {"LR": 0.7, "CS": 0.6, "CD": 1}, rel=0.02
    )
    assert found["completeness"]["male"].isna().all()


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (censuses(), {}, "date1"),
        (censuses(), {"interval": -5}, "years apart"),
        (censuses(), {"interval": 5, "migration": True}, "migrants"),
        (censuses(), {"interval": 5, "ages": (20, 29)}, "2 point"),
        (censuses().assign(deaths=0), {"interval": 5}, "do not rise"),
        (censuses().drop(columns="pop2"), {"interval": 5}, "pop2"),
        (censuses().assign(age=[f"{age}-{age + 4}" for age in AGES]), {"interval": 5}, "open last group"),
    ],
)
def test_refusals(table, options, cause):
    with pytest.raises(PgedbError, match=cause):
        growth_balance_from(table, **options)
