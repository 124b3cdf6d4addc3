"""Rounds, their settings, and where their data came from."""

from datetime import date, datetime

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pgedb.models.base import Base, Key
from pgedb.models.design import Design


class Load(Base):
    __tablename__ = "loads"

    load_id: Mapped[Key]
    source: Mapped[str]
    loaded_at: Mapped[datetime]

    files: Mapped[list["LoadFile"]] = relationship(back_populates="load")


class LoadFile(Base):
    __tablename__ = "load_files"

    file_id: Mapped[Key]
    load_id: Mapped[int] = mapped_column(ForeignKey("loads.load_id"))
    input_table: Mapped[str]
    file: Mapped[str]
    sheet: Mapped[str | None]
    sha256: Mapped[str]
    row_count: Mapped[int] = mapped_column(BigInteger)

    load: Mapped[Load] = relationship(back_populates="files")


class Round(Base):
    """Twelve months from `starts_on`, or else a calendar year. `revision` changes whenever its data do."""

    __tablename__ = "rounds"

    year: Mapped[Key]
    design_id: Mapped[int] = mapped_column(ForeignKey("designs.design_id"))
    load_id: Mapped[int] = mapped_column(ForeignKey("loads.load_id"))
    false_nonmatch_share: Mapped[float]
    gap_match_share: Mapped[float]
    estimator: Mapped[str]
    simulated: Mapped[bool]
    matched: Mapped[bool]
    revision: Mapped[str]
    starts_on: Mapped[date | None]
    single_system_ratio: Mapped[str] = mapped_column(default="sums")
    capture_by_kind: Mapped[bool | None]

    design: Mapped[Design] = relationship()
    load: Mapped[Load] = relationship()


class RoundList(Base):
    """A list of events that a round holds besides the register and the survey."""

    __tablename__ = "round_lists"

    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"), primary_key=True)
    list: Mapped[str] = mapped_column(primary_key=True)


class WarehouseSetting(Base):
    __tablename__ = "warehouse_settings"

    setting: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]
