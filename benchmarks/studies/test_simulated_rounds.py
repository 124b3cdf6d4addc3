"""Estimates from simulated rounds are near their truth, or say that they are not."""

from itertools import islice

import numpy as np
import pytest

from benchmarks import damage
from pgedb import Warehouse
from pgedb.services.matching import trust
from pgedb.simulation import Scenario, regular_design, simulate
from tests.matching.villages import YEAR
from tests.support import loaded


def test_the_true_dependence_recovers_the_true_total(tmp_path):
    scenario = Scenario(
        dependence=3, lr_completeness=0.7, cs_completeness=0.6, completeness_variation=0, area_variation=0
    )
    simulation = simulate(regular_design(20, 50_000), {YEAR: scenario})
    true = simulation.truth.query("province == 'All' and indicator == 'births' and sex == 'both'")[
        "truth"
    ].iloc[0]
    found = trust(loaded(simulation.tables, tmp_path), indicator="births", dependence=3)
    found = found[found["figure"] == "births"].set_index("variant")["estimate"]
    assert found["as matched"] < 0.92 * true
    assert found["odds ratio 3"] == pytest.approx(true, rel=0.025)


def test_no_damage_moves_a_headline_figure_without_a_word(tmp_path):
    design = regular_design(10, 1200, provinces=2)
    sound = simulate(design, {damage.YEAR: Scenario(birth_rate=40, death_rate=15)}, seed=7).tables
    # Every third way keeps this quick. `python -m benchmarks.damage` tries all, on eight designs.
    damages = dict(islice(damage.damaged(sound, np.random.default_rng(7)), 0, None, 3))
    wrong = damage.wrong_figures(Warehouse(tmp_path / "warehouse.duckdb"), sound, damages)
    assert wrong["damage"].nunique() > len(damages) / 2
    assert {name.split()[0] for name in wrong["damage"]} == {"drop", "double", "lose", "scale"}
    assert wrong.loc[~wrong["told"], ["damage", "province", "series", "indicator"]].to_numpy().tolist() == []
