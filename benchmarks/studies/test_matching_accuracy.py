"""The matcher against links that it is never shown."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.matching_rounds import cd_totals, f1, noisy_rounds, pairs_of
from pgedb.services.matching import match
from pgedb.simulation import Scenario, regular_design, simulate
from tests.matching.villages import YEAR, k_of, needs_matcher, rows
from tests.support import loaded, real_data

pytestmark = needs_matcher


def test_simulated_cards_give_the_totals_of_their_true_links(tmp_path_factory):
    # `python -m benchmarks.matching_accuracy` does this on the PGE's design, at every level of noise.
    rounds = noisy_rounds(regular_design(12, 4000), [YEAR, YEAR + 1], seed=11)
    del rounds.tables["population"]
    warehouse = loaded(rounds.tables, tmp_path_factory.mktemp("matched"))
    true = loaded(rounds.with_true_links(), tmp_path_factory.mktemp("true"))
    match(warehouse, YEAR)
    assert cd_totals(warehouse, YEAR).tolist() == pytest.approx(cd_totals(true, YEAR).tolist(), rel=0.01)
    assert f1(pairs_of(warehouse, YEAR), pairs_of(true, YEAR)) > 0.98
    assert rows(warehouse, "select count(*) from matches where year <> cs_year")[0][0] > 100
    partners = "select count(*), count(distinct lr_card_id), count(distinct cs_card_id) from match_pairs"
    assert len(set(rows(warehouse, partners)[0])) == 1


def test_a_surname_shared_with_the_head_does_not_link_families(tmp_path):
    warehouse = loaded(real_data("../cases/shared_surnames"), tmp_path)
    true = set(pd.read_csv(real_data("../cases/shared_surnames_true_pairs.csv")).itertuples(index=False))
    cards = match(warehouse, 2020).summary["cards"]
    assert f1(pairs_of(warehouse, 2020), true) >= 0.99
    assert k_of(warehouse) == pytest.approx(cards.prod() / len(true), rel=0.015)


def test_it_finds_the_pairs_that_clerks_missed_and_few_others(tmp_path):
    scenario = Scenario(false_nonmatch_share=0.2, birth_rate=45, date_error_days=5)
    simulation = simulate(regular_design(12, 3000), {YEAR: scenario}, identities=True)
    warehouse = loaded(simulation.tables, tmp_path)
    clerks = pairs_of(warehouse, YEAR)
    missed = set(simulation.true_matches[["lr_card", "cs_card"]].itertuples(index=False, name=None)) - clerks
    report = match(warehouse, YEAR)
    assert clerks <= pairs_of(warehouse, YEAR)
    assert f1(pairs_of(warehouse, YEAR) - clerks, missed) > 0.95
    assert any("false_nonmatch_share" in note for note in report.notes)


def test_cards_entered_twice_are_flagged(tmp_path):
    tables = noisy_rounds(regular_design(12, 2000), [YEAR], seed=3).tables
    repeated = tables["events"].sample(30, random_state=0)
    events = pd.concat([tables["events"], repeated.assign(card=repeated["card"] + " again")])
    warehouse = loaded(tables | {"events": events}, tmp_path)
    match(warehouse, YEAR)
    flagged = rows(warehouse, "select card, other_card from likely_duplicates")
    right = np.sum([len({number.removesuffix(" again") for number in pair}) == 1 for pair in flagged])
    assert right >= 27
    assert len(flagged) - right <= 3
