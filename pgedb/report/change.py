"""The section on change since the round before."""

from typing import Any

import pandas as pd

from pgedb.report.blocks import Section, Table, Value
from pgedb.report.facts import COMPARED, Facts
from pgedb.report.figure_cells import notes_on, source_of
from pgedb.report.wording import INDICATORS, listed, number
from pgedb.services.publication.labels import plain_note

_ROSE, _FELL, _UNCLEAR, _UNTESTED = "▲ Rose", "▼ Fell", "No clear change", "No interval"


def since_last_round(facts: Facts) -> Section | None:
    if not (earlier := [year for year in facts.rounds["year"] if year < facts.year]):
        return None
    section = Section("change", f"Change since {earlier[-1]}")
    if not facts.had_cards:
        return section.left_out("Its intervals need the cards, which a role reads only with `--cards`.")
    known = facts.changes.dropna(subset="change")
    best = {name: facts.most_complete(known.loc[known["indicator"] == name, "series"]) for name in COMPARED}
    shown = known[known["series"] == known["indicator"].map(best)]
    if shown.empty:
        reasons = filter(None, map(plain_note, facts.changes["note"]))
        return section.left_out(next(reasons, "No rate can be given for both rounds."))
    changes = sorted(shown.itertuples(), key=lambda row: COMPARED.index(str(row.indicator)))
    section.paragraphs = [_in_words(changes)]
    headings = [
        *map(Value, ("", str(earlier[-1]), str(facts.year))),
        Value("Change", "95% interval"),
        Value(""),
    ]
    source = f"{source_of([shown])}. Changes are worked out before rounding"
    section.tables = [
        Table(f"Rates in {earlier[-1]} and {facts.year}", headings, list(map(_row, changes)), source=source)
    ]
    section.notes = notes_on(shown)
    return section


def _verdict(row: Any) -> str:
    if pd.isna(row.ci_low):
        return _UNTESTED
    return _ROSE if row.ci_low > 0 else _FELL if row.ci_high < 0 else _UNCLEAR


def _in_words(changes: list[Any]) -> str:
    if all(_verdict(row) == _UNTESTED for row in changes):
        return "These changes have no intervals, so they cannot be told from chance. The notes say why."
    sentences = []
    for verdict, word in ((_FELL, "fall"), (_ROSE, "rise")):
        if labels := [INDICATORS[row.indicator].label.lower() for row in changes if _verdict(row) == verdict]:
            sentences.append(f"There was a clear {word} in {listed(labels)}.")
    return " ".join(sentences or ["No rate changed clearly."]) + (
        " A change is clear if its 95% interval excludes zero, which chance alone brings about one time in "
        "twenty. The intervals allow for the areas that both rounds share."
    )


def _row(row: Any) -> list[Value]:
    label, unit, decimals = INDICATORS[row.indicator]
    change, low, high = (number(each, decimals, sign="+") for each in (row.change, row.ci_low, row.ci_high))
    return [
        Value(label, unit),
        *(Value(number(each, decimals)) for each in (row.first_estimate, row.last_estimate)),
        Value(change, "" if pd.isna(row.ci_low) else f"{low} to {high}"),
        Value(_verdict(row)),
    ]
