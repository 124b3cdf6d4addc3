"""Fits the log-linear models to a round's lists or a table's, and says how far their answers spread."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pgedb.db.choices import Choice, one_year, require_rounds, resolve_choice, values_of_choice
from pgedb.db.database import Database
from pgedb.errors import QueryError
from pgedb.loaders.mapping import MappingSource
from pgedb.loaders.readers.found_table import Source
from pgedb.methods.checks import MethodError
from pgedb.methods.multiple_lists import SUPPORT, ListModel, Overlaps, empty_cells, list_models
from pgedb.services.lists.from_round import SYSTEMS, read_overlaps, resolve_province
from pgedb.services.lists.from_table import read_table_overlaps

_NUMBERS = ["estimate", "se", "ci_low", "ci_high", "aic", "bic", "deviance"]
_MOST_CELLS_NAMED = 30
# Below this chance, a model's deviance says that it does not describe the counts.
_POOR_FIT = 0.01


@dataclass(frozen=True)
class ListsReport:
    """`models` has a row a model. `notes` give the range of their estimates, and name the empty cells."""

    models: pd.DataFrame
    notes: list[str]


def lists(
    warehouse: Database, year: int | str, *, province: str = "All", event: Choice = None
) -> ListsReport:
    """Estimates the events in a round's dual areas from the register, the survey and its other lists.

    Args:
        year: The round.
        province: One province, or All.
        event: birth, death or stillbirth. By default, each that another list records.
    Returns:
        Every model's unweighted total, from the lowest AIC, and notes on their range.
    Example:
        warehouse.lists(2023).models.query("fits")
    """
    year = one_year(year)
    with warehouse.reader() as reader:
        require_rounds([year], reader.stored_years())
        province = resolve_province(reader, year, province)
        found = {each.event: each for each in read_overlaps(reader, [year], province)}
    if not found:
        raise QueryError(
            f"The dual areas of {year} have no cards of a third list. Name it in the mapping's `other_lists`."
        )
    tables, notes, refusals = [], [], []
    for each in (found[name] for name in resolve_choice("event on a third list", event, found) or found):
        try:
            each.require_linked()
            overlaps = each.pooled()
            systems = [system for system in SYSTEMS if any(system in lists for lists in overlaps)]
            report = _report([*systems, *each.other_lists], overlaps, f"{each.event}s")
        except MethodError as refusal:
            refusals.append(f"The {each.event}s have no estimate. {refusal}")
            continue
        about = {"year": year, "province": province, "event": each.event}
        tables.append(
            pd.DataFrame(about, report.models.index).join(report.models).assign(simulated=each.simulated)
        )
        notes += report.notes
    if not tables:
        raise QueryError("\n".join(refusals))
    notes += [
        *refusals,
        "The totals are of the sample's dual areas, unweighted. `pgedb trust` gives the rates.",
    ]
    return ListsReport(pd.concat(tables, ignore_index=True), notes)


def lists_from(
    source: Source,
    *,
    columns: Choice = None,
    mapping: MappingSource = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> ListsReport:
    """Estimates the number of events from a table that says which lists have each.

    Args:
        source: A file or DataFrame with a 0/1 column for each list, and optionally `count`.
        columns: The lists' columns. By default, all that hold 0 and 1.
        mapping, encoding, sheet: A TOML mapping or its content, a text file's code page, a workbook's sheet.
    Returns:
        Every model's total, from the lowest AIC, and notes on their range.
    Example:
        lists_from("three_lists.csv").notes
    """
    table, names, overlaps, notes = read_table_overlaps(
        source, values_of_choice(columns), mapping=mapping, encoding=encoding, sheet=sheet
    )
    try:
        report = _report(names, overlaps, "events")
    except MethodError as refusal:
        raise table.error(str(refusal)) from None
    return ListsReport(report.models, [*report.notes, *notes])


def _report(names: Sequence[str], overlaps: Overlaps, events: str) -> ListsReport:
    models = list_models(names, overlaps)
    columns = ["model", *_NUMBERS, "df", "fits", "note"]
    table = pd.DataFrame(map(_row, models), columns=columns).astype(
        dict.fromkeys(_NUMBERS, float) | {"df": "Int64"}
    )
    notes = [f"{', '.join(names)} hold {sum(overlaps.values()):,.0f} distinct {events}.", *_range(table)]
    if empty := empty_cells(names, overlaps):
        more = f" and {len(empty) - _MOST_CELLS_NAMED:,} more" * (len(empty) > _MOST_CELLS_NAMED)
        notes.append(f"Empty cells: {', '.join(empty[:_MOST_CELLS_NAMED])}{more}.")
    if lacking := [model.name for model in models if model.fit is None]:
        notes.append(f"{len(lacking)} model(s) cannot be estimated. Their rows say so.")
    return ListsReport(table, notes)


def _row(model: ListModel) -> dict[str, Any]:
    row: dict[str, Any] = {"model": model.name, "fits": model.fits}
    if (fit := model.fit) is None:
        return row | {"note": "Cannot be estimated: empty cells leave the unseen events undetermined."}
    low, high = fit.interval()
    note = "The interval has no upper limit." if high is None else None
    figures = (fit.estimate, fit.se, low, high, fit.aic, fit.bic, fit.deviance)
    return row | dict(zip(_NUMBERS, figures, strict=True)) | {"df": fit.df, "note": note}


def _range(table: pd.DataFrame) -> Iterator[str]:
    from scipy.special import chdtrc

    fitting, estimable = table[table["fits"]], table.dropna(subset="estimate")
    if fitting.empty:
        yield "No model can be estimated: the lists share too few events."
        return
    low, high = fitting["ci_low"].min(), fitting["ci_high"].max(skipna=False)
    reach = f"from {low:,.0f}, with no upper limit" if pd.isna(high) else f"from {low:,.0f} to {high:,.0f}"
    yield (
        f"The range across the {len(fitting)} model(s) that fit, within {SUPPORT} of the lowest AIC or BIC,"
        f" is {_span(fitting)}. Their 95% intervals reach {reach}. Across all {len(estimable)} models shown"
        f" it is {_span(estimable)}. Report the range, not one model."
    )
    best = fitting.iloc[0]
    if best["df"] and chdtrc(best["df"], best["deviance"]) < _POOR_FIT:
        yield "Even the first model fits the counts poorly, so the true total may lie outside that range."


def _span(models: pd.DataFrame) -> str:
    return f"{models['estimate'].min():,.0f} to {models['estimate'].max():,.0f}"
