"""Lets the queries of one DuckDB connection share the work that they have in common.

A life table takes two queries, and an export several more. Each needs the same decks, factors, totals by area
and findings. So such steps are computed once, into temporary tables. A table is named for all the SQL behind
it, and so only a query that would compute the same rows can find it.
"""

import hashlib
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from pgedb.db.compiler import Step
from pgedb.db.revisions import Fetch
from pgedb.db.variants import FIGURE_FILTERS

# A step that depends on one of these arguments differs from query to query.
_OF_ONE_QUERY = {*FIGURE_FILTERS, "derivatives"}
# Tables that the latest query does not need are dropped once they hold more rows than a national round's.
_MOST_IDLE_ROWS = 3_000_000


class _Table(NamedTuple):
    creation: str
    rows: int


class ReusedSteps:
    """The stored tables must not change while this is in use."""

    def __init__(self, fetch: Fetch) -> None:
        self._fetch = fetch
        self._tables: dict[str, _Table] = {}

    def statement(self, last: Step) -> str:
        """As `last.statement()`, but on the tables. It holds until the next one is asked for."""
        names = _table_names(last)
        self._make_room(needed=set(names.values()))
        computed = {step: name for step, name in names.items() if name in self._tables}
        for step in _worth_reusing(last.chain(without=computed)):
            creation = f"create temporary table {names[step]} as select * from ({step.statement(computed)}\n)"
            [(rows,)] = self._fetch(creation)
            self._tables[names[step]], computed[step] = _Table(creation, rows), names[step]
        return last.statement(computed)

    def creations(self) -> list[str]:
        """The statements that bring the tables back after a rollback."""
        return [table.creation for table in self._tables.values()]

    def _make_room(self, needed: Collection[str]) -> None:
        idle = [name for name in self._tables if name not in needed]
        if sum(self._tables[name].rows for name in idle) > _MOST_IDLE_ROWS:
            for name in idle:
                self._fetch(f"drop table {name}")
                del self._tables[name]


def _table_names(last: Step) -> dict[Step, str]:
    names: dict[Step, str] = {}
    for step in last.chain():
        behind = " ".join([step.select, *(names[read] for read in step.inlined)])
        names[step] = f"{step.name}_{hashlib.sha256(behind.encode()).hexdigest()[:16]}"
    return names


def _worth_reusing(chain: list[Step]) -> list[Step]:
    """Of the steps that other queries can use, those that several steps read, or one of this query's own."""
    own = [step for step in chain if any(_OF_ONE_QUERY & each.variables for each in step.chain())]
    readers = Counter(read for step in chain for read in step.inlined)
    read_by_own = {read for step in own for read in step.inlined}
    return [
        step
        for step in chain
        if step not in own and not step.config.recomputed and (readers[step] > 1 or step in read_by_own)
    ]
