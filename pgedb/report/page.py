"""Puts the sections together and writes the file."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import jinja2

from pgedb.db.database import Database
from pgedb.report import ages, change, deaths, groups, quality, rates
from pgedb.report.blocks import Section
from pgedb.report.drawing import as_svg
from pgedb.report.facts import Facts, read_facts
from pgedb.report.wording import listed, with_code
from pgedb.services.publication.files import ExportError, refuse_url, replacing
from pgedb.version import VERSION

DEFAULT_TITLE = "Births, deaths and vital rates"
_ERRORS = "status == 'failed' and severity == 'error'"
# A section is None if the round does not record its subject at all.
_SECTIONS: list[Callable[[Facts], Section | None]] = [
    rates.headlines,
    change.since_last_round,
    rates.trends,
    groups.residence,
    deaths.children,
    deaths.around_birth,
    deaths.causes,
    ages.population,
    ages.curves,
    ages.survival,
    groups.further_breakdowns,
    quality.completeness,
    quality.findings,
]


@dataclass(frozen=True)
class Report:
    """What was written."""

    path: Path
    year: int
    province: str
    simulated_years: list[int]


def write_report(
    warehouse: Database,
    path: str | os.PathLike[str],
    *,
    year: int | str | None = None,
    province: str = "All",
    title: str | None = None,
    suppress_below: int | None = None,
) -> Report:
    """Writes a report on one round, as an HTML file that works offline. Its trends show all rounds.

    Args:
        path: The file, ending in .html.
        year: The round. By default, the latest.
        province: One province, or "All".
        title: The report's heading.
        suppress_below: Leave out the same figures as it does from an export.

    Returns:
        The path, year and province of the report, and the years in it that are simulated.

    Example:
        >>> warehouse.report("report.html", year=1963)
    """
    target = Path(path).expanduser()
    refuse_url(target)
    if target.suffix.lower() not in (".html", ".htm") or target.is_dir():
        raise ExportError(f"A report is one HTML file, as in report.html, and {target} is not.")
    facts = read_facts(warehouse, year, province, suppress_below)
    page = _render(facts, title or DEFAULT_TITLE)
    try:
        with replacing(target) as draft:
            draft.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise ExportError(f"Cannot write {target}: {error.strerror or error}") from error
    return Report(target, facts.year, facts.province, facts.simulated_years)


def _render(facts: Facts, title: str) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("pgedb.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"with_code": with_code, "as_svg": as_svg}
    sections = [section for build in _SECTIONS if (section := build(facts))]
    provinces = sorted(set(facts.areas["province"]))
    return templates.get_template("report.html").render(
        title=title,
        place=provinces[0] if len(provinces) == 1 else "All provinces",
        year=facts.year,
        simulated=listed(facts.simulated_years) if facts.simulated_years else None,
        errors=0 if facts.checks.empty else len(facts.checks.query(_ERRORS)),
        sections=[section for section in sections if not section.why_left_out],
        left_out=[section for section in sections if section.why_left_out],
        facts=facts,
        systems=facts.areas["systems"].value_counts().to_dict(),
        written=f"Written by pgedb {VERSION} on {date.today().isoformat()}.",
    )
