"""The Python API's entry point. Its methods import late, to keep the command line quick."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING, Any

from pgedb.db.location import locate

if TYPE_CHECKING:
    import pandas as pd
    from sqlalchemy import Connection
    from sqlalchemy.orm import Session

    from pgedb.db.reading import Reader
    from pgedb.loaders import LoadReport
    from pgedb.services.estimates import Choice, Years
    from pgedb.services.maintenance import Upgrade


class Warehouse:
    """A warehouse at a file path or SQLAlchemy URL; by default PGEDB_DATABASE, else `warehouse.duckdb`.

    It holds no connection between calls, so there is nothing to close.
    """

    def __init__(self, database: str | os.PathLike[str] | None = None) -> None:
        self.location = locate(database)

    def __repr__(self) -> str:
        return f"Warehouse({str(self.location)!r})"

    def load(
        self,
        source: str | os.PathLike[str] | Mapping[str, pd.DataFrame],
        *,
        replace: bool = False,
        dry_run: bool = False,
        **options: Any,
    ) -> LoadReport:
        """Loads a folder, a workbook or DataFrames by table name. Options as in `pgedb.loaders.load`."""
        from pgedb.loaders import load

        return load(self.location, source, replace=replace, dry_run=dry_run, **options)

    def remove(self, years: int | Iterable[int]) -> None:
        """Deletes rounds, with their cards, counts and links."""
        from pgedb.services.maintenance import remove_rounds

        remove_rounds(self, years)

    def upgrade(self, *, backup: bool | str | os.PathLike[str] = True) -> Upgrade:
        """Backs up, then brings the tables and views up to this release."""
        from pgedb.services.maintenance import upgrade

        return upgrade(self, backup=backup)

    def check(self, years: Years = None, *, passed: bool = False) -> pd.DataFrame:
        """What loaded but looks wrong. With `passed`, the other checks too."""
        from pgedb.services.checks import check

        return check(self, years, passed=passed)

    def rounds(self) -> pd.DataFrame:
        """One row a round, with its size, settings and source."""
        from pgedb.services.estimates import ROUNDS_QUERY

        return self.query(ROUNDS_QUERY)

    def estimates(
        self,
        years: Years = None,
        *,
        province: Choice = None,
        series: Choice = None,
        basis: Choice = None,
        indicator: Choice = None,
        sex: Choice = None,
        age_group: Choice = None,
    ) -> pd.DataFrame:
        """Figures of every round, of one year, or pooled over `(first, last)`. Filters take lists too."""
        from pgedb.services.estimates import estimates

        return estimates(
            self,
            years,
            province=province,
            series=series,
            basis=basis,
            indicator=indicator,
            sex=sex,
            age_group=age_group,
        )

    def query(self, sql: str, parameters: Sequence[Any] = ()) -> pd.DataFrame:
        """Runs a read-only query, with `?` for each parameter."""
        with self.reader() as reader:
            return reader.frame(sql, parameters)

    def reader(self) -> AbstractContextManager[Reader]:
        """For several read-only queries that must see one state of the warehouse."""
        from pgedb.db.reading import reading

        return reading(self.location)

    def transaction(self, *, create: bool = False) -> AbstractContextManager[Connection]:
        """A SQLAlchemy connection whose changes are all kept, or none."""
        from pgedb.db.writing import transaction

        return transaction(self.location, create=create)

    @contextmanager
    def session(self, *, write: bool = False) -> Iterator[Session]:
        """An ORM session on `pgedb.models`. With `write`, its changes are committed when the block ends."""
        from sqlalchemy.orm import Session

        from pgedb.db.writing import engine_for, mark_changed

        if write:
            with self.transaction() as connection, Session(connection, expire_on_commit=False) as session:
                yield session
                session.flush()
                mark_changed(connection)
        else:
            with self.reader(), Session(engine_for(self.location, write=False)) as session:
                yield session
