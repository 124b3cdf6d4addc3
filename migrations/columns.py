"""Column shorthands for migrations. Released migrations use them, so what they emit must not change."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.types import TypeEngine

ColumnType = type[TypeEngine[Any]]


def on_postgresql() -> bool:
    return op.get_bind().dialect.name == "postgresql"


def key(name: str, kind: ColumnType = sa.Integer) -> sa.Column[Any]:
    return sa.Column(name, kind, primary_key=True, autoincrement=False)


def required(name: str, kind: ColumnType, check: str | None = None) -> sa.Column[Any]:
    return sa.Column(name, kind, *_checks(check), nullable=False)


def optional(name: str, kind: ColumnType, check: str | None = None) -> sa.Column[Any]:
    return sa.Column(name, kind, *_checks(check))


def reference(
    name: str, target: str, kind: ColumnType = sa.Integer, *, primary_key: bool = False
) -> sa.Column[Any]:
    """A foreign key, physical on PostgreSQL only.

    DuckDB cannot delete children and then their parent in one transaction, which a replace needs.
    """
    constraints = [sa.ForeignKey(target)] if on_postgresql() else []
    return sa.Column(name, kind, *constraints, nullable=False, primary_key=primary_key, autoincrement=False)


def _checks(check: str | None) -> list[sa.CheckConstraint]:
    return [sa.CheckConstraint(check)] if check else []
