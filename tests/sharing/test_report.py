"""The report, as a browser shows it."""

import os
import shutil

import pandas as pd
import pytest

from tests.sharing.rounds import AREA_NAMES, SCRIPT, SECRETS
from tests.support import ROUNDS, run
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
        page.goto(path.as_uri(), wait_until="networkidle")
        assert (complaints, requests) == ([], {path.as_uri()})
        words = set(page.locator("body").text_content().lower().split())
        assert not words & {"nan", "nan%", "inf", "<na>"}
        return page

    yield opened
    context.close()


def charted(page):
    return [anchor for anchor in CHARTED if page.locator(f"#{anchor} svg").count()]


def test_the_report_has_every_part_and_the_known_rates(show, pge):
    page = show(pge)
    assert charted(page) == CHARTED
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
    assert 3 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 6
    page.set_viewport_size({"width": 380, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_names_of_places_are_text_and_names_of_people_are_absent(show, named):
    page = show(named, "--title", "<b>Ours</b>")
    assert page.locator("script, img, h1 b").count() == 0
    assert page.title().startswith("<b>Ours</b>")
    labels = page.locator("#completeness svg text").all_text_contents()
    assert {f"{name} ({code})" for code, name in AREA_NAMES.items()} <= set(labels)
    assert SCRIPT in page.locator("#headlines").inner_text()
    assert not [secret for secret in SECRETS.values() if secret in page.content()]
    assert "imulated" not in page.content()
    assert SCRIPT in show(named, "--province", SCRIPT).locator("header").inner_text()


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
    "one card": ({"events": cards("1", "death", lr=1)}, [], "No interval"),
}


@pytest.mark.parametrize("kind", THIN_ROUNDS)
def test_a_thin_round_shows_what_it_can_and_says_what_it_lacks(show, tmp_path, kind):
    tables, charts, reason = THIN_ROUNDS[kind]
    page = show(warehouse_of(tmp_path, **tables))
    assert charted(page) == charts
    assert reason in page.locator("main").inner_text()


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
    assert "Small 1" not in page.content()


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
