"""Breakdowns and the weighted views."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from pgedb import QueryError
from tests.support import ROUNDS, copy_of, run
from tests.warehouse.small_rounds import areas, cards, people, warehouse_of

FIGURE = ["year", "province", "series", "indicator", "sex", "age_group"]
EXPECTED = sorted((ROUNDS / "detailed" / "expected").glob("by_*.csv"))


def assert_has_expected_rows(found, file):
    expected = pd.read_csv(file, dtype={"age_group": str})
    keys = [name for name in expected if name not in ("estimate", "se")]
    found = found.set_index(keys).loc[expected.set_index(keys).index, ["estimate", "se"]]
    np.testing.assert_allclose(found.to_numpy(float), expected[["estimate", "se"]], rtol=1e-9)


@pytest.fixture(scope="module")
def listed(detailed, tmp_path_factory):
    """The view `estimates_by`, after a user has added two breakdowns."""
    warehouse = copy_of(detailed, tmp_path_factory.mktemp("listed"))
    warehouse.sql("insert into breakdowns values ('education'), ('Type, cause'), ('religion')", write=True)
    return warehouse.query("select * from estimates_by")


@pytest.mark.parametrize("file", EXPECTED, ids=lambda file: file.stem)
def test_the_view_gives_the_expected_figures(listed, file):
    columns = file.stem.split("_")[1:]
    rows = listed[listed["breakdown"] == ",".join(columns)].copy()
    rows[columns] = rows["category"].str.split(",", expand=True)
    assert_has_expected_rows(rows, file)


def test_the_command_gives_them_on_postgresql_too(postgres_url):
    assert run("load", ROUNDS / "detailed" / "input", "--db", postgres_url).exit_code == 0
    for file in [*EXPECTED, ROUNDS / "detailed" / "expected" / "estimates.csv"]:
        by = [part for column in file.stem.split("_")[1:] for part in ("--by", column)]
        indicators = [
            part for name in pd.read_csv(file)["indicator"].unique() for part in ("--indicator", name)
        ]
        printed = run("estimates", *by, *indicators, "--format", "csv", "--db", postgres_url).stdout
        assert_has_expected_rows(pd.read_csv(io.StringIO(printed), dtype={"age_group": str}), file)


def test_a_figure_exists_only_where_the_columns_restrict_its_numerator(listed):
    indicators = listed.groupby("breakdown")["indicator"].agg(set)
    assert set(indicators.index) == {"type", "cause", "education", "type,cause"}
    assert "births" in indicators["education"] - indicators["cause"]
    assert "deaths" in indicators["cause"] - indicators["education"]
    rates = listed.query("indicator == 'crude_death_rate'")
    assert set(rates.loc[rates["note"].str.contains("part of the rate", na=False), "breakdown"]) == {
        "cause",
        "type,cause",
    }


def test_shares_are_of_the_last_column_by_sex_and_age(listed):
    crossed = listed.query("breakdown == 'type,cause'").assign(type=lambda rows: rows["category"].str[:5])
    deaths = crossed[crossed["indicator"].isin(["deaths", "deaths_by_age"])]
    group = ["type", "province", "series", "sex", "age_group"]
    expected = deaths.assign(share=deaths["estimate"] / deaths.groupby(group)["estimate"].transform("sum"))
    shares = crossed.query("indicator == 'share_of_deaths'").merge(expected, on=[*group, "category"])
    assert len(shares) == len(deaths) > 1000
    np.testing.assert_allclose(shares["estimate_x"], shares["share"], rtol=1e-9)
    few = shares.query("0 < sample_events_x < 20")
    assert len(few) and few["note_x"].str.contains("fewer than 20").all()


def test_a_national_share_has_the_error_of_provinces_without_the_category(tmp_path):
    design = areas("a", "b", district="hills") + areas("c", "d", province="South", district="coast")
    births = {"a": 10, "b": 20, "c": 10, "d": 30}
    events = [row for area, count in births.items() for row in cards(area, "birth", both=count)]
    warehouse = warehouse_of(tmp_path, areas=design, events=events)
    shares = warehouse.estimates(
        by="district", indicator="share_of_births", province="All", series="LR", sex="both", age_group="all"
    )
    # With two areas a stratum, the variance is the sum of the squared differences of their (x - R y) / Y.
    se = math.hypot((1 - 3 / 7) * (20 - 10), 3 / 7 * (30 - 10)) / 70
    assert sorted(shares["estimate"]) == pytest.approx([3 / 7, 4 / 7], rel=1e-9)
    assert list(shares["se"]) == pytest.approx([se, se], rel=1e-9)


def test_completeness_by_group_is_the_share_of_the_cd_events_that_a_system_listed(balanced):
    # Every area of this round is dual, and has no adjustments.
    figures = balanced.estimates(province="All").set_index(["indicator", "series", "sex", "age_group"])[
        "estimate"
    ]
    expected = figures["deaths_by_age", "LR", "female", "0"] / figures["deaths_by_age", "CD", "female", "0"]
    assert figures["death_completeness_by_group", "LR", "female", "0"] == pytest.approx(expected)


def test_chosen_age_groups_and_pooled_years(pge):
    chosen = {"indicator": "deaths_by_age", "province": "All", "series": "CD", "sex": "both"}
    wide = pge.estimates("1962-63", by="type", ages="0,5,15,60", **chosen)
    assert wide["age_group"].tolist() == ["0-4", "5-14", "15-59", "60+"] * 2
    standard = pge.estimates(**chosen)
    assert wide.query("age_group == '15-59'")["estimate"].sum() == pytest.approx(
        standard.query("15 <= age_from < 60")["estimate"].sum()
    )


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"by": "educaton"}, "Did you mean 'education'"),
        ({"by": "district"}, "records no 'district'.*cause, education, month"),
        ({"by": "type=urbn"}, "no type 'urbn'. Did you mean 'urban'"),
        ({"by": "sex"}, "given by sex already"),
        ({"ages": "15,5"}, "not a list of ages"),
    ],
)
def test_a_breakdown_that_cannot_be_had_is_refused(detailed, choices, cause):
    with pytest.raises(QueryError, match=cause):
        detailed.estimates(**choices)


def test_a_crossed_category_of_one_area_has_no_error_unless_other_areas_are_in_its_denominator(tmp_path):
    design = areas("A", "B", district="Hills") + areas("C", district="Town")
    deaths = {("A", "fever"): 5, ("B", "fever"): 9, ("C", "fever"): 4, ("C", "injury"): 3}
    events = [card for (area, cause), n in deaths.items() for card in cards(area, "death", n, cause=cause)]
    warehouse = warehouse_of(tmp_path, areas=design, events=events, population=people(*"ABC"))
    whole = {"series": "LR", "province": "All", "sex": "both", "age_group": "all"}

    def errors(*by):
        found = warehouse.estimates(by=by, indicator=["crude_death_rate", "share_of_deaths"], **whole)
        return found.set_index("indicator")["se"]

    assert errors("district=Town", "cause=fever").isna().tolist() == [True, True]
    among_districts = errors("cause=fever", "district=Town")
    assert math.isnan(among_districts["crude_death_rate"]) and among_districts["share_of_deaths"] > 0


def test_a_category_of_one_area_has_no_error_and_thousands_of_values_are_refused(tmp_path):
    design = areas("A", "B", district="Hills") + areas("C", district="Town, east")
    events = [card for n in range(1200) for card in cards("ABC"[n % 3], "death", 1, cause=f"code {n}")]
    warehouse = warehouse_of(tmp_path, areas=design, events=events, population=people(*"ABC"))
    rates = warehouse.estimates(by="district", indicator="crude_death_rate", series="CD", province="All")
    assert rates["district"].tolist() == ["Hills", "Town, east"] and rates["se"].isna().tolist() == [
        False,
        True,
    ]
    assert "only 2 areas" in rates["note"].iloc[0] and "one area" in rates["note"].iloc[1]
    with pytest.raises(QueryError, match="too many categories of cause: 1,200"):
        warehouse.estimates(by="cause")
    assert warehouse.query("select * from estimates_by").empty


card_draws = st.fixed_dictionaries(
    {
        "area": st.sampled_from("ABCD"),
        "system": st.sampled_from(["both", "LR", "CS"]),
        "sex": st.sampled_from(["male", "female", None]),
        "age": st.sampled_from(["0", "3", "40", "90", None]),
        "cause": st.sampled_from(["fever", "injury", None]),
        "count": st.integers(1, 4),
        "sample_weight": st.sampled_from([1, 0.5, 2]),
    }
)


@settings(max_examples=2, phases=[Phase.generate])
@given(st.lists(st.lists(card_draws, min_size=5, max_size=25), min_size=9, max_size=9))
def test_categories_and_weights_add_up_to_the_totals(tmp_path_factory, rounds):
    design = areas("A", "B", type="urban") + areas("C", "D", type="rural", province="South", weight=7)
    years = range(2001, 2001 + len(rounds))
    events = [
        card | {"event": "death", "year": year}
        for year, drawn in zip(years, rounds, strict=True)
        for card in drawn
    ]
    events += [
        card
        for year in years
        for code in "ABCD"
        for card in cards(code, "death", 2, year=year, cause="fever")
    ]
    population = [row for year in years for row in people(*"ABCD", ages=["2", "70", None], year=year)]
    warehouse = warehouse_of(
        tmp_path_factory.mktemp("any"), areas=design, events=events, population=population
    )
    totals = ["deaths", "deaths_by_age", "population", "population_by_age"]
    whole = warehouse.estimates(indicator=totals).set_index(FIGURE)["estimate"].sort_index()
    parts = (
        warehouse.estimates(indicator=totals[:2], by=["type", "cause"])
        .groupby(FIGURE)["estimate"]
        .sum(min_count=1)
    )
    pd.testing.assert_series_equal(parts, whole[parts.index], rtol=1e-9)
    assert len(parts) == whole.index.isin(totals[:2], level="indicator").sum()
    sums = warehouse.query("""
        select year, series, 'deaths' as indicator, sum(weight) as total,
            sum(weight_by_age) filter (age >= 85) as old
        from weighted_events group by all
        union all
        select year, 'CS', 'population', sum(weight), sum(weight_by_age) filter (age = 70)
        from weighted_population group by all
    """).dropna(subset="total")
    assert len(sums) >= 2 * len(rounds)
    for row in sums.fillna(0).itertuples():
        oldest = "85+" if row.indicator == "deaths" else "70-74"
        assert row.total == pytest.approx(whole[row.year, "All", row.series, row.indicator, "both", "all"])
        assert row.old == pytest.approx(
            whole[row.year, "All", row.series, f"{row.indicator}_by_age", "both", oldest]
        )
