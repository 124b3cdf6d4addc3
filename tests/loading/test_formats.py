"""Every format stores what the clean CSV files do."""

import pandas as pd
import pyreadstat
import pytest

from pgedb import Warehouse
from pgedb.loaders.staging import raw
from tests.loading.rounds import BALANCED, balanced_frames, causes, column, content, errors
from tests.support import ROUNDS, real_data


def stored(warehouse):
    """Without counts of 0, which a table with a column for each sex adds."""
    held = content(warehouse)
    return held | {"people": [row for row in held["people"] if row[-1]]}


@pytest.fixture(scope="module")
def clean(balanced):
    return stored(balanced)


def as_text(suffix, encoding, separator, **options):
    def save(frames, folder):
        for name, frame in frames.items():
            named = frame.assign(name="Zoë Müller") if name == "events" else frame
            named.to_csv(folder / f"{name}{suffix}", index=False, sep=separator, encoding=encoding, **options)

    return save


def as_xlsx_files(frames, folder):
    for name, frame in frames.items():
        frame.to_excel(folder / f"{name.title()}.XLSX", index=False, engine="xlsxwriter")


def as_workbook(frames, folder):
    with pd.ExcelWriter(folder / "Round 2020.xlsx") as book:
        pd.DataFrame({"About": ["Prepared by the statistics office"]}).to_excel(book, sheet_name="Read me")
        for name, frame in frames.items():
            frame.to_excel(book, sheet_name=name.upper(), index=False, startrow=2, startcol=1)
            book.sheets[name.upper()].write(0, 0, f"Table of {name}")
    return folder / "Round 2020.xlsx"


def as_labelled(suffix, save):
    """Each category is a number, and only the file's value labels say what it means."""

    def labelled(frames, folder):
        for name, frame in frames.items():
            coded, labels = frame.copy(), {}
            for each in {"sex", "system", "systems", "event", "province", "area"} & set(frame):
                codes, words = pd.factorize(frame[each], sort=name == "events")
                coded[each], labels[each] = codes + 1, dict(enumerate(words, 1))
            if "match" in coded:
                coded["match"] = coded["match"].fillna("")
            save(coded, str(folder / f"{name}{suffix}"), variable_value_labels=labels)

    return labelled


def as_parquet(frames, folder):
    import duckdb

    for name, frame in frames.items():
        duckdb.from_df(frame).write_parquet(str(folder / f"{name}.parquet"))


def as_an_office_would(frames, folder):
    """Sexes in columns, Bengali digits, day-first dates, lost zeros, and the office's own headings."""
    people = frames["population"].pivot_table("count", ["area", "age"], "sex", fill_value=0).reset_index()
    people["age"] = people["age"].astype(str).str.translate(str.maketrans("0123456789", "০১২৩৪৫৬৭৮৯"))
    people.assign(Total=people["male"] + people["female"]).to_csv(folder / "Population 2020.csv", index=False)
    events = frames["events"].assign(
        date=[day.strftime("%d/%m/%Y") for day in frames["events"]["date"]],
        sex=frames["events"]["sex"].map({"male": 1, "female": 2}),
        area=frames["events"]["area"].astype(int),
    )
    for system, cards in events.rename(columns={"area": "PSU"}).groupby("system"):
        cards.drop(columns="system").to_csv(folder / f"{system} cards.csv", index=False, sep=";")
    frames["areas"].to_csv(folder / "areas.csv", index=False)
    strata = frames["strata"].assign(population=frames["strata"]["population"].map("{:,}".format))
    strata.to_csv(folder / "strata.csv", index=False)
    (folder / "mapping.toml").write_text(
        'columns.area = "PSU"\ncodes.sex = {1 = "male", 2 = "female"}\n'
        '[[events]]\nfile = "LR*.csv"\nconstants.system = "LR"\n'
        '[[events]]\nfile = "CS*.csv"\nconstants.system = "CS"\n'
    )


FORMATS = {
    "utf-8 with a mark": as_text(".csv", "utf-8-sig", ",", lineterminator="\r\n"),
    "utf-16 tabs": as_text(".txt", "utf-16", "\t"),
    "tsv": as_text(".tsv", "utf-8", "\t", date_format="%d %b %Y"),
    "cp1252 semicolons": as_text(".csv", "cp1252", ";", decimal=","),
    "xlsx files": as_xlsx_files,
    "one workbook": as_workbook,
    "stata": as_labelled(".dta", pyreadstat.write_dta),
    "spss": as_labelled(".sav", pyreadstat.write_sav),
    "parquet": as_parquet,
    "dataframes": lambda frames, _: frames,
    "an office's own": as_an_office_would,
}


@pytest.mark.parametrize("form", FORMATS)
def test_a_format_stores_the_clean_round(form, clean, warehouse, folder):
    folder.mkdir()
    warehouse.load(FORMATS[form](balanced_frames(), folder) or folder)
    assert len(clean["cards"]) > 700
    assert stored(warehouse) == clean


def test_a_bare_number_is_a_date_only_by_its_workbooks_calendar(warehouse, folder):
    folder.mkdir()
    cards = pd.DataFrame({"system": ["LR"], "event": "birth", "area": "1", "date": 42453})
    pyreadstat.write_dta(cards, str(folder / "events.dta"))
    assert [(problem.row, problem.value) for problem in errors(folder)] == [(1, "42453")]
    calendar = {"options": {"date_1904": True}}
    with pd.ExcelWriter(folder / "cards.xlsx", engine="xlsxwriter", engine_kwargs=calendar) as book:
        book.book.add_worksheet("Read me").activate()
        cards.to_excel(book, sheet_name="events", index=False)
        book.sheets["events"].hide()
    report = warehouse.load(folder / "cards.xlsx")
    assert "sheet is hidden" in causes(report.warnings)
    assert column(warehouse, "select cast(event_date as text) from event_cards") == ["2020-03-25"]


def test_large_files_are_read_as_small_ones_are(pge, warehouse, monkeypatch):
    monkeypatch.setattr(raw, "LARGE_ROWS", 0)
    assert warehouse.load(ROUNDS / "pge" / "input").warnings == []
    assert content(warehouse) == content(pge)


def test_one_row_a_person_is_summed(balanced, warehouse, monkeypatch):
    monkeypatch.setattr(raw, "LARGE_ROWS", 1000)
    frames = balanced_frames()
    people = frames["population"]
    frames["population"] = people.loc[people.index.repeat(people["count"])].drop(columns="count")
    warehouse.load(frames)
    assert content(warehouse)["people"] == [row for row in content(balanced)["people"] if row[-1]]
    assert column(warehouse, "select row_count from load_files where file = 'population'") == [25026]


def test_dataframes_are_left_as_they_were(warehouse):
    frames = balanced_frames()
    warehouse.load(frames, dry_run=True)
    for name, frame in balanced_frames().items():
        pd.testing.assert_frame_equal(frames[name], frame)


def test_postgresql_holds_the_same_round(balanced, postgres_url, unstored):
    warehouse = Warehouse(postgres_url)
    warehouse.load(BALANCED, dry_run=True)
    warehouse.load(BALANCED)
    warehouse.load(BALANCED, replace=True)
    assert content(warehouse) == content(balanced)
    assert column(warehouse, "select count(*) from designs") == [1]


@pytest.mark.parametrize(("name", "cards"), [("khartoum", 2873), ("dhs", 1112), ("febrl/input", 7460)])
def test_other_peoples_data_load(name, cards, warehouse):
    warehouse.load(real_data(name))
    assert column(warehouse, "select sum(count) from event_cards") == [cards]
