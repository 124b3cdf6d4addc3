"""The change between two rounds, worked by hand."""

import math

import pytest

from pgedb import QueryError
from tests.demography.helpers import printed
from tests.support import run
from tests.warehouse.small_rounds import AGE_GROUPS, areas, cards, is_null, people, warehouse_of

BIRTHS = {2020: (50, 80, 20), 2021: (50, 80, 20), 2022: (54, 81, 27)}
WHOLE = {"province": "All", "sex": "both"}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    """Every round has the same deaths. 2021 writes the oldest as 65+, with a cause of another name."""
    events = [
        card
        for year, counts in BIRTHS.items()
        for code, count in zip("ABC", counts, strict=True)
        for card in cards(code, "birth", cs=count, year=year)
    ]
    for year in BIRTHS:
        for place, age in enumerate(AGE_GROUPS):
            is_recoded = year == 2021 and place >= AGE_GROUPS.index("65-69")
            said = {"age": "65+", "cause": "senility"} if is_recoded else {"age": age, "cause": "other"}
            events += cards("AB"[place // 12], "death", cs=1 + place**2 // 20, year=year, **said)
    counted = [row for year in BIRTHS for row in people(*"ABC", year=year)]
    design = areas(*"ABC", systems="CS")
    return warehouse_of(tmp_path_factory.mktemp("compare"), areas=design, events=events, population=counted)


def test_a_change_has_its_own_error(warehouse):
    changes = printed("compare", 2020, 2022, "--indicator", "births", "--db", warehouse.location.path)
    change = changes.query("province == 'All'").iloc[0]
    # The areas changed by 4, 1 and 7, however much they differ from each other.
    assert (change.first_estimate, change.last_estimate, change.change) == pytest.approx((1500, 1620, 120))
    assert change.se == pytest.approx(10 * math.sqrt(3) * 3)
    assert change.ci_high - change.change == pytest.approx(4.302652729749 * change.se)
    assert warehouse.compare(2022, 2020, indicator="births")["change"].tolist() == pytest.approx([-120, -120])
    with pytest.raises(QueryError, match="no round for 2019"):
        warehouse.compare(2019, 2020)


def test_other_age_groups_are_no_change_in_mortality(warehouse):
    changes = warehouse.compare(2020, 2021, indicator=["life_expectancy", "standardised_death_rate"], **WHOLE)
    assert changes["change"].tolist() == [0, 0]
    assert changes["note"].str.contains("different age groups").all()


def test_a_category_that_one_round_lacks_is_listed_with_the_reason(warehouse):
    other, senility = warehouse.compare(2020, 2021, indicator="deaths", by="cause", **WHOLE).itertuples()
    assert other.change == pytest.approx(-senility.last_estimate)
    assert is_null(senility.change) and "Round 2020 has no such category." in senility.note


def test_age_groups_that_a_round_cannot_tell_apart_are_joined_with_a_note(warehouse):
    deaths = warehouse.estimates(2021, indicator="deaths_by_age", ages="0,60,80", **WHOLE)
    assert deaths["age_group"].tolist() == ["0-59", "60+"]
    assert deaths["note"].str.contains("asked for are joined").all()


def test_a_figure_that_no_round_supports_is_explained(warehouse):
    said = run("estimates", "--indicator", "neonatal_mortality_rate", "--db", warehouse.location.path).stdout
    assert "needs infants' ages in days" in said


def test_the_interval_of_a_chance_of_dying_stops_at_certainty(warehouse):
    figures = warehouse.mortality(2020, **WHOLE).figures.set_index("indicator")
    adults = figures.loc["adult_mortality_rate"]
    assert adults.estimate**2 / adults.ci_low > adults.ci_high == 1000
