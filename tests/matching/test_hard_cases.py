"""One small round holds every hard case, each in an area of its own."""

import pytest

from pgedb.services.matching import match
from tests.matching.villages import YEAR, both, card, load, needs_matcher, pairs, rows, statuses

pytestmark = needs_matcher

HOME = {"head_name": "Ghulam Sarwar", "household": "17", "mother_age": 28}
CASES = {
    "spelling": (
        [card("L", "Muhammad Yusuf", sex="male"), card("C", "Mohd. Yousaf", "1963-06-18", sex="male")],
        [("L", "C")],
    ),
    "script": ([card("L", "رشید خان", mother_age=30), card("C", "Rashid Khan", mother_age=30)], [("L", "C")]),
    "swapped": ([card("L", "Iqbal Mirza"), card("C", "Mirza Iqbal", "1963-07-20")], [("L", "C")]),
    "unnamed": ([card("L", "Baby", **HOME), card("C", "Zainab Bibi", "1963-07-01", **HOME)], [("L", "C")]),
    "two unnamed strangers": (
        [card("L", "Baby", **HOME), card("C", "Baby", "1963-10-01", head_name="Latif Butt", household="4")],
        [],
    ),
    "twins": (
        [
            *(card(number, "Hasan", sex="male", **HOME) for number in ("La", "Cb")),
            *(card(number, "Hussain", sex="male", **HOME) for number in ("Lb", "Ca")),
        ],
        [("La", "Cb"), ("Lb", "Ca")],
    ),
    "namesakes": (
        [
            card("L", "Ali Khan", **HOME),
            card("C", "Ali Khan", "1963-11-30", head_name="Wahid", household="2"),
        ],
        [],
    ),
    "no name": ([card("L", None, **HOME), card("C", None, **HOME)], [("L", "C")]),
    "month only": ([card("L", "Khurshid Awan"), card("C", "Khurshid Awan", "1963-06")], [("L", "C")]),
    "no date": (
        [card("L", "Jamal Shah", **HOME), card("C", "Jamal Shah", None, year=YEAR, **HOME)],
        [("L", "C")],
    ),
    "new year": (
        [card("L", "Habib Molla", "1963-12-28", **HOME), card("C", "Habib Molla", "1964-01-09", **HOME)],
        [("L", "C")],
    ),
    "old year": (
        [card("L", "Aziz Mia", "1962-12-20", **HOME), card("C", "Aziz Mia", "1963-01-15", **HOME)],
        [("L", "C")],
    ),
    "the next round's own pair": (
        [card("Lx", "Anwar", "1963-12-20", sex="male"), *both("", "Anwar", "1964-01-05", sex="male", **HOME)],
        [],
    ),
    "birth and death": ([card("L", "Safia", **HOME), card("C", "Safia", event="death", age=0)], []),
    "absent resident": ([card("L", "Qadir", **HOME), card("C", "Qadir", residence="absent", **HOME)], []),
    "loaded match": (
        [card("La", "Sattar", match="m"), card("Ca", "Ayub", "1963-02-01", match="m"), card("Cb", "Sattar")],
        [("La", "Ca")],
    ),
    "area one": ([card("L", "Rokeya Sarkar", **HOME)], []),
    "area two": ([card("C", "Rokeya Sarkar", **HOME)], []),
}
EXTRA = {
    "one twin each": [card("L", "Akbar", sex="male", **HOME), card("C", "Nasreen", sex="female", **HOME)],
    "unnamed twins": [*both("a", "Baby", sex="male", **HOME), *both("b", "Baby", sex="male", **HOME)],
    "duplicate": [*both("a", "Bilqis Ansari", **HOME), card("Lb", "Bilquis Ansari", "1963-06-12", **HOME)],
}


@pytest.fixture(scope="module")
def matched(tmp_path_factory):
    cases = {case: cards for case, (cards, _) in CASES.items()} | EXTRA
    cards = [
        each | {"area": case, "card": f"{case} {each['card']}"} for case in cases for each in cases[case]
    ]
    warehouse = load(tmp_path_factory.mktemp("hard") / "warehouse.duckdb", cards)
    report = match(warehouse, YEAR)
    return warehouse, report, pairs(warehouse)


def links_in(matched, area):
    found = ([number.rpartition(" ") for number in pair] for pair in matched[2])
    return sorted((lr[2], cs[2]) for lr, cs in found if lr[0] == area)


@pytest.mark.parametrize("case", CASES)
def test_case(matched, case):
    assert links_in(matched, case) == CASES[case][1]


def test_twins_that_nothing_tells_apart_are_still_two_matches(matched):
    assert len(links_in(matched, "unnamed twins")) == 2


def test_what_may_be_a_twin_in_each_system_goes_to_review(matched):
    assert statuses(matched[0])["one twin each L"] == "doubtful"


def test_only_the_repeated_card_is_flagged(matched):
    flagged = rows(matched[0], "select card, other_card from likely_duplicates")
    assert flagged == [("duplicate Lb", "duplicate La")]
    assert statuses(matched[0])["duplicate Lb"] == "unmatched"


def test_agreement_is_kept_field_by_field(matched):
    query = "select name_agreement, date_agreement, sex_agreement, address_agreement, source from match_pairs"
    found = rows(matched[0], f"{query} where area = 'spelling'")
    assert found == [("spelled differently", "within 2 weeks", "same", None, "automatic")]


def test_a_small_round_says_that_it_used_the_defaults(matched):
    assert any("default chances" in note for note in matched[1].notes)


def test_a_pair_across_the_year_belongs_to_its_register_card(matched):
    found = rows(matched[0], "select area, year, cs_year from matches where year <> cs_year order by 1")
    assert found == [("new year", 1963, 1964), ("old year", 1962, 1963)]
    assert rows(matched[0], "select year from rounds where matched") == [(YEAR,)]
