"""Tables as people write them give the same answer, or a message that names the row and the cause."""

import pandas as pd
import pytest

from pgedb.services.demography import life_tables_from
from tests.demography.helpers import file_of, printed, refusal

PLAIN = "age,deaths,population / 0,1200,24000 / 1,400,90000 / 5,9000,1500000 / 70,7000,70000"


def expectancies(folder, text, *options):
    return printed("life-table", "--from", file_of(folder, text), *options)["ex"].to_numpy()


def test_columns_are_the_promised_ones(tmp_path):
    table = printed("life-table", "--from", file_of(tmp_path, PLAIN))
    assert list(table)[:10] == ["age", "width", "mx", "qx", "ax", "lx", "dx", "nLx", "Tx", "ex"]
    assert table["mx"].tolist() == pytest.approx([0.05, 400 / 90000, 0.006, 0.1])


@pytest.mark.parametrize(
    "text",
    [
        "Age group;Deaths;Population / <1;1.200;24.000 / 1-4;400;90.000 / 5-69;9.000;1.500.000"
        " / 70+;7.000;70.000",
        'AGE,nDx,nNx / 70 and over,"7,000","70,000" / 5 to 69,9000,1500000'
        " / 1–4,400,90000 / Under 1,1200,24000",
        "Table 3: deaths / age,deaths,population / years,number,persons / "
        + PLAIN[24:]
        + " / Total,17600,1684000",
        "age,death rate per 1000 / 0,50 / 1,4.44444444444 / 5,6 / 70,100",
        "age;mx / 0;0,05 / 1;0,00444444444444 / 5;0,006 / 70;0,1",
        "age,mx,lx,dx,population / 0,0.05,1,1,1 / 1,0.00444444444444,1,1,1 / 5,0.006,1,1,1 / 70,0.1,1,1,1",
        "age,deaths,population / 0,600,24000 / 1,200,90000 / 5,4500,1500000 / 70,3500,70000"
        " / Not stated,8800,",
    ],
)
def test_other_spellings_give_the_same_table(tmp_path, text):
    assert expectancies(tmp_path, text) == pytest.approx(expectancies(tmp_path, PLAIN))


def test_a_workbook_a_dataframe_and_the_commands_own_output_are_read(tmp_path):
    frame = pd.read_csv(file_of(tmp_path, PLAIN))
    frame.to_excel(tmp_path / "table.xlsx", index=False)
    table = printed("life-table", "--from", tmp_path / "table.xlsx")
    assert life_tables_from(frame.set_index("age")).life_tables["ex"].tolist() == table["ex"].tolist()
    assert expectancies(tmp_path, table.to_csv(index=False)) == pytest.approx(table["ex"])


def test_qx_at_age_0_takes_the_place_of_the_rate(tmp_path):
    file = file_of(tmp_path, "age,mx,qx / 0,,0.147 / 1,0.026, / 5,0.005, / 10,0.05,")
    for method in ("default", "paper"):
        assert printed("life-table", "--from", file, "--method", method)["lx"][1] == pytest.approx(85_300)


def test_labels_split_a_file_and_choose_among_its_tables(tmp_path):
    file = file_of(tmp_path, "province,sex,age,mx / North,M,0,0.02 / NORTH,F,0,0.0125 / South,M,0,0.025")
    figures = printed(
        "life-table", "--from", file, "--province", "north", "--summary", "--sex-ratio-at-birth", 104
    )
    assert figures.dropna(subset="estimate")["estimate"].tolist() == pytest.approx([50, 80, 65])
    assert "It has: North" in refusal("life-table", "--from", file, "--province", "East")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,mx / 0,0.1 / 1,many / 5,0.1", "row 3: mx is 'many', not a number"),
        ("age,mx / 0,0.1 / 1,-0.1 / 5,0.1", "row 3: mx is -0.1"),
        ("age,mx / 0,0.1 / 1, / 5,0.1", "row 3: the death rate is empty"),
        ("age,mx / 0,0.1 / ,0.2 / 5,0.1", "row 3: age is empty"),
        ("age,mx / 0,147 / 1,26 / 5,50", "row 2: the death rate is too high for one person. Give --per 1000"),
        ("age,mx / 0-4,0.1 / 3-9,0.1", "row 3: age 3-9 repeats or overlaps 0-4"),
        ("age,mx / 0-4,0.1 / 10+,0.1", "row 3: no row covers the ages between"),
        ("age,mx / 0,0.1 / young,0.1", "row 3: age is 'young'"),
        ("age,deaths / 0,5", "the columns 'deaths' and 'population'"),
        ("years old,mx / 0,5", "needs a column 'age'"),
        ("age,deaths,population / 0,5,0 / 1,5,100", "No population was counted"),
        ("age;deaths;population / 0;419;47.925 / 1;70;189.127", "row 2: population is 47.925, and no number"),
        ("province,age,mx / A,0,0.1 / ,1,0.1", "row 3: province is empty"),
        ("age,mx", "there are no rows"),
    ],
)
def test_bad_tables_are_refused_by_file_row_and_cause(tmp_path, text, message):
    said = refusal("life-table", "--from", file_of(tmp_path, text))
    assert "table.csv" in said
    assert message in said


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("fertility", "age,asfr / 15,111 / 20,207", "Give --per 1000"),
        ("fertility", "age,asfr,asfr_female / 15,0.1,0.2", "row 2: there are more daughters than births"),
        ("fertility", "age,births,women / 15,3,0", "row 2: women is 0"),
        ("adjust", "year,population,births,deaths / 2000,100,4,1", "two or more different years"),
        ("stable", "age,population / 0,10 / 35,5", "unless --growth-rate is given"),
        ("age-quality", "age,mx / 0,0.1", "'population' or 'deaths'"),
    ],
)
def test_each_command_says_what_its_table_lacks(tmp_path, command, text, message):
    assert message in refusal(command, "--from", file_of(tmp_path, text))


def test_options_that_would_be_ignored_are_refused(tmp_path):
    assert "--save applies to the warehouse" in refusal(
        "life-table", "--from", file_of(tmp_path, PLAIN), "--save"
    )
    assert "--per applies only with --from" in refusal("life-table", "--per", 1000)
