"""Tables laid out as the HMD, the UN and the WHO publish them, with made-up numbers."""

import gzip

import numpy as np
import pandas as pd
import pytest

from pgedb import PgedbError
from pgedb.services.demography import (
    age_quality_from,
    fertility_from,
    life_tables_from,
    stable_estimates_from,
)
from tests.demography.helpers import file_of, printed, refusal
from tests.support import real_data

AGES = [0, 1, *range(5, 115, 5)]
GROUPS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "110+"]
LEVELS = {"Female": 0.8, "Male": 1.2, "Total": 1.0}
YEARS = {2018: 1.1, 2019: 1.0}


def rates(sex, year=2019, level=1.0):
    shape = [0.03, 0.002, *(min(0.0004 + 0.00005 * np.exp(0.09 * age), 0.77) for age in AGES[2:])]
    return [round(rate * LEVELS[sex] * YEARS[year] * level, 6) for rate in shape]


def life_table(sex, **options):
    frame = pd.DataFrame({"age": AGES, "mx": rates(sex, **options)})
    return life_tables_from(frame, sex={"Total": "both"}.get(sex, sex.lower())).life_tables


EXPECTED = life_table("Male")
COLUMNS = ["mx", "qx", "ax", "lx", "dx", "nLx", "Tx", "ex"]


def hmd(title, headings, rows):
    lines = ("".join(f"{cell:>22}" for cell in row) for row in (["Year", "Age", *headings], *rows))
    return (
        f"Exland, {title}\tLast modified: 01 Jan 2024;  Methods Protocol: v6 (2017)\n\n"
        + "\n".join(lines)
        + "\n"
    )


def hmd_rates():
    rows = [
        (year, *row)
        for year in YEARS
        for row in zip(GROUPS, *(rates(sex, year) for sex in LEVELS), strict=True)
    ]
    return hmd("Death rates (period 5x1), ", LEVELS, rows)


def hmd_life_table():
    rows = [
        (year, group, *row)
        for year in YEARS
        for group, row in zip(GROUPS, life_table("Male", year=year)[COLUMNS].to_numpy(), strict=True)
    ]
    return hmd("Life tables (period 5x1), Males", [name.replace("nLx", "Lx") for name in COLUMNS], rows)


WPP = "SortOrder,LocID,Notes,ISO3_code,LocTypeName,Location,VarID,Variant,Time,MidPeriod,"
SPANS = [*np.diff(AGES), -1]


def wpp(headings, cells, times=YEARS):
    """`cells(year, level)` gives the rows of one place and year."""
    places = {'2,9,,OTH,Country/Area,"Other, Republic of"': 2.0, "1,7,,EXL,Country/Area,Exland": 1.0}
    lines = [
        f"{place},2,Medium,{time},{year}.5,{','.join(map(str, row))}"
        for place, level in places.items()
        for year, time in zip(YEARS, times, strict=True)
        for row in cells(year, level)
    ]
    return "\n".join([WPP + headings, *lines]) + "\n"


def wpp_life_tables(times=YEARS):
    def cells(year, level):
        for code, sex in enumerate(LEVELS):
            for row in zip(GROUPS, AGES, SPANS, rates(sex, year, level), strict=True):
                yield code, sex, *row, 1, 1

    return wpp("SexID,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,mx,lx,Lx", cells, times)


WHO_AGES = ["&lt;1 year", *(f" {group}  years" for group in GROUPS[1:])]
WHO_CODES = ["AGELT1", *(f"AGE{group}".replace("+", "PLUS") for group in GROUPS[1:])]
WHO_SEXES = {"Total": ("Both sexes", "BTSX"), "Male": ("Male", "MLE"), "Female": ("Female", "FMLE")}
WHO_MEASURES = {
    "nMx - age-specific death rate between ages x and x+n": (29, None),
    "lx - number of people left alive at age x": (31, 7),
    "ndx - number of people dying between ages x and x+n": (32, 5),
    "nLx - person-years lived between ages x and x+n": (33, 9),
}


def who_crossed():
    columns = [(year, sex) for year in (2019, 2018) for sex in WHO_SEXES]
    rows = [
        ["", "", *(year for year, _ in columns)],
        ["Indicator", "Age Group", *(WHO_SEXES[sex][0] for _, sex in columns)],
    ]
    for measure, (_, value) in WHO_MEASURES.items():
        rows += [
            [measure, age, *(value or rates(sex, year)[at] for year, sex in columns)]
            for at, age in enumerate(WHO_AGES)
        ]
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows)


def who_long(headings, line):
    lines = [
        line.format(code=code, measure=measure, year=year, sex=WHO_SEXES[sex], age=age, value=value or rate)
        for measure, (code, value) in WHO_MEASURES.items()
        for year in YEARS
        for sex in LEVELS
        for *age, rate in zip(WHO_AGES, WHO_CODES, rates(sex, year), strict=True)
    ]
    return "\n".join([headings, *reversed(lines)])


LAYOUTS = {
    "HMD rates": hmd_rates,
    "HMD life table": hmd_life_table,
    "WPP": wpp_life_tables,
    "WPP periods": lambda: wpp_life_tables(["2014-2019", "2019-2024"]),
    "WHO crossed": who_crossed,
    "WHO long": lambda: who_long(
        "IndicatorCode,Indicator,Location type,Location,Period,Dim1 type,Dim1,Dim2 type,Dim2,"
        "FactValueNumeric,Value",
        "LIFE_00000000{code},{measure},Country,Exland,{year},Sex,{sex[0]},Age Group,{age[0]},{value},0.1",
    ),
    "WHO in capitals": lambda: LAYOUTS["WHO long"]().replace("FactValueNumeric", "FACTVALUENUMERIC"),
    "WHO codes": lambda: who_long(
        "IndicatorCode,SpatialDim,TimeDim,Dim1,Dim2,NumericValue",
        "LIFE_00000000{code},EXLAND,{year},SEX_{sex[1]},AGEGROUP_{age[1]},{value}",
    ),
}


def saved(folder, text, name="table.txt"):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_published_layout_gives_the_table_of_its_rates(layout, tmp_path):
    file = saved(tmp_path, LAYOUTS[layout]())
    place = None if layout == "WHO crossed" else "exland"
    table = life_tables_from(file, years=2019, sex="male", province=place).life_tables
    assert table["ex"].tolist() == pytest.approx(EXPECTED["ex"].tolist(), rel=1e-9)
    assert table["note"].isna().all()
    with pytest.raises(PgedbError, match=r"It holds 2 years \(.*2019.*\)\. Pick one with --year"):
        life_tables_from(file, province=place)


def test_the_command_picks_from_a_download_as_it_comes(tmp_path):
    (file := tmp_path / "WPP.csv.gz").write_bytes(gzip.compress(wpp_life_tables().encode()))
    table = printed("life-table", "--from", file, "--year", 2019, "--place", "Exland", "--sex", "male")
    assert table["ex"].tolist() == pytest.approx(EXPECTED["ex"].tolist())
    assert "2 places (Other, Republic of, Exland). Pick one" in refusal(
        "life-table", "--from", file, "--year", 2019
    )
    assert "It has: 2018, 2019" in refusal("life-table", "--from", file, "--year", 1950, "--place", "Exland")
    assert "It has: Other, Republic of." in refusal(
        "life-table", "--from", file, "--year", 2019, "--place", "other"
    )


@pytest.mark.parametrize("title", ["Exland, Death rates 5x1", "Our own title"])
def test_a_column_for_each_sex_and_their_total_under_any_title(title, tmp_path):
    file = saved(tmp_path, title + "\n" + hmd_rates().partition("\n")[2])
    table = life_tables_from(file, years=2019, sex="both").life_tables
    assert table["ex"].tolist() == pytest.approx(life_table("Total")["ex"].tolist())


def test_missing_rates_at_extreme_ages_close_the_table(tmp_path):
    rows = [[2019, group, rate, rate, rate] for group, rate in zip(GROUPS, rates("Male"), strict=True)]
    rows[-2][3], rows[-1][3] = "0.000000", "."
    tables = life_tables_from(saved(tmp_path, hmd("Death rates (period 5x1), ", LEVELS, rows))).life_tables
    assert tables.groupby("sex")["age"].max().to_dict() == {"both": 110, "female": 110, "male": 100}
    assert "closed at 100+" in tables.query("sex == 'male'")["note"].iloc[0]
    rows[5][3] = "."
    with pytest.raises(PgedbError, match="male, row 9: the death rate is empty"):
        life_tables_from(saved(tmp_path, hmd("Death rates (period 5x1), ", LEVELS, rows)))


def test_published_counts_by_sex_are_read_as_plain_ones_are(tmp_path):
    people = [round(90 * 0.96**age * (1 + (age % 5 == 0) / 2), 3) for age in range(101)]
    plain = pd.DataFrame({"age": [*range(100), "100+"], "population": people})

    def cells(*_):
        return ((plain["age"][age], age, 1 if age < 100 else -1, 1, n, n + 1) for age, n in enumerate(people))

    from_hmd = hmd(
        "Population size (1-year)", LEVELS, [(2019, age, n, 1, n + 1) for age, n in plain.to_numpy()]
    )
    from_wpp = wpp("AgeGrp,AgeGrpStart,AgeGrpSpan,PopMale,PopFemale,PopTotal", cells)
    expected = age_quality_from(plain, sex="female").figures["estimate"].tolist()
    for text in (from_hmd, from_wpp):
        file, choice = saved(tmp_path, text), {"years": 2019, "province": "Exland", "sex": "female"}
        assert age_quality_from(file, **choice).figures["estimate"].tolist() == pytest.approx(expected)
    found, known = (
        stable_estimates_from(source, growth_rates=[0.025], **chosen).stable_estimates["birth_rate"].tolist()
        for source, chosen in ((file, choice), (plain, {"sex": "female"}))
    )
    assert found == pytest.approx(known)


def test_wpp_fertility_is_per_thousand_and_takes_its_life_table(tmp_path):
    text = wpp(
        "AgeGrp,AgeGrpStart,AgeGrpSpan,ASFR,PASFR,Births",
        lambda _, level: ((f"{age}-{age + 4}", age, 5, 100.125 * level, 14, 9) for age in range(15, 50, 5)),
    )
    deaths = saved(tmp_path, wpp_life_tables(), "deaths.csv")
    found = fertility_from(saved(tmp_path, text), life_table=deaths, years=2019, province="Exland").figures
    estimates = found.set_index("indicator")["estimate"]
    assert estimates["total_fertility_rate"] == pytest.approx(35 * 0.100125)
    years_lived = life_table("Female").set_index("age")["nLx"].loc[15:45].sum() / 100_000
    assert estimates["net_reproduction_rate"] == pytest.approx(0.100125 / 2.05 * years_lived)


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("column", ["qx", "lx"])
def test_qx_or_lx_alone_gives_back_the_survivors(column, method):
    table = life_tables_from(EXPECTED[["age", column]].iloc[:-3], sex="male", method=method).life_tables
    assert table["lx"][:21].tolist() == pytest.approx(EXPECTED["lx"][:21].tolist(), rel=1e-9)
    if method == "default":
        assert table["ex"][0] == pytest.approx(EXPECTED["ex"][0], abs=0.001)
        assert "extrapolated" in table["note"][0]


def test_survivors_alone_give_a_textbooks_life_expectancy():
    book = pd.read_csv(real_data("austria_1992_males.csv"))
    for columns, within in ((["lx"], 0.15), (["nqx"], 0.15), (["lx", "ex"], 0.03)):
        table = life_tables_from(book[["age", *columns]], sex="male").life_tables
        assert table["ex"][0] == pytest.approx(72.889, abs=within)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,lx / 0,1000 / 1,900 / 5,950", "row 4: lx rises"),
        ("age,qx / 0,50 / 1,10 / 5,1000", "row 2: qx is over 1. Give --per 1000"),
        ("age,qx / 0,0.1 / 1, / 5,0.1 / 10,1", "row 3: qx is empty"),
        ("age,qx / 0,0.1 / 1, / 5,", "it needs a column 'mx', 'qx' or 'lx'"),
        ("age,Lx / 0,99000 / 1,390000", "it needs a column 'mx', 'qx' or 'lx'"),
    ],
)
def test_chances_that_make_no_table_are_refused(tmp_path, text, message):
    assert message in refusal("life-table", "--from", file_of(tmp_path, text))


def test_a_mapping_an_encoding_and_a_sheet_say_how_to_read(tmp_path):
    own = pd.DataFrame({"Возраст": ["до года", *GROUPS[1:]], "Пол": "м", "Уровень": rates("Male")})
    own.to_csv(tmp_path / "own.csv", index=False, encoding="cp1251")
    with pd.ExcelWriter(tmp_path / "own.xlsx") as book:
        own.assign(Уровень=0.5).to_excel(book, sheet_name="1990", index=False)
        own.to_excel(book, sheet_name="2019", index=False)
        book.sheets["2019"].hide()
    (tmp_path / "own.toml").write_text(
        'columns = {age = "Возраст", sex = "Пол", mx = "Уровень"}\n'
        'codes.age = {"до года" = "0"}\ncodes.sex = {"м" = "male"}\n',
        encoding="utf-8",
    )
    command = ("life-table", "--mapping", tmp_path / "own.toml", "--from")
    for options in ((tmp_path / "own.csv", "--encoding", "cp1251"), (tmp_path / "own.xlsx", "--sheet", 2019)):
        assert printed(*command, *options)["ex"].tolist() == pytest.approx(EXPECTED["ex"].tolist())
    assert "2019 is hidden" in printed(*command, *options)["note"][0]
    assert "Its sheets: 1990, 2019" in refusal(*command, tmp_path / "own.xlsx", "--sheet", "2020")
    assert "no encoding 'cp99'" in refusal(*command, tmp_path / "own.csv", "--encoding", "cp99")
    assert "`age` under 'Возраст'" in refusal(*command, file_of(tmp_path, "years,mx / 0,0.1"))


def test_a_mapping_can_choose_rows_and_compute_columns():
    own = pd.DataFrame({"Age": AGES * 2, "Zone": np.repeat(["town", "country"], len(AGES))})
    own["Rate %"] = [100 * rate for rate in rates("Female") + rates("Male")]
    mapping = {"where": "zone = 'country'", "compute": {"mx": '"Rate %"::double / 100'}}
    table = life_tables_from(own, mapping=mapping, sex="male").life_tables
    assert table["ex"].tolist() == pytest.approx(EXPECTED["ex"].tolist())
    with pytest.raises(PgedbError, match=r"(?s)`compute\.mx` fails.*row 1"):
        life_tables_from(own, mapping={"compute": {"mx": "zone::double"}})


def test_every_command_with_from_says_how_to_read():
    from pgedb.cli.main import main

    options = [{name for each in command.params for name in each.opts} for command in main.commands.values()]
    reading = [names for names in options if "--from" in names]
    assert len(reading) >= 6
    assert all(names >= {"--mapping", "--encoding", "--sheet"} for names in reading)
