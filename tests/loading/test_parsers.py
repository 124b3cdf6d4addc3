from contextlib import suppress
from datetime import date, timedelta

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pgedb.loaders import ValueProblem, numbers
from pgedb.loaders.ages import OLDEST, infant_days, parse_age
from pgedb.loaders.dates import parse_date

DIGITS = st.sampled_from(["0123456789", "০১২৩৪৫৬৭৮৯", "۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩", "０１２３４５６７８９"])
DATES = st.dates(date(1801, 1, 1), date(2200, 12, 31))
PIECES = [
    *"0129 .,-/+<>%e'²৫",
    "00",
    "12",
    "31",
    "1962",
    "99999",
    "may",
    "under ",
    "months",
    " to ",
    "inf",
    "T",
]
NEAR_MISSES = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


def parse_number(text, decimal_mark="."):
    return numbers.choose(numbers.readings(text), decimal_mark)


def in_script(text, digits):
    return text.translate(str.maketrans("0123456789", digits))


@pytest.mark.parametrize(
    ("text", "age"),
    {
        "7": (7, 7),
        " 5.0 ": (5, 5),
        "1.3E+1": (13, 13),
        "<1": (0, 0),
        "Under 1": (0, 0),
        "under one year": (0, 0),
        "Under 5": (0, 4),
        "<1 month": (0, 0),
        "3 months": (0, 0),
        "12 months": (1, 1),
        "1-11 months": (0, 0),
        "6-12 months": (0, 0),
        "12-59 months": (1, 4),
        "364 days": (0, 0),
        "2y 3m": (2, 2),
        "5—9": (5, 9),
        "05 - 09 years": (5, 9),
        "15 to 44": (15, 44),
        "1-<5": (1, 4),
        "[15,20)": (15, 19),
        "(14, 19]": (15, 19),
        "70 & over": (70, None),
        "85+ years": (85, None),
        "≥65": (65, None),
        "14 and under": (0, 14),
        "৩ মাস": (0, 0),
        "۴۵+": (45, None),
    }.items(),
)
def test_ages(text, age):
    assert parse_age(text) == age


@pytest.mark.parametrize("text", ["", "-1", "200", "9-5", "about 5", "5 9", "<0", "5%", "1,2,3", "5-Sep"])
def test_what_is_no_age(text):
    with pytest.raises(ValueProblem):
        parse_age(text)


@given(st.integers(0, 100), st.integers(0, 30), st.sampled_from(["-", "–", " — ", " to "]), DIGITS)
def test_any_age_group_reads_back(first, width, dash, digits):
    assert parse_age(in_script(f"{first}{dash}{first + width}", digits)) == (first, first + width)


@given(st.integers(0, 1200))
def test_months_give_completed_years(months):
    assert parse_age(f"{months} months") == (months // 12, months // 12)


@given(
    DATES,
    st.sampled_from(
        [
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d %B %Y",
            "%d-%b-%Y",
            "%d%b%Y",
            "%A, %B %d, %Y",
            "%Y-%m-%dT09:30:00Z",
        ]
    ),
    DIGITS,
)
def test_a_date_that_shows_its_order_reads_back(day, form, digits):
    assert parse_date(in_script(day.strftime(form), digits)) == (day, "day")


@given(DATES, st.sampled_from("/.-"))
def test_a_numeric_date_is_right_or_refused(day, mark):
    for form, order in (("%d/%m/%Y", "day-first"), ("%m/%d/%Y", "month-first")):
        text = day.strftime(form.replace("/", mark))
        assert parse_date(text, order).day == day
        if day.day > 12 or day.day == day.month:
            assert parse_date(text).day == day
        else:
            with pytest.raises(ValueProblem, match="date_order"):
                parse_date(text)


@given(DATES, st.sampled_from(["%Y-%m", "%m/%Y", "%b %Y", "%Y%m", "%Y-%m-00", "99/%m/%Y"]))
def test_a_month_is_known_as_one(day, form):
    assert parse_date(day.strftime(form), "day-first") == (day.replace(day=15), "month")


@pytest.mark.parametrize(("serial", "day"), [("25569", date(1970, 1, 1)), ("39448.75", date(2008, 1, 1))])
def test_spreadsheet_serials(serial, day):
    assert parse_date(serial).day == day


@pytest.mark.parametrize(
    "text", ["2021-02-29", "2020-13-01", "1700-01-01", "5 May", "22/10/20", "12", "soon"]
)
def test_what_is_no_date(text):
    with pytest.raises(ValueProblem):
        parse_date(text)


@pytest.mark.parametrize("text", ["2080-02-30", "32/03/2020", "2013-13-04", "25/03/2563"])
def test_a_date_of_another_calendar_is_called_one(text):
    with pytest.raises(ValueProblem, match="another calendar"):
        parse_date(text)


@given(st.integers(0, 10**12), st.sampled_from([",.", ".,", " ,", "\u00a0,", "'."]), DIGITS)
def test_a_grouped_number_reads_back(cents, marks, digits):
    text = f"{cents // 100:,}.{cents % 100:02}".translate(str.maketrans(",.", marks))
    assert parse_number(in_script(text, digits), None) == cents / 100


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_float_reads_back(number):
    assert parse_number(repr(number)) == number


@pytest.mark.parametrize(
    "text", ["", "inf", "NaN", "1e999", "1,2,3", "1.2.3", "12 34", "about 5", "1_000", "."]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueProblem):
        parse_number(text)


@settings(max_examples=1500)
@given(st.text(max_size=12) | NEAR_MISSES)
@example("9" * 5000)
def test_any_text_gives_a_sound_value_or_a_cause(text):
    with suppress(ValueProblem):
        first, last = parse_age(text)
        assert 0 <= first <= (OLDEST if last is None else last) <= OLDEST
    with suppress(ValueProblem):
        assert 1801 <= parse_date(text, century=lambda digits: 2000 + digits).day.year <= 2200
    with suppress(ValueProblem):
        assert abs(parse_number(text)) < float("inf")


@pytest.mark.parametrize(
    ("text", "days"),
    {
        "3 days": (3, 3),
        "5 hours": (0, 0),
        "36 hours": (1, 1),
        "0 weeks": (0, 6),
        "3 weeks": (21, 27),
        "4 weeks": (28, 34),
        "2 weeks 3 days": (17, 17),
        "0 months": (0, 27),
        "<1 month": (0, 27),
        "under 1 week": (0, 6),
        "7-27 days": (7, 27),
        "0-28 days": (0, 27),
        "2-10 days": (0, 27),
        "1-11 months": (28, 364),
        "0y 0m 9d": (9, 9),
        "neonate": (0, 27),
        "0-11 months": None,
        "0": None,
        "<1": None,
        "0 years": None,
        "infant": None,
        "400 days": None,
    }.items(),
)
def test_an_infants_age_in_days(text, days):
    assert infant_days(text) == days


@given(st.dates(date(2019, 1, 1), date(2020, 12, 31)), st.integers(31, 364))
def test_an_age_in_calendar_months_holds_its_days(born, days):
    died = born + timedelta(days)
    months = (died.year - born.year) * 12 + died.month - born.month - (died.day < born.day)
    first, last = infant_days(f"{months} months")
    assert 28 <= first <= days <= last <= 364


@pytest.mark.parametrize(
    "text",
    [
        "2020-01-01T00:30:00+05:00",
        "2020-01-01T23:30:00.5-0800",
        "2020-01-01 00:30:00 PKT",
        "2020-01-01 00:30 UTC+5",
        "2020-01-01T00:30+05:00[Asia/Karachi]",
        "20200101T003000+0500",
        "2020-01-01+05:00",
        "01JAN2020:00:30:00",
    ],
)
def test_a_time_with_a_zone_gives_the_date_on_its_own_clock(text):
    assert parse_date(text) == (date(2020, 1, 1), "day")
