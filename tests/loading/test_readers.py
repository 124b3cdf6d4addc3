"""What each format's reader makes of dates, far cells and hidden sheets. No warehouse is needed."""

import gzip
import struct
import subprocess
import sys
import zipfile
from datetime import date, datetime, timedelta, timezone

import duckdb
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from pgedb.loaders import LoadError
from pgedb.loaders.readers import excel_parts, open_sheets
from pgedb.loaders.readers.frames import FrameSheet


def read(sheet, labelling=()):
    """The sheet's columns by heading, and its rows' numbers under `row`."""
    sheet = sheet if hasattr(sheet, "rows") else open_sheets(sheet)[0]
    header = sheet.header(lambda name: name in ("area", "date"))
    rows = [(number, *cells) for number, cells in sheet.rows(header, labelling)]
    return dict(zip(["row", *header.names], map(list, zip(*rows, strict=True)), strict=True))


def with_formats(save, path, cases):
    """One variable for each (format, stored number), and what was read from each."""
    frame = pd.DataFrame({f"v{place}": [float(stored), None] for place, (_, stored) in enumerate(cases)})
    save(frame, str(path), variable_format={f"v{place}": shown for place, (shown, _) in enumerate(cases)})
    [sheet] = open_sheets(path)
    found = read(sheet)
    assert {found[name][1] for name in frame} == {""}
    return sheet, {case: found[name][0] for case, name in zip(cases, frame, strict=True)}


DAY_MS = 86_400_000
# 31 December 2020 is Stata's day 22,280. The 27 leap seconds before it move %tC's midnight.
STATA = {
    ("%td", 22280): "2020-12-31",
    ("%tdDD/NN/CCYY", 22280): "2020-12-31",
    ("%-tdMon_CCYY", -1): "1959-12-31",
    ("%dD_m_Y", 22280): "2020-12-31",
    ("%tcDDmonCCYY_HH:MM", 22281 * DAY_MS - 1000): "2020-12-31",
    ("%tc", 22281 * DAY_MS): "2021-01-01",
    ("%tCCCYY-NN-DD", 22281 * DAY_MS + 26_000): "2020-12-31",
    ("%tC", 22281 * DAY_MS + 27_000): "2021-01-01",
    ("%twCCYY-WW", 60 * 52 + 1): "2020-01-11",
    ("%tmNN/CCYY", 731): "2020-12",
    ("%-tm", -1): "1959-12",
    ("%tq", 243): "2020-11",
    ("%th", 121): "2020-09",
    ("%tyYY", 2020): "2020",
    ("%tbtrading", 2020): "business day 2020",
    ("%td", 99_999_999): "99999999",
    ("%9.0g", 22280): "22280",
    ("%tg", 7): "7",
}


def test_stata_dates_are_read_by_their_family(tmp_path):
    sheet, found = with_formats(pyreadstat.write_dta, tmp_path / "events.dta", list(STATA))
    assert found == STATA
    assert sheet.serial_zero is None
    assert [problem.cause.split(".")[0].split()[-1] for problem in sheet.problems] == [
        "week",
        "quarter",
        "half-year",
    ]


def test_spss_dates_are_read_by_their_family(tmp_path):
    def seconds(*day):
        return (datetime(*day) - datetime(1582, 10, 14)).total_seconds()

    days = ("DATE9", "DATE11", "ADATE10", "EDATE8", "JDATE7", "SDATE10", "DATETIME23.2", "YMDHMS20")
    expected = {(shown, seconds(2020, 12, 31, 23, 59)): "2020-12-31" for shown in days} | {
        ("MOYR8", seconds(2020, 3, 1)): "2020-03",
        ("MOYR6", seconds(2020, 3, 25)): "2020-03-25",
        ("QYR8", seconds(2020, 4, 1)): "2020-05",
        ("WKYR10", seconds(2020, 1, 8)): "2020-01-11",
        ("TIME8", 43_900): "43900 seconds",
        ("MONTH3", 7): "7",
        ("F8.0", 43_900): "43900",
    }
    sheet, found = with_formats(pyreadstat.write_sav, tmp_path / "events.sav", list(expected))
    assert found == expected
    assert sheet.serial_zero is None


NEW_YEAR_IN_KARACHI = pd.Timestamp("2020-01-01 00:30", tz="Asia/Karachi")


@pytest.mark.parametrize("pandas_metadata", [True, False])
def test_a_parquet_timestamp_is_dated_on_its_own_clock(tmp_path, pandas_metadata):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    zones = {"karachi": "Asia/Karachi", "lima": "America/Lima", "east": "+04:30", "west": "-11:00"}
    frame = pd.DataFrame({name: [NEW_YEAR_IN_KARACHI.tz_convert(zone)] for name, zone in zones.items()})
    table = arrow.Table.from_pandas(frame.assign(area="7", naive=datetime(2020, 1, 1, 0, 30)))
    parquet.write_table(table if pandas_metadata else table.replace_schema_metadata(), tmp_path / "t.parquet")
    [sheet] = open_sheets(tmp_path / "t.parquet")
    found = read(sheet)
    assert [name for name, [text] in found.items() if text == "2020-01-01"] == ["karachi", "east", "naive"]
    assert found["lima"] == found["west"] == ["2019-12-31"]
    assert sheet.problems == []


def test_a_parquet_timestamp_of_no_named_zone_is_dated_in_utc_with_a_warning(tmp_path):
    duckdb.sql("select timestamptz '2020-01-01 00:30+05' as date").write_parquet(str(tmp_path / "t.parquet"))
    [sheet] = open_sheets(tmp_path / "t.parquet")
    assert read(sheet)["date"] == ["2019-12-31"]
    assert "dated in UTC" in sheet.problems[0].cause


def test_one_moment_in_two_zones_is_two_dates():
    moments = [datetime(2020, 1, 1, 1, tzinfo=timezone(timedelta(hours=5)))]
    moments += [moments[0].astimezone(timezone(timedelta(hours=-5))), None]
    frame = pd.DataFrame({"mixed": pd.Series(moments, dtype=object), "zoned": NEW_YEAR_IN_KARACHI})
    found = read(FrameSheet(frame, "events"))
    assert (found["mixed"], found["zoned"]) == (["2020-01-01", "2019-12-31", ""], ["2020-01-01"] * 3)


@pytest.mark.parametrize(
    ("options", "zero", "stray"),
    [({}, date(1899, 12, 30), "B3"), ({"date_1904": True}, date(1904, 1, 1), "XFD100000")],
)
def test_an_xlsx_sheet_keeps_its_calendar_merges_and_errors(tmp_path, options, zero, stray):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx", options) as book:
        page = book.add_worksheet()
        page.write_row("A1", ["area", "date"])
        page.merge_range("A2:A4", "007")
        page.write_datetime("B2", date(2020, 3, 25), book.add_format({"num_format": "dd/mm/yy"}))
        page.write_formula("B4", "=1/0", None, "#DIV/0!")
        page.write(stray, " ")
    [sheet] = open_sheets(tmp_path / "t.xlsx")
    found = read(sheet, labelling=[0])
    rows = dict(zip(found["row"], zip(found["area"], found["date"], strict=True), strict=True))
    assert (rows[2], rows[4]) == (("007", "2020-03-25"), ("007", "#DIV/0!"))
    assert (sheet.serial_zero, max(rows)) == (zero, 4)


@pytest.mark.parametrize("flag", [0, 1])
def test_the_binary_formats_name_their_calendar(tmp_path, flag):
    xls, xlsb = tmp_path / "t.xls", tmp_path / "t.xlsb"
    # BOF, a code page and Date1904, as [MS-XLS] lays them out; then BrtBeginBook and BrtWbProp of [MS-XLSB].
    xls.write_bytes(bytes(512) + struct.pack("<4H12x6H", 0x809, 16, 0x600, 5, 0x42, 2, 1200, 0x22, 2, flag))
    with zipfile.ZipFile(xlsb, "w") as archive:
        archive.writestr("xl/workbook.bin", b"\x83\x01\x00\x99\x01\x0c" + bytes([0x20 | flag]) + bytes(11))
    for path in (xls, xlsb):
        assert excel_parts.uses_1904_calendar(path, excel_parts.part_names(path)) == bool(flag)


def test_an_xlsb_sheet_that_would_not_fit_in_memory_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsb", "w") as archive:
        archive.writestr(
            "xl/worksheets/sheet1.bin", b"\x94\x01\x10" + struct.pack("<4I", 0, 2**20 - 1, 0, 16383)
        )
    with pytest.raises(LoadError, match="stray cell"):
        open_sheets(tmp_path / "t.xlsb")


def test_a_hidden_sheet_warns_once_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    for page in (book.active, book.create_sheet("events")):
        page.append(["area", "date"])
        page.append([1, 2020])
    book["events"].sheet_state = "hidden"
    book.save(tmp_path / "t.xlsx")
    shown, hidden = open_sheets(tmp_path / "t.xlsx")
    assert read(shown) == read(hidden)
    assert shown.problems == []
    assert [(each.severity, each.sheet) for each in hidden.problems] == [("warning", "events")]


def ods(path, *rows):
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f'<office:document-content{spaces}><office:automatic-styles><style:style style:name="off">'
            '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
            "<office:body><office:spreadsheet><table:calculation-settings><table:null-date table:date-value="
            f'"1904-01-01"/></table:calculation-settings><table:table table:name="events">{"".join(rows)}'
            '</table:table><table:table table:name="old" table:style-name="off"/></office:spreadsheet>'
            "</office:body></office:document-content>",
        )
    return path


def ods_row(*cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'


def ods_cell(text="", times=1, kind="string", more=""):
    typed = f'office:value-type="{kind}" {more}><text:p>{text}</text:p>' if text else ">"
    return f'<table:table-cell table:number-columns-repeated="{times}" {typed}</table:table-cell>'


ODS_ROWS = (
    ods_row(ods_cell("area"), ods_cell("date"), ods_cell(times=16_382)),
    ods_row(
        ods_cell("North<text:s/><text:span>7</text:span>", more='table:number-rows-spanned="3"'),
        ods_cell("25/03/20", kind="date", more='office:date-value="2020-03-25T23:30:00"'),
    ),
    ods_row(
        "<table:covered-table-cell/>", ods_cell("2,020", kind="float", more='office:value="2020"'), times=2
    ),
    ods_row(ods_cell(" ", times=16_384), times=1_048_571),
    ods_row(ods_cell(times=16_383), ods_cell("stray")),
)


def test_an_ods_sheet_is_read_without_its_blanks(tmp_path):
    sheet, hidden = open_sheets(ods(tmp_path / "t.ods", *ODS_ROWS))
    assert (sheet.visible, hidden.visible, sheet.serial_zero) == (True, False, date(1904, 1, 1))
    assert read(sheet, labelling=[0]) == {
        "row": [2, 3, 4, 1_048_576],
        "area": ["North 7"] * 3 + [""],
        "date": ["2020-03-25", "2020", "2020", ""],
        "": ["", "", "", "stray"],
    }
    with pytest.raises(LoadError, match="repeats cells far beyond its size"):
        open_sheets(ods(tmp_path / "t.ods", ods_row(ods_cell("x", times=1024), times=50_000)))


def test_far_cells_are_read_in_little_memory(tmp_path):
    pytest.importorskip("resource")
    for name, stray in (("across", "XFD3000"), ("corner", "XFD1048576")):
        with xlsxwriter.Workbook(tmp_path / f"{name}.xlsx") as book:
            page = book.add_worksheet()
            page.write_row("A1", ["area", "date"])
            page.write(stray, "stray")
    ods(tmp_path / "far.ods", *ODS_ROWS)
    script = (
        "import pathlib, resource, sys; resource.setrlimit(resource.RLIMIT_DATA, (500 << 20,) * 2)\n"
        "from pgedb.loaders.readers import open_sheets\n"
        "for sheet, *_ in map(open_sheets, sorted(pathlib.Path(sys.argv[1]).iterdir())):\n"
        "    print(len(list(sheet.rows(sheet.header('area'.__eq__)))))"
    )
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert done.stdout.split() == ["1", "1", "4"], done.stderr


def test_a_gzipped_table_is_read_unless_cut_short(tmp_path):
    packed = gzip.compress(b"area;date\n007;2020\n")
    (tmp_path / "t.csv.gz").write_bytes(packed)
    assert read(tmp_path / "t.csv.gz") == {"row": [2], "area": ["007"], "date": ["2020"]}
    (tmp_path / "t.csv.gz").write_bytes(packed[:-9])
    with pytest.raises(LoadError, match="cut short"):
        open_sheets(tmp_path / "t.csv.gz")


@pytest.mark.parametrize(
    ("name", "encoding", "extra"),
    [("Zoë Müller", "cp1252", ""), ("اقبال", "cp1256", ""), ("Iqbal", "ascii", ",x")],
)
def test_no_message_of_a_reader_shows_a_name(tmp_path, name, encoding, extra):
    (tmp_path / "t.csv").write_bytes(f"area,date,name\n1,2020,\n1,2020,{name}{extra}\n".encode(encoding))
    try:
        [sheet] = open_sheets(tmp_path / "t.csv")
        read(sheet)
        [problem] = sheet.problems
    except LoadError as refused:
        [problem] = refused.problems
    assert problem.row == 3
    assert not any(name[start : start + 3] in repr(problem) for start in range(len(name) - 2))
