"""The sample design: provinces, domains, strata and sample areas."""

from datetime import date

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pgedb.models.base import Base, Key


class Design(Base):
    """A sample design. It is never edited: a changed design is a new one."""

    __tablename__ = "designs"

    design_id: Mapped[Key]
    load_id: Mapped[int] = mapped_column(ForeignKey("loads.load_id"))
    assumed: Mapped[bool]

    provinces: Mapped[list["Province"]] = relationship(back_populates="design")


class Province(Base):
    __tablename__ = "provinces"

    province_id: Mapped[Key]
    design_id: Mapped[int] = mapped_column(ForeignKey("designs.design_id"))
    province: Mapped[str]

    design: Mapped[Design] = relationship(back_populates="provinces")
    domains: Mapped[list["Domain"]] = relationship(back_populates="province")


class Domain(Base):
    """Strata of one province that are collapsed for variances."""

    __tablename__ = "domains"

    domain_id: Mapped[Key]
    province_id: Mapped[int] = mapped_column(ForeignKey("provinces.province_id"))
    domain: Mapped[str]

    province: Mapped[Province] = relationship(back_populates="domains")
    strata: Mapped[list["Stratum"]] = relationship(back_populates="domain")


class Stratum(Base):
    __tablename__ = "strata"

    stratum_id: Mapped[Key]
    domain_id: Mapped[int] = mapped_column(ForeignKey("domains.domain_id"))
    stratum: Mapped[str]
    name: Mapped[str | None]
    population: Mapped[float | None]
    clusters: Mapped[int | None]

    domain: Mapped[Domain] = relationship(back_populates="strata")
    areas: Mapped[list["SampleArea"]] = relationship(back_populates="stratum")


class SampleArea(Base):
    __tablename__ = "sample_areas"

    area_id: Mapped[Key]
    stratum_id: Mapped[int] = mapped_column(ForeignKey("strata.stratum_id"))
    area: Mapped[str]
    name: Mapped[str | None]
    type: Mapped[str | None]
    systems: Mapped[str]
    population: Mapped[float | None]
    weight: Mapped[float | None]
    population_before_extension: Mapped[float | None]
    extended_on: Mapped[date | None]
    district: Mapped[str | None]
    kept_set_id: Mapped[int | None]

    stratum: Mapped[Stratum] = relationship(back_populates="areas")
