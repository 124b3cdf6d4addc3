"""The error of Z, censuses and certainty areas, against formulas written out here and a jackknife."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from pgedb.services.derived import derived_errors
from tests.warehouse.small_rounds import Figures, areas, cards, is_null, people, warehouse_of

FEW_DUAL, BY_MEAN, ONE_DONOR, CENSUS, CERTAINTY, HALF_TAKEN = range(2001, 2007)
CAPTURES = {"A": (30, 10, 12), "B": (20, 9, 4), "C": (44, 6, 15)}


def drawn_areas():
    """Simulated: 60 areas in two strata. Every fifth has both systems, and the others the survey alone."""
    random = np.random.default_rng(1962)
    events = random.poisson(random.gamma(30, 2, 60))
    chances = random.beta(14, 6, 60)
    lists = [
        random.multinomial(n, [0.7 * p, 0.7 * (1 - p), 0.3 * p, 0.3 * (1 - p)])
        for n, p in zip(events, chances, strict=True)
    ]
    frame = pd.DataFrame(lists, columns=["both", "lr", "cs", "missed"])
    return frame.assign(
        stratum=frame.index // 30, dual=frame.index % 5 == 0, weight=random.integers(80, 120, 60)
    )


def cd_total(frame, form):
    dual, single = frame[frame["dual"]], frame[~frame["dual"]]
    listed = dual["both"] + dual["cs"]
    estimates = (dual["both"] + dual["lr"]) * listed / dual["both"]
    ratio = np.average(
        estimates / listed, weights=dual["weight"] * listed if form == "sums" else dual["kept"]
    )
    return dual["weight"] @ estimates + ratio * single["weight"] @ (single["both"] + single["cs"])


def jackknife(frame, form):
    """Each area is deleted in turn, and K and Z are computed again."""
    variance = 0
    for stratum, members in frame.groupby("stratum"):
        raised = np.where(frame["stratum"] == stratum, len(members) / (len(members) - 1), 1)
        replicate = frame.assign(weight=frame["weight"] * raised, kept=raised)
        totals = [cd_total(replicate.drop(area), form) for area in members.index]
        variance += (len(members) - 1) * np.var(totals)
    return math.sqrt(variance)


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    """One round for each design."""
    design, events = [], []
    for area in drawn_areas().itertuples():
        systems = "LR+CS" if area.dual else "CS"
        design += areas(str(area.Index), stratum=str(area.stratum), systems=systems, weight=area.weight)
        found = (area.both, area.lr, area.cs) if area.dual else (0, 0, area.both + area.cs)
        events += [
            card
            for year in (FEW_DUAL, BY_MEAN)
            for event in ("birth", "death")
            for card in cards(str(area.Index), event, *found, year=year)
        ]
    rounds = [
        {"year": FEW_DUAL, "single_system_ratio": "sums"},
        {"year": BY_MEAN, "single_system_ratio": "mean"},
    ]
    warehouse = warehouse_of(tmp_path_factory.mktemp("designs"), areas=design, events=events, rounds=rounds)

    def add_round(year, design, strata, found=CAPTURES):
        events = [card for code, counts in found.items() for card in cards(code, "birth", *counts, year=year)]
        tables = {
            "areas": design,
            "strata": strata,
            "events": events,
            "population": people(*found, year=year),
        }
        warehouse.load({name: pd.DataFrame(rows) for name, rows in tables.items()})

    def strata(*clusters):
        return [
            {"province": "North", "stratum": str(n), "population": 6000, "clusters": size}
            for n, size in enumerate(clusters, 1)
        ]

    def sized(code, population, **columns):
        return areas(code, weight=None, population=population, **columns)

    add_round(
        ONE_DONOR,
        areas("A") + areas("B", "C", systems="CS"),
        strata(None),
        CAPTURES | {"B": (0, 0, 9), "C": (0, 0, 7)},
    )
    add_round(CENSUS, sized("A", 500) + sized("B", 1000) + sized("C", 1500), strata(3))
    add_round(CERTAINTY, areas("A", "B") + areas("C", stratum="2", weight=1), strata(None, 1))
    add_round(HALF_TAKEN, areas(*"ABC"), strata(6))
    return warehouse


@pytest.fixture(scope="module")
def figures(warehouse):
    return Figures(warehouse)


def capture(code):
    """K and its variance."""
    both, lr, cs = CAPTURES[code]
    return (both + lr) * (both + cs) / both, (both + lr) * (both + cs) * lr * cs / both**3


@pytest.mark.parametrize(("year", "form"), [(FEW_DUAL, "sums"), (BY_MEAN, "mean")])
def test_the_error_of_z_agrees_with_a_jackknife(figures, year, form):
    frame, births = drawn_areas().assign(kept=1), figures.one("births", year=year)
    assert births.estimate == pytest.approx(cd_total(frame, form))
    assert births.se == pytest.approx(jackknife(frame, form), rel=0.03)
    # The 12 donors, and not the 58 degrees of freedom of the design, now limit the interval.
    assert 11 <= births.df < figures.one("births", "CS", year=year).df == 58


def test_pooled_years_and_explanations_have_the_error_of_z_too(warehouse, figures):
    one, other = (figures.one("births", year=year).se for year in (FEW_DUAL, BY_MEAN))
    pooled = warehouse.estimates((FEW_DUAL, BY_MEAN), indicator="births", series="CD", province="All")
    # The two rounds have the same cards, so their errors add almost in full.
    assert pooled["se"].item() == pytest.approx(one + other, rel=0.01)
    for year in (FEW_DUAL, HALF_TAKEN):
        deviations = warehouse.explain(year, indicator="births").areas["deviation"]
        assert math.hypot(*deviations) == pytest.approx(figures.one("births", year=year).se, rel=1e-9)


def test_a_figure_that_hardly_enters_a_derived_quantity_adds_no_degrees_of_freedom(warehouse, figures):
    births = figures.one("births", year=FEW_DUAL)
    place = {"first_year": FEW_DUAL, "last_year": FEW_DUAL, "province": "All", "name": "nearly births"}
    labels = {"series": "CD", "basis": "de facto", "sex": "both", "age_group": "all"}
    quantities = pd.DataFrame([place | {"estimate": births.estimate, "interval_scale": "log"}])
    derivatives = pd.DataFrame(place | labels | {"indicator": ["births", "deaths"], "derivative": [1, 1e-9]})
    with warehouse.reader() as reader:
        [found] = derived_errors(reader, quantities, derivatives).itertuples()
    assert (found.se, found.df) == pytest.approx((births.se, births.df))


def test_covariances_and_squared_deviations_give_every_figure_the_same_variance(warehouse):
    both = warehouse.query("""
        select se, sqrt(sum(variance)) as from_deviations
        from estimates join domain_variances using (year, province, series, basis, indicator, sex, age_group)
        where se is not null
        group by year, province, series, basis, indicator, sex, age_group, se
    """)
    assert (both["se"] > 0).sum() > 100
    assert both["se"].tolist() == pytest.approx(both["from_deviations"].tolist(), rel=1e-9, abs=1e-9)


def test_one_donor_adds_nothing_and_says_so(figures):
    births, ratio = figures.one("births", year=ONE_DONOR), capture("A")[0] / 42
    assert births.se == pytest.approx(10 * math.sqrt(3) * np.std([42 * ratio, 9 * ratio, 7 * ratio], ddof=1))
    assert "one dual area" in births.note


def test_a_census_has_equal_factors_and_capture_error_alone(figures):
    births, factor = figures.one("births", year=CENSUS), 6000 / 3000
    assert births.estimate == pytest.approx(factor * sum(capture(code)[0] for code in "ABC"))
    assert births.se == pytest.approx(factor * math.sqrt(sum(capture(code)[1] for code in "ABC")))
    listed = figures.one("births", "LR", year=CENSUS)
    assert listed.se == 0 and "Every area was taken" in listed.note


def test_a_certainty_area_adds_only_its_capture_error(figures):
    sampled = 10 * (capture("A")[0] - capture("B")[0])
    assert figures.one("births", year=CERTAINTY).se == pytest.approx(math.sqrt(sampled**2 + capture("C")[1]))
    listed = figures.one("births", "LR", year=CERTAINTY)
    assert (listed.se, listed.df) == pytest.approx((10 * (40 - 29), 1)) and not is_null(listed.ci_low)


def test_capture_error_does_not_shrink_with_the_share_taken(figures):
    estimates, variances = zip(*map(capture, "ABC"), strict=True)
    expected = 0.5 * 3 * np.var(estimates, ddof=1) + 0.5 * sum(variances)
    assert figures.one("births", year=HALF_TAKEN).se == pytest.approx(10 * math.sqrt(expected))


def test_areas_that_hardly_differ_lose_no_digits(tmp_path):
    """Sizes differ severalfold, and rates by parts in a million. The answer is worked in exact fractions."""
    births = {"A": 1_000_001, "B": 2_999_998, "C": 7_000_005}
    sizes = {"A": 700_000, "B": 2_100_000, "C": 4_900_000}
    counted = [row for code, each in sizes.items() for row in people(code, each=each)]
    events = [card for code, count in births.items() for card in cards(code, "birth", cs=count)]
    figures = Figures(
        warehouse_of(tmp_path, areas=areas(*births, systems="CS"), events=events, population=counted)
    )
    rows = len(counted) // 3
    population = rows * sum(sizes.values())
    rate = Fraction(sum(births.values()), population)
    squares = sum((births[code] - rate * rows * sizes[code]) ** 2 for code in births)
    expected = 1000 * math.sqrt(squares * 3 / 2) / population
    assert figures.one("crude_birth_rate", "CS").se == pytest.approx(expected, rel=1e-9, abs=0)
    assert figures.one("under_15_share", "CS").se == 0


def test_capture_by_kind_adds_the_chance_in_which_events_were_missed(tmp_path):
    """A census of one area, with 52 cards of which 13 are infants', with the setting and without."""
    events = [
        card
        for year in (2020, 2021)
        for card in cards("A", "death", 8, 2, 3, year=year, age="0")
        + cards("A", "death", 22, 8, 9, year=year)
    ]
    warehouse = warehouse_of(
        tmp_path,
        areas=areas("A", weight=1),
        strata=[{"province": "North", "stratum": "1", "clusters": 1}],
        events=events,
        rounds=[{"year": 2020, "capture_by_kind": "no"}, {"year": 2021, "capture_by_kind": "yes"}],
    )
    figures, (total, variance), share = Figures(warehouse), capture("A"), 13 / 52
    plain, by_kind = (figures.one("deaths_by_age", year=year, age_group="0") for year in (2020, 2021))
    assert plain.se == pytest.approx(share * math.sqrt(variance)) and "capture_by_kind" in plain.note
    # The missed events' share of infants is binomial, and so is that of the cards which estimates it.
    missed = total - 52
    added = share * (1 - share) * (missed + missed**2 / 52)
    assert by_kind.se == pytest.approx(math.sqrt(share**2 * variance + added))
    assert "capture_by_kind" not in str(by_kind.note) + str(figures.one("deaths", year=2020).note)
    assert figures.one("deaths", year=2021).se == pytest.approx(math.sqrt(variance))
