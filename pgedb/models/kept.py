"""The further columns that a mapping keeps, and the breakdowns that the views hold."""

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from pgedb.models.base import Base, Key


class KeptValue(Base):
    """One value in a set of kept values. Cards, counts and areas with the same values share a set."""

    __tablename__ = "kept_values"

    kept_set_id: Mapped[Key]
    column_name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class KeptColumn(Base):
    """A column that a round keeps of 'events', 'population' or 'areas'."""

    __tablename__ = "kept_columns"

    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"), primary_key=True)
    input_table: Mapped[str] = mapped_column(primary_key=True)
    column_name: Mapped[str] = mapped_column(primary_key=True)


class Breakdown(Base):
    """Column names joined by commas, as 'type' or 'type,cause'."""

    __tablename__ = "breakdowns"

    breakdown: Mapped[str] = mapped_column(primary_key=True)
