"""One fiscal-year round with boundary errors, stillbirths and identifiers, matched in each way."""

import shutil

import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.errors import PgedbError
from tests.matching.villages import YEAR, both, card, needs_matcher, pairs, rows

pytestmark = needs_matcher

SUMMER = "1963-08-10"
CARDS = [
    *both("1", "Amina Qureshi", SUMMER, area="a"),
    *both("2", "Bashir Malik", "1964-05-01", area="b"),
    *both("3", None, "1963-10-01", area="a", event="stillbirth", head_name="Latif Butt"),
    card("L4", "Habib Molla", "1964-06-28", area="a"),
    card("C4", "Habib Molla", "1964-07-06", area="a"),
    card("L5", None, "1963-09-01", area="c", phone="0300-7654321"),
    card("C5", None, "1964-03-20", area="c", phone="3007654321"),
    card("Lb", "Rokeya Sarkar", "1964-02-03", area="a"),
    card("Cb", "Rokeya Sarkar", "1964-02-03", area="b"),
    card("Lc", "Khurshid Awan", "1963-12-03", area="a"),
    card("Cc", "Khurshid Awan", "1963-12-03", area="c"),
    card("Ld", "Ghulam Sarwar", "1964-01-15", area="a"),
    card("Cd", "Ghulam Sarwar", "1964-01-15", area="d"),
]
AREAS = {"area": [*"abcd"], "stratum": [1, 1, 1, 2], "district": [*"xxyz"]}
IN_AN_AREA = {(f"L{number}", f"C{number}") for number in "12345"}


@pytest.fixture(scope="module")
def unmatched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("round")
    tables = {
        "events": pd.DataFrame(CARDS),
        "areas": pd.DataFrame(AREAS).assign(province="P", systems="LR+CS", weight=1),
        "strata": pd.DataFrame({"province": "P", "stratum": [1, 2]}),
        "rounds": pd.DataFrame({"year": [YEAR, YEAR + 1], "starts_on": ["1963-07-01", "1964-07-01"]}),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "mapping.toml").write_text('[events]\nidentifiers = { phone = "code" }\n', encoding="utf-8")
    file = tmp_path_factory.mktemp("unmatched") / "warehouse.duckdb"
    Warehouse(file).load(folder)
    return file


@pytest.mark.parametrize(
    ("options", "across"),
    [
        ({}, ""),
        ({"within": "district"}, "b"),
        ({"within": "stratum"}, "bc"),
        ({"neighbours": pd.DataFrame({"area": ["d"], "neighbour": ["a"]})}, "d"),
    ],
)
def test_cards_are_linked_as_far_as_the_option_reaches(unmatched, tmp_path, options, across):
    warehouse = Warehouse(shutil.copy(unmatched, tmp_path))
    report = warehouse.match(YEAR, **options)
    assert pairs(warehouse) == IN_AN_AREA | {(f"L{area}", f"C{area}") for area in across}
    assert not any("7654321" in note or "Amina" in note for note in report.notes)
    # A pair from two areas is counted once, in the area of its register card.
    query = f"select area, matched, cs_only from dual_system where year = {YEAR} and event = 'birth'"
    counts = {area: (matched, cs_only) for area, matched, cs_only in rows(warehouse, query)}
    assert counts["a"] == (2 + len(across), 0)
    assert sum(cs_only for _, cs_only in counts.values()) == 3 - len(across)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"within": "town"}, "not 'town'"),
        ({"neighbours": pd.DataFrame({"area": ["a"], "neighbour": ["q"]})}, "'q' is not an area of 1963"),
        ({"neighbours": pd.DataFrame({"area": ["a"]})}, "a column 'neighbour'"),
        ({"within": "stratum", "neighbours": pd.DataFrame()}, "not both"),
    ],
)
def test_a_reach_that_makes_no_sense_is_refused(unmatched, options, cause):
    with pytest.raises(PgedbError, match=cause):
        Warehouse(unmatched).match(YEAR, **options)
