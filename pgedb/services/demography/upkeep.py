"""Lists, refreshes and deletes saved results."""

import json
from collections.abc import Callable, Iterable

import pandas as pd

from pgedb.db.database import Database
from pgedb.db.statements import Statements
from pgedb.errors import PgedbError, QueryError
from pgedb.services.demography import saved
from pgedb.services.demography.age_reporting import age_quality
from pgedb.services.demography.analysis import Analysis
from pgedb.services.demography.childbearing import fertility
from pgedb.services.demography.denominators import adjusted_rates
from pgedb.services.demography.mortality_indicators import mortality
from pgedb.services.demography.stable import stable_estimates
from pgedb.services.demography.survival import life_tables

_SERVICES: dict[str, Callable[..., Analysis]] = {
    "life_table": life_tables,
    "mortality": mortality,
    "fertility": fertility,
    "adjusted_rates": adjusted_rates,
    "stable": stable_estimates,
    "age_quality": age_quality,
}
_SQL = Statements(__file__)
# Results that agree on these came from one call of a service.
_REQUEST = ["analysis", "parameters", "first_year", "last_year", "basis"]


def saved_results(warehouse: Database) -> pd.DataFrame:
    """Lists the results that were saved.

    Returns: The view `results`, with one row a result.
    Example: warehouse.saved_results().query("stale")
    """
    return warehouse.query("select * from results order by result_id")


def refresh_results(warehouse: Database) -> list[str]:
    """Recomputes the saved results whose rounds have changed.

    Returns: The reasons why any stay stale.
    Example: failures = warehouse.refresh_results()
    """
    with warehouse.reader() as reader:
        stale = reader.frame(_SQL["stale_results"]).astype({"category": "str"}).fillna({"category": ""})
        # Read before recomputing, so that a round that changes meanwhile leaves its results stale.
        revisions = saved.read_revisions(reader)
    failures = []
    for _, alike in stale.groupby(_REQUEST):
        try:
            lost, reason = _recompute(warehouse, alike, revisions), "The rounds no longer give them."
        except PgedbError as refusal:
            lost, reason = list(alike["result_id"]), str(refusal)
        if lost:
            failures.append(f"Results {', '.join(map(str, lost))} stay stale. {reason}")
    return failures


def delete_results(warehouse: Database, result_ids: int | Iterable[int]) -> None:
    """Deletes saved results.

    Args:
        result_ids: One or several, as `saved_results` lists them.
    Returns: Nothing.
    Example: warehouse.delete_results([3, 4])
    """
    wanted = list(result_ids) if isinstance(result_ids, Iterable) else [result_ids]
    if unknown := sorted(set(wanted) - set(saved_results(warehouse)["result_id"])):
        raise QueryError(f"There is no saved result {unknown[0]}.")
    with warehouse.transaction() as connection:
        saved.delete(connection, wanted)


def _recompute(warehouse: Database, stale: pd.DataFrame, revisions: pd.DataFrame) -> list[int]:
    """Recomputes the results of one request, and returns the ids of those that it no longer gives."""
    first = stale.iloc[0]
    years, parameters = (int(first["first_year"]), int(first["last_year"])), json.loads(first["parameters"])
    analysis = _SERVICES[first["analysis"]](warehouse, years, basis=first["basis"], **parameters)
    tables = saved.tables_of(analysis, parameters.get("by", []))
    frames = {name: table.merge(stale[saved.SUBJECT]) for name, table in tables.items()}
    renewed = pd.concat([stale.merge(frame[saved.SUBJECT])["result_id"] for frame in frames.values()])
    if not renewed.empty:
        all_rounds = first["reads_from"] == saved.ALL_YEARS[0]
        saved.save(
            warehouse, first["analysis"], Analysis(**frames), parameters, revisions, all_rounds=all_rounds
        )
    return sorted(set(stale["result_id"]) - set(renewed))
