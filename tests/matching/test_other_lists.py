"""A round with more than two lists."""

import io
from itertools import product

import numpy as np
import pandas as pd
import pytest

from pgedb.errors import QueryError
from tests.matching.villages import YEAR, both, card, load, needs_matcher, rows
from tests.support import run

MAPPING = {"other_lists": ["cemetery", "hospital"]}
OVERLAPS = "select lists, events from list_overlaps"


def on_list(system, number, *values, **fields):
    return card(number, *values, **fields) | {"system": system}


def tabulated(area, odds_ratio, register, survey):
    """The expected deaths, if the cemetery has one in four whatever the systems do."""
    for lr, cs, cemetery in product((0, 1), repeat=3):
        if system := "+".join(["LR"] * lr + ["CS"] * cs + ["cemetery"] * cemetery):
            count = 10 * register**lr * survey**cs * odds_ratio ** (lr * cs) * (1 if cemetery else 3)
            yield {"year": YEAR, "area": area, "event": "death", "system": system, "count": count}


def test_a_third_list_recovers_the_odds_ratio_and_the_total(database):
    births = [
        {"year": YEAR, "area": "1", "event": "birth", "system": s, "count": 9} for s in ("both", "LR", "CS")
    ]
    warehouse = load(database, [*tabulated("1", 3, 1, 1), *tabulated("2", 3, 4, 2), *births], mapping=MAPPING)
    true_deaths = 40 * (1 + 1 + 1 + 3) + 40 * (1 + 4 + 2 + 24)

    found = (
        warehouse.trust(YEAR, dependence=3).query("topic == 'third list'").set_index(["figure", "variant"])
    )
    implied = found.loc["odds_ratio_deaths", "implied"]
    assert implied["ci_low"] < 3 < implied["ci_high"] and implied["estimate"] == pytest.approx(3)
    middle, low, high = found.loc["deaths"]["estimate"]
    assert low < middle < high and middle == pytest.approx(true_deaths)
    assert "births" not in found.index

    printed = run("lists", "--year", YEAR, "--db", database, "--format", "csv")
    models = pd.read_csv(io.StringIO(printed.stdout))
    assert models[["event", "model"]].iloc[0].tolist() == ["death", "LR*CS + cemetery"]
    assert models["estimate"][0] == pytest.approx(true_deaths)
    assert "The range across" in printed.stderr


def test_lists_that_were_never_linked_give_no_estimate(file):
    warehouse = load(file, [*both("1", match="m"), on_list("cemetery", "X1")], mapping=MAPPING)
    with pytest.raises(QueryError, match="No birth of the list cemetery is linked to another"):
        warehouse.lists(YEAR)
    warehouse.import_review(pd.DataFrame([{"card": "X1", "decision": "matches card C1"}]))
    assert rows(warehouse, OVERLAPS) == [("LR+CS+cemetery", 1)]
    with pytest.raises(QueryError, match="have not been matched"):
        warehouse.lists(YEAR)


def test_a_round_without_a_third_list_says_so(balanced):
    with pytest.raises(QueryError, match="no cards of a third list"):
        balanced.lists(balanced.rounds()["year"][0])


def four_lists():
    """Cards of 300 deaths, each list finding its own half, and the number on each combination of lists."""
    from benchmarks.matching_lists import Case, simulated_lists

    reports = simulated_lists(Case("North Indian", pairs=300, overlap=1), seed=2)[0].sort_values("card_id")
    reports = reports.rename(columns={"event_date": "date", "age_from": "age"}).drop(columns="card_id")
    names = np.array(["LR", "CS", *MAPPING["other_lists"]])
    found = np.random.default_rng(2).random((300, len(names))) < 0.5
    lists = [reports[place % 2 :: 2][found[:, place]].assign(system=name) for place, name in enumerate(names)]
    cards = pd.concat(lists, ignore_index=True).reset_index(names="card").assign(area="1", event="death")
    return cards, pd.Series(["+".join(names[row]) for row in found if row.any()]).value_counts()


@needs_matcher
def test_the_matcher_links_other_lists_and_they_change_no_figure(file, tmp_path):
    cards, true_overlaps = four_lists()
    warehouse = load(file, cards, mapping=MAPPING)
    without = load(tmp_path / "two.duckdb", cards[cards["system"].isin(["LR", "CS"])])
    notes = warehouse.match(2020).notes
    without.match(2020)
    assert sum("are now linked" in note for note in notes) == 2
    assert dict(rows(warehouse, OVERLAPS)) == pytest.approx(true_overlaps.to_dict(), abs=1)
    for query in (
        "select lr_card, cs_card, probability from matches order by all",
        "select series, indicator, sex, age_group, estimate from estimates order by all",
    ):
        pd.testing.assert_frame_equal(warehouse.query(query), without.query(query), rtol=1e-12)


@needs_matcher
def test_a_run_keeps_what_clerks_decided_about_another_list(database):
    cards = [
        *both("1", "Amina Qureshi", "1963-02-01"),
        on_list("cemetery", "X1", "Amina Qureshi", "1963-02-01"),
        card("C2", "Bashir Malik", "1963-08-15"),
        on_list("cemetery", "X2", "Bashir Malik", "1963-08-15"),
        card("L3", "Karim Mondal", "1963-11-01", match="m"),
        on_list("cemetery", "X3", "Nasreen Shah", "1963-04-20", match="m"),
        on_list("cemetery", "X4", "Karim Mondal", "1963-11-01"),
        on_list("hospital", "H4", None, None, year=YEAR),
    ]
    warehouse = load(database, cards, mapping=MAPPING)
    linked = "select card, other_card, source from list_pairs where counted order by card"
    notes = warehouse.match(YEAR).notes
    assert any("list hospital were not linked: the two lists share none" in note for note in notes)
    expected = [("X1", "L1", "automatic"), ("X2", "C2", "automatic"), ("X3", "L3", "loaded")]
    assert rows(warehouse, linked) == expected

    # Parted from one card of an event, it is not linked to the other.
    parted = {"system": "cemetery", "card": "X1", "other_system": "CS", "other_card": "C1"}
    warehouse.import_review(pd.DataFrame([parted | {"decision": "no match"}]))
    warehouse.match(YEAR)
    assert rows(warehouse, linked) == expected[1:]
