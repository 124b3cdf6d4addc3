"""What `pgedb match` changes, what it leaves alone and what it refuses."""

import json
import sys

import pandas as pd
import pytest

from pgedb.services.matching import MatchError, history, import_review, match, undo
from pgedb.services.matching.ledger import Ledger
from tests.matching.villages import YEAR, both, card, k_of, load, needs_matcher, pairs, rows
from tests.support import run

CARDS = [
    *both("1", "Amina Qureshi", "1963-02-01"),
    *both("2", "Bashir Malik", "1963-08-15"),
    card("L3", "Karim Mondal", "1963-11-01"),
    card("C3", "Nasreen Shah", "1963-04-20"),
]


def births(warehouse):
    figures = warehouse.estimates(YEAR, province="All", basis="de facto", indicator="births", sex="both")
    return figures.set_index("series")


def test_a_round_never_matched_has_no_cd_figures(file):
    warehouse = load(file, CARDS)
    figures = births(warehouse)
    assert pd.isna(figures["estimate"]["CD"]) and "pgedb match" in figures["note"]["CD"]
    assert figures["estimate"]["LR"] == 3
    for view in ("dual_system", "capture_intervals", "capture_groups", "capture_heterogeneity"):
        assert set(rows(warehouse, f"select estimate, note like '%pgedb match%' from {view}")) == {
            (None, True)
        }


@needs_matcher
def test_a_run_is_repeatable_respects_a_review_and_can_be_undone(database):
    warehouse = load(database, CARDS)
    result = run("match", "--year", YEAR, "--db", database, "--format", "json")
    assert [(row["system"], row["matched"]) for row in json.loads(result.stdout)] == [("LR", 2), ("CS", 2)]
    figure = births(warehouse).loc["CD"]
    assert figure["estimate"] == pytest.approx(3 * 3 / 2)
    assert "matching of births is in doubt, as there were too few cards" in figure["note"]

    revision = rows(warehouse, "select revision from rounds")
    match(warehouse, YEAR)
    assert history(warehouse)["changes"].tolist() == [2, 0]
    assert rows(warehouse, "select revision from rounds") == revision

    decisions = {"lr_card": ["L1", "L3"], "cs_card": ["C1", "C3"], "decision": ["no match", "match"]}
    import_review(warehouse, pd.DataFrame(decisions))
    match(warehouse, YEAR)
    assert pairs(warehouse) == {("L2", "C2"), ("L3", "C3")}

    with pytest.raises(MatchError, match="Batch 4 decided on the same cards"):
        undo(warehouse, 1)
    for batch in (4, 3, 2, 1):
        undo(warehouse, batch)
    assert (pairs(warehouse), k_of(warehouse)) == (set(), None)


@needs_matcher
def test_a_warning_is_noted_on_the_cd_figures_until_the_links_are_reviewed(file):
    def noted():
        return {series for series, note in births(warehouse)["note"].dropna().items() if "in doubt" in note}

    warehouse = load(file, CARDS)
    match(warehouse, YEAR)
    decisions = {"lr_card": ["L1", "L2"], "cs_card": ["C1", "C2"], "decision": "match"}
    import_review(warehouse, pd.DataFrame(decisions))
    rerun = match(warehouse, YEAR)
    assert noted() == set()
    undo(warehouse, rerun.batch)
    assert noted() == {"CD"}


@needs_matcher
def test_a_threshold_leaves_less_likely_pairs_doubtful(file):
    warehouse = load(
        file, [*both("1", "Amina", household="3"), card("L2", "Ali"), card("C2", "Ali", "1963-11-20")]
    )
    match(warehouse, YEAR, threshold=0.999)
    found = rows(warehouse, "select lr_card, status, counted from match_pairs order by 1")
    assert found == [("L1", "matched", True), ("L2", "doubtful", False)]


@needs_matcher
@pytest.mark.parametrize(
    "cards", [[card("L1", "Amina")], [card("L1", "Amina"), card("C1", "Amina", area="2")]]
)
def test_no_candidate_pairs(file, cards):
    warehouse = load(file, cards)
    result = run("match", "--year", YEAR, "--db", file)
    assert (result.exit_code, pairs(warehouse)) == (0, set())
    assert "no births to compare" in result.stdout


@needs_matcher
@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"date": None, "year": YEAR, "sex": "male"}, "share none of"), ({"count": 40}, "tabulated")],
)
def test_cards_that_cannot_be_told_apart_stay_unmatched(file, fields, cause):
    warehouse = load(file, both("1", **fields))
    result = run("match", "--year", YEAR, "--db", file)
    assert result.exit_code == 1
    assert cause in result.stderr
    assert k_of(warehouse) is None


@needs_matcher
def test_a_round_with_nothing_to_link_is_left_as_it_is(file):
    cards = [card("L1", date="1961-06-10", count=5), card("C2", date="1963-06-10", residence="absent")]
    cards += [*both("3", date="1965-06-10", match="m"), *both("4", date="1967-06-10", match="n", count=9)]
    warehouse = load(file, cards)
    before = pairs(warehouse)
    for year in (1961, 1963, 1965, 1967):
        match(warehouse, year)
    assert (pairs(warehouse), history(warehouse)["changes"].tolist()) == (before, [0] * 4)


@needs_matcher
def test_a_round_of_mostly_blank_cards_is_refused_rather_than_overestimated(file):
    blank = [each for number in range(60) for each in both(f"b{number}", date=None, year=YEAR)]
    warehouse = load(file, [*CARDS, *blank])
    with pytest.raises(MatchError, match="the cards say too little"):
        match(warehouse, YEAR)
    assert k_of(warehouse) is None


def test_an_impossible_date_is_refused_before_it_can_be_matched(tmp_path, file):
    pd.DataFrame([*CARDS, card("L9", "Salma", "1963-02-30")]).to_csv(tmp_path / "events.csv", index=False)
    result = run("load", tmp_path, "--db", file)
    assert result.exit_code == 1
    assert "1963-02-30" in result.stderr


@needs_matcher
@pytest.mark.parametrize(
    ("options", "cause"),
    [((1970,), "no round for 1970"), ((YEAR, "--threshold", "nan"), "above 0 and at most 1")],
)
def test_bad_options(doubts_file, options, cause):
    assert cause in run("match", "--db", doubts_file, "--year", *options).stderr


def test_without_the_extra_only_matching_is_refused(doubts_file, monkeypatch):
    for module in [name for name in sys.modules if name.startswith(("pgedb.linkage.", "rapidfuzz."))]:
        monkeypatch.delitem(sys.modules, module, raising=False)
    monkeypatch.setitem(sys.modules, "rapidfuzz", None)
    result = run("match", "--year", YEAR, "--db", doubts_file)
    assert result.exit_code == 1
    assert "needs the extra `match`" in result.stderr
    assert run("review", "history", "--db", doubts_file).exit_code == 0


def test_links_are_not_saved_onto_a_round_that_was_replaced_meanwhile(doubts):
    with doubts.reader() as reader:
        ledger = Ledger(reader, YEAR)
    load(doubts.location.path, CARDS[:3], replace=True)
    with pytest.raises(MatchError, match="changed meanwhile"), doubts.transaction() as connection:
        ledger.save(connection, "match", matched=True)


@needs_matcher
def test_replacing_a_round_takes_its_links_and_history_with_it(database):
    turn = [card("L7", "Habib Molla", "1963-12-28"), card("C7", "Habib Molla", "1964-01-02")]
    warehouse = load(database, [*CARDS, card("L8", "Amina Qureshi", "1963-02-01"), *turn])
    match(warehouse, YEAR)
    assert ("L7", "C7") in pairs(warehouse)
    load(database, CARDS[:5], replace=True)
    for table in ("card_links", "link_agreements", "card_duplicates", "match_batches", "match_fits"):
        assert rows(warehouse, f"select count(*) from {table}") == [(0,)]
