"""Any small round gives sound figures that agree with the textbook's formulas."""

import statistics

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.warehouse.small_rounds import Figures, areas, cards, people, warehouse_of

counts = st.integers(0, 12)
area_draws = st.tuples(counts, counts, counts, st.integers(1, 500))
strata_draws = st.lists(st.lists(area_draws, min_size=2, max_size=4), min_size=1, max_size=3)
province_draws = strata_draws.filter(lambda strata: any(area[0] for stratum in strata for area in stratum))


def capture_estimate(both, lr, cs):
    return (both + lr) * (both + cs) / both if both else (lr + 1) * (cs + 1) - 1


# Each example is a load, so shrinking a failure would take minutes.
@settings(max_examples=2, phases=[Phase.generate])
@given(st.lists(province_draws, min_size=8, max_size=8))
def test_cd_deaths_are_the_stratified_cluster_estimate(tmp_path_factory, provinces):
    design, events = [], []
    for province, strata in enumerate(provinces):
        for stratum, members in enumerate(strata):
            for place, (both, lr, cs, weight) in enumerate(members):
                code = f"{province}/{stratum}/{place}"
                design += areas(code, province=str(province), stratum=str(stratum), weight=weight)
                events += cards(code, "death", both, lr, cs)
    population = people(*(area["area"] for area in design))
    warehouse = warehouse_of(
        tmp_path_factory.mktemp("any"), areas=design, events=events, population=population
    )
    figures = Figures(warehouse)

    for province, strata in enumerate(provinces):
        totals = [[weight * capture_estimate(*found) for *found, weight in members] for members in strata]
        lr, cs, cd = (figures.one("deaths", series, province=str(province)) for series in ("LR", "CS", "CD"))
        assert cd.estimate == pytest.approx(sum(map(sum, totals)))
        assert cd.se**2 == pytest.approx(sum(len(z) * statistics.variance(z) for z in totals), abs=1e-6)
        assert cd.estimate >= max(lr.estimate, cs.estimate) - 1e-9
    bounded = figures.frame.dropna(subset="ci_low")
    assert bounded["estimate"].between(bounded["ci_low"], bounded["ci_high"]).all()
