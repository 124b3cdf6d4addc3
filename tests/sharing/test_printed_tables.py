"""The workbook of the round `detailed`: its breakdowns, and its tables for publication."""

import pandas as pd
import pytest

from tests.sharing.test_export import tables_of
from tests.support import ROUNDS

EXPECTED = ROUNDS / "detailed" / "expected"


@pytest.fixture(scope="module")
def sheets(tmp_path_factory, detailed):
    return tables_of(detailed.export(tmp_path_factory.mktemp("printed") / "results.xlsx").path)


def printed(sheet, heading):
    """A column's estimate, marks and limits by province and category, and the text of each footnote."""
    lines = sheet.set_axis(range(sheet.shape[1]), axis="columns")
    first = lines.columns[lines.eq(heading).any()][0]
    body = lines[lines[1].notna()].iloc[1:]
    figures = body.loc[:, first : first + 3].set_axis(
        ["estimate", "marks", "ci_low", "ci_high"], axis="columns"
    )
    return figures.set_index([body[0].ffill(), body[1]]), list(lines.loc[body.index[-1] + 1 :, 0].dropna())


@pytest.mark.parametrize(("file", "column"), [("estimates", ""), ("by_type", "type"), ("by_cause", "cause")])
def test_the_data_are_the_known_answers(sheets, file, column):
    expected = pd.read_csv(EXPECTED / f"{file}.csv").rename(columns={column: "category"})
    rows = sheets["estimates_by"].query("breakdown == @column") if column else sheets["estimates"]
    found = expected.merge(
        rows, on=[key for key in expected if key not in ("estimate", "se")], validate="1:1"
    )
    assert len(found) == len(expected)
    for value in ("estimate", "se"):
        assert found[f"{value}_y"].tolist() == pytest.approx(found[f"{value}_x"].tolist(), rel=1e-9)


def test_a_table_has_a_title_and_each_estimate_by_province_and_residence(sheets):
    sheet = sheets["Table 1. Vital rates"]
    assert sheet.columns[0] == "Table 1. Vital rates by province and residence, 2020"
    figures, footnotes = printed(sheet, "Crude death rate")
    provinces = ["All provinces", "North", "South"]
    assert list(figures.index) == [(each, kind) for each in provinces for kind in ("Total", "Rural", "Urban")]
    rows = pd.concat([sheets["estimates"].assign(category="total"), sheets["estimates_by"]])
    rows = rows.query("indicator == 'crude_death_rate' and series == 'CD' and sex == 'both'")
    rows = rows.set_index([rows["province"].replace("All", provinces[0]), rows["category"].str.capitalize()])
    for column in ("estimate", "ci_low", "ci_high"):
        assert figures[column].tolist() == rows.loc[figures.index, column].tolist()
    assert "Crude death rate. Deaths over population." in footnotes
    assert footnotes[-1].startswith("Source. Dual system")


def test_under_five_mortality_by_residence_is_that_of_the_command(sheets, detailed):
    figures, _ = printed(sheets["Table 3. Child mortality"], "Under-five mortality rate")
    expected = detailed.mortality(province="North", series="CD", sex="both", by="type").figures
    expected = expected.query("indicator == 'under_five_mortality_rate' and type == 'urban'")
    columns = ["estimate", "ci_low", "ci_high"]
    assert figures.loc[("North", "Urban"), columns].tolist() == pytest.approx(list(expected[columns].iloc[0]))


def test_a_footnote_marks_the_figures_that_it_is_about(sheets):
    figures, footnotes = printed(sheets["Table 4. Mortality around birth"], "Maternal mortality ratio")
    (mark,) = (note[0] for note in footnotes if "fewer than 20" in note)
    rows = sheets["estimates_by"].query("indicator == 'maternal_mortality_ratio' and series == 'CD'")
    few = {
        (row.province, row.category)
        for row in rows.query("breakdown == 'type' and sample_events < 20").itertuples()
    }
    marked = figures.index[figures["marks"].str.contains(mark, na=False)]
    assert {(province.split()[0], kind.lower()) for province, kind in marked} == few != set()


def test_causes_are_ranked_and_their_shares_add_up(sheets):
    figures, _ = printed(sheets["Table 8. Causes of death"], "Share of deaths")
    total, *shares = figures.loc["South", "estimate"]
    assert shares == sorted(shares, reverse=True)
    assert sum(shares) == pytest.approx(total)
