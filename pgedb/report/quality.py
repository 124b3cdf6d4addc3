"""The sections on how far the figures can be trusted: completeness and the checks."""

from functools import partial
from typing import Any

import pandas as pd

from pgedb.report import charts
from pgedb.report.blocks import Chart, Section, Table, Value
from pgedb.report.facts import Facts
from pgedb.report.wording import counted, listed, number, percent
from pgedb.services.publication.labels import SERIES, plain_note

_MOST_AREAS_NAMED = 36
_WEAKEST_AREAS = 15
_MOST_EXAMPLES = 5
_NO_DUAL_EVENTS = "No area has births or deaths from both a register and a survey."
_SEVERITIES = {"error": "Error", "warning": "Warning", "info": "For information"}


def completeness(facts: Facts) -> Section:
    section = Section("completeness", "Completeness by area")
    if lead := f"{_overall(facts, 'birth')} {_overall(facts, 'death')}".strip():
        section.paragraphs = [lead]
    if facts.suppress_below:
        section.paragraphs.append("Figures by area are left out, as they would reveal suppressed ones.")
        return section
    areas = facts.dual_system.dropna(subset="lr_completeness").merge(facts.areas[["area", "area_name"]])
    # One area has too few stillbirths for a share.
    areas = areas[areas["event"] != "stillbirth"]
    if areas.empty:
        reasons = map(plain_note, facts.dual_system["note"])
        return section.left_out(next(filter(None, reasons), _NO_DUAL_EVENTS))
    areas = areas.assign(
        key=areas["area"], label=[_area_label(*pair) for pair in areas[["area", "area_name"]].values]
    )
    sums = areas.groupby("area")[["lr_events", "estimate"]].transform("sum")
    areas = areas.assign(found=sums["lr_events"] / sums["estimate"]).sort_values(["found", "area", "event"])
    named = areas["area"].nunique()
    if named <= _MOST_AREAS_NAMED:
        draw, height = partial(charts.completeness_by_area, areas=areas), 1.25 + 0.2 * named
        subtitle = "the area with the least complete register comes first"
        table = _area_table("Completeness by area", areas, folded=True)
    else:
        draw, height = partial(charts.completeness_spread, areas=areas), 3
        weakest = areas[areas["area"].isin(areas["area"].unique()[:_WEAKEST_AREAS])]
        subtitle = f"{named:,} areas, grouped by the share found"
        table = _area_table(f"The {_WEAKEST_AREAS} areas with the least complete register", weakest)
    title = f"Events found by each system, {facts.year}"
    section.charts = [Chart(title, subtitle, draw, height, wide=True)]
    section.tables = [table]
    if named > 1:
        section.notes = ["A single area's share rests on few events, so it can be high or low by chance."]
    return section


def findings(facts: Facts) -> Section:
    section = Section("quality", "Data quality")
    if facts.suppress_below:
        return section.left_out("The checks' findings quote small counts, which are suppressed.")
    failed = facts.checks[facts.checks["status"] == "failed"]
    others = facts.checks[~facts.checks["check_name"].isin(failed["check_name"])]
    passed = others.loc[others["status"] == "passed", "check_name"].nunique()
    idle = others["check_name"].nunique() - passed
    found = failed["check_name"].nunique()
    outcomes = [f"{passed} passed", f"{found or 'none'} found something to look at"]
    outcomes += [f"{idle} did not apply to these data"] if idle else []
    section.paragraphs = [f"Of {counted(passed + found + idle, 'check')} on this round, {listed(outcomes)}."]
    labels = {code: _area_label(code, name) for code, name in facts.areas[["area", "area_name"]].values}
    rows = []
    for severity, label in _SEVERITIES.items():
        for name, own in failed[failed["severity"] == severity].groupby("check_name"):
            title = Value(str(name).replace("_", " ").capitalize(), label)
            examples = sorted(_finding(row, labels) for row in own.itertuples())
            more = len(examples) - _MOST_EXAMPLES
            rest = f"And {more:,} more: `pgedb check` lists all." if more > 0 else ""
            rows.append([title, Value("\n".join(examples[:_MOST_EXAMPLES]), rest)])
    if rows:
        section.tables = [Table("Findings", [Value("Check"), Value("What it found")], rows, is_prose=True)]
    return section


def _overall(facts: Facts, event: str) -> str:
    rows = (
        facts.find(f"{event}_completeness").dropna(subset="estimate").sort_values("series", ascending=False)
    )
    shares = [
        f"the {SERIES[str(row.series)].lower()} found {percent(row.estimate)}" for row in rows.itertuples()
    ]
    return f"Of all {event}s in areas with both systems, {listed(shares)}." if shares else ""


def _finding(row: Any, area_labels: dict[str, str]) -> str:
    place = area_labels.get(row.area, row.province)
    system = SERIES.get(row.system, "").lower()
    what = "people" if row.event == "population" else "" if pd.isna(row.event) else f"{row.event}s"
    subject = ", ".join(
        part for part in (place, f"{system} {what}".strip()) if isinstance(part, str) and part
    )
    return (f"{subject[0].upper()}{subject[1:]}: " if subject else "") + plain_note(row.message)


def _area_label(code: str, name: object) -> str:
    if isinstance(name, str) and name != code:
        return f"{name} ({code})"
    return code if len(code) > 2 and not code.isdigit() else f"Area {code}"


def _area_table(caption: str, areas: pd.DataFrame, *, folded: bool = False) -> Table:
    events = sorted(set(areas["event"]))
    headings = [Value("Area")]
    for event in events:
        headings += [
            Value(f"{event.capitalize()}s", part) for part in ("estimated", "in register", "in survey")
        ]
    rows = []
    for _, own in areas.groupby("area", sort=False):
        cells = [Value(own["label"].iloc[0], own["province"].iloc[0])]
        for row in own.set_index("event").reindex(events).itertuples():
            cells += map(
                Value, (number(row.estimate), percent(row.lr_completeness), percent(row.cs_completeness))
            )
        rows.append(cells)
    return Table(caption, headings, rows, folded=folded)
