"""The summary measures of mortality, breakdowns and cause-deleted tables."""

import math

import numpy as np
import pandas as pd
import pytest

from pgedb import PgedbError
from pgedb.services import demography
from tests.demography.helpers import AGES, file_of, printed, value

ONE = {"province": "All", "series": "CD"}
# Ahmad and others (2001), at 0-4 to 85+.
WHO = [8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59]
WHO += [6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.635]
COUNTS = pd.DataFrame({"age": AGES, "population": np.linspace(900, 100, 19), "deaths": np.arange(19) + 2.0})


def test_a_constant_death_rate_gives_the_closed_forms():
    figures = demography.mortality_from(pd.DataFrame({"age": AGES, "mx": 0.004})).figures
    assert figures.set_index("indicator")["estimate"].to_dict() == pytest.approx(
        {
            "under_five_mortality_rate": 1000 * (1 - math.exp(-0.004 * 5)),
            "adult_mortality_rate": 1000 * (1 - math.exp(-0.004 * 45)),
            "life_expectancy": 250,
            "standardised_death_rate": 4,
        },
        rel=3e-3,
    )


def test_the_standardised_rate_weights_each_groups_rate():
    groups = COUNTS.groupby(COUNTS["age"] // 5).sum()
    expected = 1000 * np.average(groups["deaths"] / groups["population"], weights=WHO)
    assert value(demography.mortality_from(COUNTS).figures, "standardised_death_rate") == pytest.approx(
        expected
    )


def test_a_population_standardised_on_itself_has_its_crude_rate(tmp_path):
    COUNTS.to_csv(tmp_path / "own.csv", index=False)
    figures = printed("mortality", "--from", tmp_path / "own.csv", "--standard", tmp_path / "own.csv")
    assert value(figures, "standardised_death_rate") == pytest.approx(
        1000 * COUNTS["deaths"].sum() / COUNTS["population"].sum()
    )


def test_a_standards_one_column_may_have_any_heading():
    standard = COUNTS[["age", "population"]].rename(columns={"population": "ESP 2013"})
    figures = demography.mortality_from(COUNTS, standard=standard).figures
    crude = 1000 * COUNTS["deaths"].sum() / COUNTS["population"].sum()
    assert value(figures, "standardised_death_rate") == pytest.approx(crude)


def test_a_standard_for_some_ages_gives_their_rate():
    figures = demography.mortality_from(COUNTS, standard={"30-49": 3, "50-69": 1}).figures
    young, old = (COUNTS[COUNTS["age"].between(first, first + 19)].sum() for first in (30, 50))
    expected = 750 * young["deaths"] / young["population"] + 250 * old["deaths"] / old["population"]
    assert value(figures, "standardised_death_rate") == pytest.approx(expected)


def test_age_groups_that_do_not_fit_give_a_note_or_no_figure(tmp_path):
    table = file_of(tmp_path, "age,deaths,population / 0-4,9,900 / 5-14,1,900 / 15-44,4,900 / 45+,30,600")
    figures = printed("mortality", "--from", table)
    assert np.isnan(value(figures, "adult_mortality_rate"))
    assert "start at 15 and at 60" in value(figures, "adult_mortality_rate", "note")
    assert "are joined" in value(figures, "standardised_death_rate", "note")
    adults = demography.mortality_from(COUNTS[COUNTS["age"] >= 15]).figures
    assert adults["estimate"].notna().tolist() == [False, True, True, False]


def test_an_empty_standard_is_refused():
    with pytest.raises(PgedbError, match="nobody in it"):
        demography.mortality_from(COUNTS, standard={"0+": 0})
