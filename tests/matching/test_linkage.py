"""The model on two lists, with no warehouse."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

pytest.importorskip("anyascii")
pytest.importorskip("rapidfuzz")

from benchmarks.matching_lists import Case, simulated_lists
from benchmarks.matching_names import CUSTOMS
from benchmarks.matching_scores import cards_from_file, link, score
from pgedb.linkage import levels
from pgedb.linkage.comparison import Comparison
from pgedb.linkage.frequencies import Layout
from pgedb.linkage.parts import Pairs
from tests.support import real_data

SCALES = {name: scale for name, scale in vars(levels).items() if name.isupper() and isinstance(scale, tuple)}
HOME = ("head_name", "household", "address")


@pytest.fixture(scope="module")
def town():
    return simulated_lists(Case("North Indian", pairs=80, overlap=0.5), seed=1)


@pytest.mark.parametrize("name", SCALES)
def test_default_chances_for_one_event_sum_to_one(name):
    assert sum(level.m for level in SCALES[name]) == pytest.approx(1)


@pytest.mark.parametrize(
    "case",
    [
        Case("North Indian", pairs=150, overlap=0.2, noise="none"),
        Case("North Indian", pairs=100, overlap=0.2, fields=HOME, same_day=1),
        Case("Devanagari, Latin", pairs=100),
        Case("Patronymic", pairs=100),
    ],
    ids=["shared surnames", "relatives die on one day", "two scripts", "patronymics"],
)
def test_simulated_lists(case):
    cards, true = simulated_lists(case, seed=1)
    found = score(link(cards), true)
    assert found.f1 >= 0.98
    assert abs(found.error) <= 0.021


def test_sex_follows_the_given_name_even_where_names_seldom_recur():
    given = np.random.default_rng(0).integers(1500, size=600)
    names = ["".join(np.random.default_rng(number).choice([*"bdfgklmnprst"], 7)) for number in given]
    cards = pd.DataFrame({"name": names, "sex": given % 2})
    layout = Layout(np.zeros(len(cards), int), np.arange(len(cards)) < 300)
    comparison, (left, right) = Comparison(cards, layout, {}), np.triu_indices(len(cards), 1)
    comparison.find_dependence(comparison.grades(Pairs(left, right, np.zeros(len(left), bool))))
    assert comparison.parts[-1].follows == ("name: only",)


def test_a_word_in_two_names_is_weighed_once_but_compared_in_both():
    cards = pd.DataFrame({"name": "Ram Singh", "head_name": ["Ram Singh", "Ram Singh", "Mohan Singh"]})
    comparison = Comparison(cards, Layout(np.zeros(3, int), np.arange(3) < 1), {})
    grades = comparison.grades(Pairs(np.array([0, 0]), np.array([1, 2]), np.zeros(2, bool)))
    assert (grades["head_name: first"].level < 0).all() and (grades["head_name: last"].level < 0).all()
    found = [levels.REPEATED_WORD[level].label for level in grades["head_name: first repeated"].level]
    assert found == ["same", "different"]


def test_a_pair_whose_whole_names_agree_is_not_taken_for_relatives(monkeypatch):
    monkeypatch.setitem(CUSTOMS, "any order", replace(CUSTOMS["Kenyan"], source="hindi"))
    cards, true = simulated_lists(Case("any order", pairs=200, overlap=0.4, same_day=1), seed=1)
    assert abs(score(link(cards), true).error) <= 0.015


def test_where_ages_are_rounded_a_round_one_is_the_likelier_partner():
    cards, _ = simulated_lists(Case("North Indian", pairs=150, noise="none"), seed=1)
    cards["age_from"] = cards["age_from"].mask(cards["system"] == "CS", (cards["age_from"] + 2) // 5 * 5)
    same = {"name": "Zebulon Quill", "event_date": pd.Timestamp("2020-06-01")}
    rivals = pd.DataFrame(
        {"card_id": [-1, -2, -3], "system": ["LR", "CS", "CS"], "age_from": [42, 43, 40], **same}
    )
    assert link(pd.concat([cards, rivals])).links.set_index("left_card_id")["right_card_id"][-1] == -3


@pytest.mark.parametrize("system", ["LR", "CS"])
def test_a_list_that_puts_the_family_name_first_is_linked_as_surely(town, system):
    cards = town[0]
    turned = cards[["name", "head_name"]].replace(r"(.+) (\S+)$", r"\2 \1", regex=True)
    mixed = cards.assign(**cards[[*turned]].mask(cards["system"] == system, turned))
    # Nothing shows which word is the family name, so either list's order may be taken for both.
    found, *alike = (link(each).links["probability"].sum() for each in (mixed, cards, cards.assign(**turned)))
    assert min(abs(found - expected) for expected in alike) < 0.05


def test_a_field_given_twice_is_not_counted_twice(town):
    cards = town[0].drop(columns=["head_name", "event_date"])
    once = link(cards).links["probability"].sum()
    copies = cards.assign(alias=cards["name"], band=(cards["age_from"] // 10).astype(str))
    twice = link(copies, identifiers={"alias": "name", "band": "category"}).links["probability"].sum()
    assert twice == pytest.approx(once, rel=0.1)


@pytest.mark.parametrize("kind", ["name", "code", "date", "address", "birth_date", "mother_birth_date"])
def test_an_identifier_links_cards_that_their_dates_alone_cannot(town, kind):
    cards, true = town
    event = cards["card_id"].replace({right: left for left, right in true})
    day = pd.Timestamp("1950-01-01") + pd.to_timedelta(event * 7919 % 20_000, unit="D")
    word = event.map(lambda number: "".join(np.random.default_rng(number).choice([*"bdfgklmnprst"], 9)))
    values = {"name": word, "address": word + " road", "code": (event * 7919 + 10**6).astype(str)}
    column = kind if kind.endswith("birth_date") else "extra"
    cards = cards[["card_id", "system", "event_date"]].assign(**{column: values.get(kind, day.astype(str))})
    linkage = link(cards, identifiers={} if column == kind else {column: kind}, threshold=0.9)
    assert score(linkage, true).f1 >= 0.99


def test_lists_with_nothing_in_common_are_refused(town):
    cards, true = town
    assert "No card" in link(cards[~cards["card_id"].isin([right for _, right in true])]).refusal


def test_dates_alone_are_refused_unless_a_threshold_is_given(town):
    cards = town[0][["card_id", "system", "event_date"]]
    assert link(cards).refusal
    forced = link(cards, threshold=0.9)
    assert forced.warnings
    assert not forced.refusal


def test_links_within_a_list_bring_a_warning_and_then_a_refusal(town):
    cards = town[0]
    few, many = (
        link(pd.concat([cards, cards[:repeated].assign(card_id=lambda again: again["card_id"] + 10**6)]))
        for repeated in (15, 150)
    )
    assert not few.refusal
    assert any("within a list" in warning for warning in few.warnings)
    assert len(few.duplicates) == 15
    assert "within a list" in many.refusal
    assert not any(word in many.refusal for name in cards["name"] for word in name.split() if len(word) > 4)


def test_a_large_area_is_searched_by_keys_and_gives_the_same_links(town, monkeypatch):
    whole = link(town[0])
    monkeypatch.setattr("pgedb.linkage.candidates._WHOLE_AREA_PAIRS", 0)
    monkeypatch.setattr("pgedb.linkage.candidates._MOST_NEAREST", 10)
    keyed = link(town[0])
    assert keyed.pairs_compared < whole.pairs_compared / 4
    assert keyed.links[["left_card_id", "right_card_id"]].equals(
        whole.links[["left_card_id", "right_card_id"]]
    )


@pytest.mark.parametrize("size", [0, 1])
def test_too_few_cards_to_pair(town, size):
    linkage = link(town[0][:size])
    assert (len(linkage.links), linkage.warnings, linkage.refusal) == (0, [], None)


def test_matches_with_a_wrong_date_do_not_pass_for_housemates():
    cards, true = cards_from_file(real_data("febrl/input/events.csv"), real_data("febrl/true_pairs.csv"))
    cards = cards.sample(frac=0.3, random_state=0)
    kept = set(cards["card_id"])
    assert abs(score(link(cards), set(filter(kept.issuperset, true))).error) < 0.03
