"""The key that each step declares is unique, on rounds that between them fill every step."""

import re

import pandas as pd

from pgedb.db.views import all_steps
from tests.support import ROUNDS, copy_of
from tests.warehouse.small_rounds import areas
from tests.warehouse.step_keys import repeated_keys


def test_every_declared_key_is_unique_on_real_rounds(pge, upgraded, tmp_path):
    varied = copy_of(pge, tmp_path)
    varied.load(ROUNDS / "detailed" / "input")
    with varied.transaction() as connection:
        connection.exec_driver_sql("insert into breakdowns values ('education')")
    for analysis in (varied.life_tables, varied.mortality):
        analysis(2020, province="All", series="CD", sex="both", save=True)
    three_lists = [
        {"year": 1999, "area": area, "event": "death", "system": system, "count": 5}
        for area in "AB"
        for system in ("LR", "CS", "LR+CS", "LR+cemetery")
    ]
    strata = [{"province": "North", "stratum": "1", "clusters": 6}]
    tables = {"events": three_lists, "areas": areas("A", "B"), "strata": strata}
    mapping = {"other_lists": ["cemetery"]}
    varied.load({name: pd.DataFrame(rows) for name, rows in tables.items()}, mapping=mapping)

    never_filled = set(all_steps())
    for warehouse in (varied, upgraded):
        # The released warehouse is here for the steps on reviews and results, which the other leaves empty.
        wanted = [
            step for name, step in all_steps().items() if warehouse is not upgraded or name in never_filled
        ]
        steps = dict.fromkeys(each for step in wanted for each in step.chain())
        repeated, filled = repeated_keys(warehouse, steps)
        assert repeated == []
        never_filled -= filled
    # A key is tested only on rows. Sound rounds have no findings, and derived steps need their argument.
    excused = "finding|_tests|_notes|derived|duplicates"
    assert [name for name in never_filled if not re.search(excused, name)] == []
