"""Writes results to the warehouse, with their parameters and the revisions of the rounds behind them."""

from __future__ import annotations

import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

import pandas as pd

from pgedb.db.database import Database
from pgedb.db.reading import Reader
from pgedb.services.demography.analysis import Analysis

if TYPE_CHECKING:
    from sqlalchemy import Connection

SUBJECT = ["first_year", "last_year", "province", "series", "basis", "sex", "category"]
ALL_YEARS = (0, 9999)
_TABLES = {
    "figures": "saved_figures",
    "life_tables": "saved_life_table_rows",
    "stable_estimates": "saved_stable_estimates",
}


def read_revisions(reader: Reader) -> pd.DataFrame:
    """Read this with the estimates, so that a round that changes before the save makes the result stale."""
    return reader.frame("select year, revision, simulated from rounds")


def changed(service: Callable[..., Any], parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters that differ from the service's defaults."""
    signature = inspect.signature(service).parameters
    both = [parameters, {name: signature[name].default for name in parameters}]
    given, defaults = json.loads(json.dumps(both, default=lambda value: value.tolist()))
    return {name: value for name, value in given.items() if value != defaults[name]}


def tables_of(analysis: Analysis, by: Sequence[str]) -> dict[str, pd.DataFrame]:
    """Its tables that have rows, with the values of the columns `by` joined in a column `category`."""
    tables = {name: table for name in _TABLES if not (table := getattr(analysis, name)).empty}
    return {
        name: table.assign(category=[", ".join(map(str, row)) for row in table[list(by)].to_numpy(object)])
        for name, table in tables.items()
    }


def save(
    warehouse: Database,
    kind: str,
    analysis: Analysis,
    parameters: Mapping[str, Any],
    revisions: pd.DataFrame,
    *,
    all_rounds: bool = False,
) -> None:
    """Saves one result for each period, province, series, basis, sex and category.

    A result with the same subject and parameters is replaced, and its id is kept. With `all_rounds`, a
    change to any round makes the results stale.
    """
    from pgedb.db.bulk import insert_frame

    by = parameters.get("by", [])
    frames = tables_of(analysis, by)
    results = pd.concat([frame[SUBJECT] for frame in frames.values()]).drop_duplicates(ignore_index=True)
    text = json.dumps(dict(parameters), sort_keys=True)
    results = results.assign(
        analysis=kind,
        method=parameters.get("method", "default"),
        parameters=text,
        reads_from=ALL_YEARS[0] if all_rounds else results["first_year"],
        reads_to=ALL_YEARS[1] if all_rounds else results["last_year"],
        saved_at=datetime.now(UTC).replace(tzinfo=None, microsecond=0),
    )
    with warehouse.transaction() as connection:
        results["result_id"] = _take_ids(connection, results, kind, text)
        spans = results[["reads_from", "reads_to"]].drop_duplicates().merge(revisions, how="cross")
        rounds = results.merge(spans[spans["year"].between(spans["reads_from"], spans["reads_to"])])
        insert_frame(
            connection,
            "saved_results",
            results.assign(breakdown=",".join(by)) if by else results.drop(columns="category"),
        )
        insert_frame(connection, "saved_result_rounds", rounds[["result_id", *revisions.columns]])
        for name, frame in frames.items():
            rows = (
                frame.drop(columns=[*by, "simulated"])
                .merge(results[[*SUBJECT, "result_id"]])
                .drop(columns=SUBJECT)
            )
            rows = rows.assign(place=rows.groupby("result_id").cumcount()).rename(columns=str.lower)
            insert_frame(connection, _TABLES[name], rows)


def delete(connection: Connection, result_ids: list[int]) -> None:
    listed = ", ".join(str(int(each)) for each in result_ids)
    for table in (*_TABLES.values(), "saved_result_rounds", "saved_results") if listed else ():
        connection.exec_driver_sql(f"delete from {table} where result_id in ({listed})")


def _take_ids(connection: Connection, new: pd.DataFrame, kind: str, parameters: str) -> list[int]:
    """Deletes the results that these replace, and gives their ids or fresh ones."""
    from sqlalchemy import func, select

    from pgedb.db.references import highest_key_query
    from pgedb.models import SavedResult

    columns = [
        *(getattr(SavedResult, name) for name in SUBJECT[:-1]),
        func.coalesce(SavedResult.category, ""),
    ]
    alike = select(SavedResult.result_id, *columns).filter_by(analysis=kind, parameters=parameters)
    known = {tuple(subject): result_id for result_id, *subject in connection.execute(alike)}
    last = connection.exec_driver_sql(
        "select " + highest_key_query("saved_results", "result_id")
    ).scalar_one()
    subjects = new[SUBJECT].itertuples(index=False, name=None)
    ids = [known.get(subject) or (last := last + 1) for subject in subjects]
    delete(connection, sorted(set(ids) & set(known.values())))
    return ids
