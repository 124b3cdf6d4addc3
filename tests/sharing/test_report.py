"""The report, as a browser shows it."""

import os
import shutil
from itertools import product

import pandas as pd
import pytest

from tests.sharing.rounds import AREA_NAMES, SCRIPT, SECRETS
from tests.support import ROUNDS, copy_of, run
from tests.warehouse.small_rounds import AGE_GROUPS, areas, cards, people, warehouse_of

CHARTED = ["series", "completeness", "population", "curves", "survival"]


def _unavailable(reason):
    if os.environ.get("PGEDB_REQUIRE_CHROMIUM"):
        pytest.fail(f"PGEDB_REQUIRE_CHROMIUM is set, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        _unavailable("Chromium is not installed")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def show(browser, tmp_path):
    """Writes a report and opens it. The page must raise no complaint, and ask for nothing but itself."""
    context = browser.new_context(offline=True)
    page, path, complaints, requests = context.new_page(), tmp_path / "report.html", [], set()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.add(request.url))

    def opened(warehouse, *options):
        result = run("report", path, *options, "--db", warehouse.location.path)
        assert result.exit_code == 0, result.output
        page.goto(path.as_uri())
        assert (complaints, requests) == ([], {path.as_uri()})
        words = set(page.locator("body").text_content().lower().split())
        assert not words & {"nan", "nan%", "inf", "<na>"}
        return page

    yield opened
    context.close()


def charted(page):
    return [anchor for anchor in CHARTED if page.locator(f"#{anchor} svg").count()]


def row_of(page, section, label):
    return page.locator(f"#{section} tbody tr", has_text=label).first.locator("td").all_inner_texts()


def test_the_report_has_every_part_and_the_known_rates(show, pge):
    page = show(pge)
    assert charted(page) == CHARTED
    assert page.locator("#children, #birth, #causes, #breakdowns, #left-out").count() == 0
    change = pge.compare(1962, 1963, province="All", series="CD", indicator="crude_birth_rate").iloc[0]
    before, now, difference, verdict = (
        text.replace("−", "-").strip() for text in row_of(page, "change", "Birth rate")
    )
    assert (before, now) == (f"{change.first_estimate:.1f}", f"{change.last_estimate:.1f}")
    assert difference.split() == f"{change.change:+.1f} {change.ci_low:+.1f} to {change.ci_high:+.1f}".split()
    assert len(row_of(page, "change", "Life expectancy")) == 4
    assert (verdict == "No clear change") == (change.ci_low < 0 < change.ci_high)
    known = pd.read_csv(ROUNDS / "pge" / "expected" / "estimates.csv")
    rate = known.query(
        "year == 1963 and province == 'All' and series == 'CD' and indicator == 'crude_birth_rate'"
    ).iloc[0]
    headline = page.locator(".headline", has_text="Birth rate").inner_text()
    assert f"{rate.estimate:.1f}" in headline
    limits = pge.estimates(1963, province="All", series="CD", indicator="crude_birth_rate").iloc[0]
    assert f"{limits.ci_low:.1f} to {limits.ci_high:.1f}" in headline
    assert "95% interval" in page.locator(".headline", has_text="Life expectancy").inner_text()
    assert "passed" in page.locator("#quality").inner_text()
    assert "Chandrasekar and Deming" in page.locator("#method").inner_text()
    assert "Simulated data" in page.locator("header").inner_text()
    assert page.locator("svg", has_text="Simulated data").count() == page.locator("svg").count()
    ids = page.eval_on_selector_all("[id]", "found => found.map(each => each.id)")
    assert len(ids) == len(set(ids))
    assert 3 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 8
    page.set_viewport_size({"width": 380, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_detailed_round_has_its_breakdowns_with_the_known_figures(show, detailed, tmp_path):
    warehouse = copy_of(detailed, tmp_path)
    with warehouse.transaction() as connection:
        connection.exec_driver_sql("insert into breakdowns (breakdown) values ('education')")
    page = show(warehouse)

    def known(file, indicator, decimals=1, as_shares=False):
        rows = pd.read_csv(ROUNDS / "detailed" / "expected" / f"{file}.csv", index_col=0)
        rows = rows[rows["indicator"] == indicator].query(
            "province == 'All' and series == 'CD' and sex == 'both'"
        )
        times = 100 / rows["estimate"].sum() if as_shares else 1
        return {key: f"{times * value:.{decimals}f}" for key, value in rows["estimate"].items()}

    def shown(section, label):
        return [cell.split()[0] for cell in row_of(page, section, label)]

    by_type = known("by_type", "crude_death_rate")
    assert shown("residence", "Death rate")[:2] == [by_type["rural"], by_type["urban"]]
    assert shown("children", "0–27 days")[-1] == known("estimates", "neonatal_mortality_rate")[2020]
    assert known("estimates", "maternal_mortality_ratio", 0)[2020] in page.locator("#birth").inner_text()
    shares = known("by_cause", "deaths", as_shares=True)
    assert f"led by infection ({shares['infection']}%)" in page.locator("#causes").inner_text()
    assert shares["injury"] in page.locator("#causes svg text").all_text_contents()
    assert known("by_education", "total_fertility_rate", 2)["none"] in shown("breakdowns", "None")
    assert page.locator("#change").count() == 0


def test_names_of_places_are_text_and_names_of_people_are_absent(show, quick_named):
    page = show(quick_named, "--title", "<b>Ours</b>")
    assert page.locator("script, img, h1 b").count() == 0
    assert page.title().startswith("<b>Ours</b>")
    labels = page.locator("#completeness svg text").all_text_contents()
    assert {f"{name} ({code})" for code, name in AREA_NAMES.items()} <= set(labels)
    assert SCRIPT in page.locator("#headlines").inner_text()
    assert not [secret for secret in SECRETS.values() if secret in page.content()]
    assert "imulated" not in page.content()
    assert SCRIPT in show(quick_named, "--province", SCRIPT).locator("header").inner_text()


def _events(**counts):
    return [
        row
        for code in "12"
        for event in ("birth", "death")
        for row in cards(code, event, sex="male", **counts)
    ]


THIN_ROUNDS = {
    "no population": (
        {"areas": areas("1", "2"), "events": _events(both=9, lr=2, cs=3)},
        ["series", "completeness"],
        "The round has no population count",
    ),
    "women only, by survey": (
        {
            "areas": areas("1", "2", systems="CS"),
            "events": cards("1", "birth", cs=9) + cards("2", "birth", cs=12),
            "population": people("1", "2", ages=AGE_GROUPS[4:11], sexes=["female"]),
        },
        ["population", "curves"],
        "come from the survey alone",
    ),
    "never matched": (
        {"areas": areas("1", "2"), "events": _events(lr=9, cs=8)},
        ["series"],
        "never matched",
    ),
    "two lists of one place": (
        {"events": cards("Town", "death", both=20, lr=20, cs=30)},
        ["series", "completeness"],
        "95% capture interval",
    ),
    "stillbirths only": ({"events": cards("1", "stillbirth", both=5, lr=2, cs=1)}, [], "No births or deaths"),
    "one card": ({"events": cards("1", "death", lr=1)}, [], "No interval"),
}


@pytest.mark.parametrize("kind", THIN_ROUNDS)
def test_a_thin_round_shows_what_it_can_and_says_what_it_lacks(show, tmp_path, kind):
    tables, charts, reason = THIN_ROUNDS[kind]
    page = show(warehouse_of(tmp_path, **tables))
    assert charted(page) == charts
    assert page.locator("#change, #residence, #children, #causes").count() == 0
    assert reason in page.locator("main").inner_text()


def test_a_finding_about_stillbirths_says_so(show, tmp_path):
    events = _events(both=30, lr=5, cs=5) + cards("1", "stillbirth", lr=9, cs=8, age=None)
    page = show(warehouse_of(tmp_path, areas=areas("1", "2"), events=events))
    assert "tillbirths: " in page.locator("#quality").inner_text()


def test_a_crossed_breakdown_says_what_its_shares_are_of(show, tmp_path):
    events = [row for code, cause in product("12", "xy") for row in cards(code, "death", lr=9, cause=cause)]
    design = areas("1", systems="LR", type="urban") + areas("2", systems="LR", type="rural")
    warehouse = warehouse_of(tmp_path, areas=design, events=events)
    warehouse.sql("insert into breakdowns values ('type,cause')", write=True)
    page = show(warehouse)
    assert row_of(page, "breakdowns", "Rural / x")[1].startswith("50.0")
    assert "differ only in their last label" in page.locator("#breakdowns").inner_text()


def test_many_areas_are_summarised(show, tmp_path):
    codes = [str(code) for code in range(60)]
    events = [row for code in codes for row in cards(code, "birth", both=9, lr=2, cs=int(code))]
    page = show(warehouse_of(tmp_path, areas=areas(*codes), events=events))
    rows = page.locator("#completeness tbody th bdi").all_inner_texts()
    assert rows == [f"Area {code}" for code in range(59, 44, -1)]


def test_a_suppressed_report_has_no_small_cell_and_no_area(show, sparse):
    page = show(sparse, "--province", "small", "--suppress-below", 5)
    rates = sparse.estimates(province="Small", series="CD", indicator="age_specific_fertility_rate")
    shown = page.locator("#curves details:last-of-type tbody td:last-child bdi").all_text_contents()
    assert {text for text, events in zip(shown, rates["sample_events"], strict=True) if events < 5} == {"–"}
    assert not [word for word in ("Small 1", "njury") if word in page.content()]
    assert "Leading causes of death" in page.locator("#left-out").inner_text()


def test_a_change_is_left_out_if_either_of_its_figures_is_suppressed(show, tmp_path):
    events = [
        row
        for (year, deaths), code in product({2020: 1, 2021: 8}.items(), "12")
        for row in cards(code, "birth", cs=20 + int(code), year=year)
        + cards(code, "death", cs=deaths, year=year)
    ]
    counted = [row for year in (2020, 2021) for row in people("1", "2", year=year)]
    warehouse = warehouse_of(tmp_path, areas=areas("1", "2", systems="CS"), events=events, population=counted)
    compared = show(warehouse, "--suppress-below", 5).locator("#change tbody th bdi").all_inner_texts()
    assert "Birth rate" in compared
    assert not {"Death rate", "Natural increase", "Life expectancy"} & set(compared)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("r.html --year 1999", "Its rounds: 2020"),
        ("r.html --province West", "no province"),
        ("r.pdf", "one HTML file"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, named, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert cause in run("report", *arguments.split(), "--db", named.location.path).stderr
    assert list(tmp_path.iterdir()) == []
