"""The recipes in docs/loading.md do what they say."""

import re
from collections import Counter
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.loading.reference import PAGE
from tests.loading.rounds import causes, column, write

_SECTIONS = (
    PAGE.read_text(encoding="utf-8").partition("\n## Recipes")[2].partition("\n## ")[0].split("\n### ")
)
RECIPES = {
    each.partition("\n")[0]: dict(re.findall(r"```(\w+)\n(.*?)```", each, re.S)) for each in _SECTIONS[1:]
}
RESULTS = {
    "Deleted rows": ("event_date", [date(2001, 3, 25), date(2001, 4, 2)]),
    "Ages that carry their unit": ("age_from, age_days_to", [(0, 3), (1, None), (45, None), (None, None)]),
    "Century-month dates": ("event_date", [date(2003, 1, 15), date(2003, 12, 15)]),
    "Names in several columns": ("card_identities.name", ["Amina Khatun", "Abdul Karim Mia"]),
    "Areas numbered within strata": ("area", ["N-1", "S-1"]),
}
CARDS = "event_cards join sample_areas using (area_id) left join card_identities using (card_id)"


@pytest.mark.parametrize("title", [title for title, blocks in RECIPES.items() if "toml" in blocks])
def test_a_mapping(title, warehouse, folder):
    tables = {"events": RECIPES[title]["csv"], "mapping": RECIPES[title]["toml"]}
    report = warehouse.load(write(folder, strata=None, areas=None, population=None, **tables))
    assert "not read" not in causes(report.warnings)
    columns, expected = RESULTS[title]
    assert column(warehouse, f"select {columns} from {CARDS} order by card_id") == expected


def test_a_womens_file_gives_fertility_rates(tmp_path, monkeypatch):
    random, size = np.random.default_rng(1), 400
    women = pd.DataFrame({"v001": np.arange(size) % 8, "v008": random.integers(1383, 1388, size)})
    women["v022"], women["v005"] = women["v001"] // 4, random.choice([412345, 1000000, 2345678], size)
    women["v011"] = women["v008"] - random.integers(15 * 12, 50 * 12, size)
    for order in ("01", "02"):
        women[f"b3_{order}"] = (women["v008"] - random.integers(0, 90, size)).where(random.random(size) < 0.6)
    women.to_stata(tmp_path / "women.dta", write_index=False)
    births, years = Counter(), Counter()
    for woman in women.itertuples():
        for month in range(woman.v008 - 36, woman.v008):
            group = (month - woman.v011) // 60 * 5
            years[group] += woman.v005 / 12
            births[group] += woman.v005 * [woman.b3_01, woman.b3_02].count(month)
    expected = {f"{age}-{age + 4}": 1000 * births[age] / years[age] for age in range(15, 50, 5)}

    monkeypatch.chdir(tmp_path)
    exec(RECIPES["A women's file with birth histories"]["python"], script := {})
    rates = script["rates"].query("basis == 'de facto' and sex == 'both'").set_index("age_group")
    assert rates.loc[list(expected), "estimate"].to_dict() == pytest.approx(expected)
    assert rates.loc["all", "estimate"] == pytest.approx(5 * sum(expected.values()) / 1000)
    assert rates.loc["all", "se"] > 0
