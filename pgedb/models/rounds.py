"""Rounds, their settings, and where their data came from."""

from datetime import datetime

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
    """One calendar year. `revision` changes whenever its data do."""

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

    design: Mapped[Design] = relationship()
    load: Mapped[Load] = relationship()


class WarehouseSetting(Base):
    __tablename__ = "warehouse_settings"

    setting: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]
