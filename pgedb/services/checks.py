"""Looks for data that loaded but looks wrong."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from pgedb.db.choices import Years, listed_spans, periods_of, rounds_within
from pgedb.db.database import Database
from pgedb.db.reading import Reader, Rows
from pgedb.db.statements import Statements
from pgedb.db.views import compose

if TYPE_CHECKING:
    import pandas as pd

_SQL = Statements(__file__)
_GRAVEST_FIRST = "severity <> 'error', severity <> 'warning'"
_ORDER = (
    f"year, status <> 'failed', {_GRAVEST_FIRST}, check_name, "
    "province nulls first, area nulls first, system, event, message"
)


class Fault(NamedTuple):
    year: int
    severity: str
    check_name: str
    note: str


def check(warehouse: Database, years: Years = None, *, passed: bool = False) -> pd.DataFrame:
    """Lists data that loaded but looks wrong. Each round is checked by itself.

    Args:
        years: A year, a span such as "1962-65", or a list. A tuple of two is a span. By default, all.
        passed: List the checks that passed or did not apply too.

    Returns:
        Rows of the view `checks`, with each round's gravest findings first.

    Example:
        >>> warehouse.check([1962, 1963])
    """
    found = check_rows(warehouse, years).to_frame()
    return found if passed else found[found["status"] == "failed"].reset_index(drop=True)


def check_rows(warehouse: Database, years: Years = None) -> Rows:
    """The view `checks`, gravest first."""
    with warehouse.reader() as reader:
        source = "checks"
        if listed_spans(years):
            # A tuple has always been a span here.
            spans = periods_of(years) if isinstance(years, tuple) else listed_spans(years)
            chosen = rounds_within(spans, reader.stored_years())
            # PostgreSQL stores the view's rows.
            rows = "select * from checks" if reader.on_postgresql else compose("checks", years=chosen)
            source = f"({rows}) as chosen where year in ({', '.join(map(str, chosen))})"
        found = reader.rows(f"select * from {source} order by {_ORDER}")
        dangling = [] if reader.on_postgresql else _dangling_findings(reader)
    return Rows(found.columns, [*(tuple(map(each.get, found.columns)) for each in dangling), *found.rows])


def faults(warehouse: Database, years: Iterable[int]) -> list[Fault]:
    """The findings that withhold figures of these rounds or give them a note, gravest first."""
    chosen = list(years)
    found = compose("figure_findings", years=chosen)
    query = _SQL["faults"].format(findings=found, gravest_first=_GRAVEST_FIRST)
    with warehouse.reader() as reader:
        if reader.on_postgresql:
            # The stored checks tell at once whether there is anything to compute.
            failed = reader.fetch(_SQL["years_with_faults"].format(kinds=compose("check_kinds")))
            if not any(year in chosen for (year,) in failed):
                return []
        return [Fault(*row) for row in reader.for_steps(chosen).fetch(query)]


def _dangling_findings(reader: Reader) -> list[dict[str, object]]:
    """Another client can leave these in a DuckDB file. They belong to no round, so no view shows them."""
    from pgedb.db.references import Reference, dangling_rows

    counts: Counter[tuple[Reference, int | None]] = Counter()
    for (reference, key), rows in sorted(dangling_rows(reader.fetch).items()):
        counts[reference, key if reference.parent == "rounds" else None] += rows
    findings: list[dict[str, object]] = []
    for (reference, year), rows in counts.items():
        table, column, parent, _ = reference
        message = f"{rows:,} row(s) of {table} have a value of {column} that is not in {parent}"
        if parent == "loads" and table != "load_files":
            message += ". Load those rounds again, with --replace."
        else:
            message += ", and are not counted. Put that row back, or run `pgedb remove --leftovers`."
        finding = {"year": year, "check_name": "dangling_rows", "severity": "error", "status": "failed"}
        findings.append({**finding, "count": float(rows), "message": message, "simulated": False})
    return findings
