"""`pgedb reproduce` passes, and stops passing when a formula or a printed input is disturbed."""

import pytest

from pgedb import published
from pgedb.db import views
from pgedb.methods import denominators, fertility, life_table, stable
from pgedb.reproduce import PAPERS, reproduce, summarize
from pgedb.reproduce.comparison import KINDS
from tests.demography.helpers import printed
from tests.support import PROJECT, run


@pytest.fixture(scope="module")
def cells():
    return reproduce()


def test_every_cell_agrees_or_is_explained(cells):
    assert set(cells["paper"]) == set(PAPERS)
    assert cells.query("status == 'differs'").empty
    assert cells.query("status != 'agrees'")["reason"].notna().all()
    agreeing = cells.query("status == 'agrees'")
    assert ((agreeing["printed"] - agreeing["computed"]).abs() <= agreeing["tolerance"] * 1.000001).all()


@pytest.mark.parametrize(
    ("paper", "title", "compared", "agree", "errata"),
    [
        ("yusuf", "Table [235],", 84, 84, 0),
        ("yusuf", "Tables 8-10", 392, 388, 4),
        ("afzal", "Table 1, crude", 60, 59, 1),
        ("khan-bean", "Table A-1", 35, 35, 0),
        ("robinson", "Table A-1, interpolation", 17, 17, 0),
    ],
)
def test_counts(cells, paper, title, compared, agree, errata):
    counts = summarize(cells)
    chosen = counts[(counts["paper"] == paper) & counts["table"].str.match(title)]
    assert chosen[["compared", "agree", "errata"]].sum().tolist() == [compared, agree, errata]


def test_life_expectancies_at_birth(cells):
    at_birth = cells[cells["cell"].str.fullmatch("ex, .*, 0")]
    assert len(at_birth) == 18 + 17
    appendix = at_birth[at_birth["table"].str.startswith("Appendix")]
    assert (appendix["printed"] - appendix["computed"]).abs().max() < 0.03


def test_only_cells_that_run_a_method_are_counted_as_such(cells):
    counts = summarize(cells).set_index("table")
    assert (counts[list(KINDS)].sum(axis="columns") == counts["agree"]).all()
    assert counts.loc["Tables 8-10, SE = estimate x CV", ["method", "arithmetic"]].tolist() == [0, 388]
    assert counts.loc["Table A-1, from regenerated West tables", ["method", "fitted"]].tolist() == [0, 7]
    # The radix, the q0 that was given, and the open group's qx of 1, in 17 tables.
    assert counts.loc["Appendix, life tables", "identity"] == 3 * 17


def test_what_misses_is_reported_as_missing(cells):
    missing = cells.query("status == 'misses'")
    assert missing["cell"].str.startswith("defacto").sum() == 11
    assert missing["cell"].str.endswith("early over late").sum() == 6
    assert ((missing["printed"] / missing["computed"] - 1).abs() > 0.01).all()


def test_the_manual_and_the_readme_have_todays_counts(cells):
    counts = summarize(cells)
    total = counts.sum(numeric_only=True)
    readme, manual = (
        (PROJECT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/reproduction.md")
    )
    for name in ("compared", *KINDS, "errata", "miss"):
        assert f" {total[name]:,} " in readme and f" {total[name]:,} " in manual
    for _, row in counts.iterrows():
        numbers = [f"{row[name]:,}" for name in (*KINDS, "errata", "miss", "rough", "not_recomputable")]
        assert f"| {row['table']} | {' | '.join(numbers)} |" in manual


def test_command_lists_errata_and_keeps_rough_cells_apart():
    result = run("reproduce", "--paper", "afzal", "--paper", "khan-bean")
    assert result.exit_code == 0
    assert "43,449" in result.stdout
    assert "roughly" in result.stdout
    (later,) = (
        printed("reproduce", "--paper", "khan-bean", "--summary")
        .query("table.str.startswith('Later')")
        .itertuples()
    )
    assert (later.compared, later.agree, later.rough) == (0, 0, 8)


def assert_fails(paper):
    result = run("reproduce", "--paper", paper)
    assert result.exit_code == 1
    assert "DIFFERS" in result.stdout
    assert "not listed errata" in result.stderr


@pytest.mark.parametrize(
    ("paper", "module", "name", "disturbed"),
    [
        ("aslam", life_table, "PAPER_CHILD_WIDTH", lambda width: 4),
        ("aslam", life_table, "REED_MERRELL", lambda constant: 0.0081),
        ("afzal", denominators, "as_printed", lambda rounding: lambda rate: rate),
        ("khan-bean", fertility, "mean_age", lambda mean: lambda *given: mean(*given) + 0.001),
        ("robinson", stable, "interpolate", lambda between: lambda *given: between(*given) * 1.001),
        ("robinson", stable, "RADIX", lambda radix: radix * 1.001),
    ],
)
def test_a_disturbed_formula_fails(monkeypatch, paper, module, name, disturbed):
    monkeypatch.setattr(module, name, disturbed(getattr(module, name)))
    assert_fails(paper)


def test_disturbed_sql_fails(monkeypatch):
    definition = views.view_definitions()["raising_factors"]
    disturbed = definition.replace("else stratum_areas * area_pop", "else all_stratum_areas * area_pop")
    assert disturbed != definition
    monkeypatch.setitem(views.view_definitions(), "raising_factors", disturbed)
    monkeypatch.setattr("pgedb.db.schema.views_digest", lambda: "disturbed")
    assert_fails("yusuf")


@pytest.mark.parametrize(
    ("paper", "table", "where", "column", "change"),
    [
        ("yusuf", "areas", "area == '111'", "population", 10),
        ("afzal", "totals_1962_1965", "value == 1540000", "value", 10_000),
        (
            "aslam",
            "death_rates_1962",
            "series == 'LR' and age_group == '40-44' and per_1000 == 12",
            "per_1000",
            1,
        ),
        ("khan-bean", "fertility_1963", "net_maternity == 0.64683", "net_maternity", 0.0001),
        ("robinson", "age_distribution", "percent == 19.1", "percent", 0.3),
        # A listed erratum excuses its own misprint, and no other.
        ("aslam", "life_tables_1962", "lx == 389388", "lx", 1000),
    ],
)
def test_a_disturbed_input_fails(monkeypatch, paper, table, where, column, change):
    read, disturbed = published.table, published.table(table)
    (row,) = disturbed.query(where).index
    disturbed.loc[row, column] += change
    monkeypatch.setattr(published, "table", lambda name: disturbed if name == table else read(name))
    assert_fails(paper)
