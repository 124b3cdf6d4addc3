"""What a round records for an area besides its cards."""

from sqlalchemy import ForeignKey, SmallInteger
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pgedb.models.base import Base, BigKey
from pgedb.models.design import SampleArea


class PopulationCount(Base):
    """People or person-years, summed by area, sex, age, residence and kept values."""

    __tablename__ = "population_counts"

    count_id: Mapped[BigKey]
    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"))
    area_id: Mapped[int] = mapped_column(ForeignKey("sample_areas.area_id"))
    sex: Mapped[str | None]
    age_from: Mapped[int | None] = mapped_column(SmallInteger)
    age_to: Mapped[int | None] = mapped_column(SmallInteger)
    residence: Mapped[str | None]
    count: Mapped[float]
    weighted_count: Mapped[float | None]
    kept_set_id: Mapped[int | None]

    area: Mapped[SampleArea] = relationship()


class SurveyGap(Base):
    __tablename__ = "survey_gaps"

    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"), primary_key=True)
    area_id: Mapped[int] = mapped_column(ForeignKey("sample_areas.area_id"), primary_key=True)
    event: Mapped[str] = mapped_column(primary_key=True)
    count: Mapped[float]

    area: Mapped[SampleArea] = relationship()


class GivenRaisingFactor(Base):
    __tablename__ = "given_raising_factors"

    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"), primary_key=True)
    deck: Mapped[str] = mapped_column(primary_key=True)
    area_id: Mapped[int] = mapped_column(ForeignKey("sample_areas.area_id"), primary_key=True)
    event: Mapped[str] = mapped_column(primary_key=True)
    factor: Mapped[float]
    factor_before_extension: Mapped[float | None]

    area: Mapped[SampleArea] = relationship()
