"""Results saved from the demographic services. They outlive their rounds, and are then stale."""

from datetime import datetime
from typing import Annotated

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from pgedb.models.base import Base, Key

OfResult = Annotated[
    int, mapped_column(ForeignKey("saved_results.result_id"), primary_key=True, autoincrement=False)
]


class SavedResult(Base):
    """One analysis of one period, province, series, basis and sex.

    `parameters` is a JSON object of those that are not the default. The result is stale once the rounds
    from `reads_from` to `reads_to` are no longer the ones recorded for it.
    """

    __tablename__ = "saved_results"

    result_id: Mapped[Key]
    analysis: Mapped[str]
    first_year: Mapped[int]
    last_year: Mapped[int]
    province: Mapped[str]
    series: Mapped[str]
    basis: Mapped[str]
    sex: Mapped[str]
    method: Mapped[str]
    parameters: Mapped[str]
    reads_from: Mapped[int]
    reads_to: Mapped[int]
    saved_at: Mapped[datetime]
    breakdown: Mapped[str | None]
    category: Mapped[str | None]


class SavedResultRound(Base):
    __tablename__ = "saved_result_rounds"

    result_id: Mapped[OfResult]
    year: Mapped[Key]
    revision: Mapped[str]
    simulated: Mapped[bool]


class SavedFigure(Base):
    __tablename__ = "saved_figures"

    result_id: Mapped[OfResult]
    place: Mapped[Key]
    indicator: Mapped[str]
    detail: Mapped[str | None]
    unit: Mapped[str]
    estimate: Mapped[float | None]
    se: Mapped[float | None]
    cv: Mapped[float | None]
    df: Mapped[int | None]
    ci_low: Mapped[float | None]
    ci_high: Mapped[float | None]
    note: Mapped[str | None]


class SavedLifeTableRow(Base):
    __tablename__ = "saved_life_table_rows"

    result_id: Mapped[OfResult]
    place: Mapped[Key]
    age_group: Mapped[str]
    age: Mapped[int]
    width: Mapped[int | None]
    mx: Mapped[float]
    qx: Mapped[float]
    ax: Mapped[float]
    lx: Mapped[float]
    dx: Mapped[float]
    nlx: Mapped[float]
    tx: Mapped[float]
    ex: Mapped[float]
    ex_se: Mapped[float | None]
    ex_ci_low: Mapped[float | None]
    ex_ci_high: Mapped[float | None]
    note: Mapped[str | None]


class SavedStableEstimate(Base):
    __tablename__ = "saved_stable_estimates"

    result_id: Mapped[OfResult]
    place: Mapped[Key]
    statistic: Mapped[str]
    under_age: Mapped[int | None]
    observed: Mapped[float | None]
    growth_rate: Mapped[float | None]
    decline_years: Mapped[int]
    birth_rate: Mapped[float | None]
    death_rate: Mapped[float | None]
    life_expectancy: Mapped[float | None]
    level: Mapped[float | None]
    note: Mapped[str | None]
    gross_reproduction_rate: Mapped[float | None]
    birth_rate_se: Mapped[float | None]
    birth_rate_ci_low: Mapped[float | None]
    birth_rate_ci_high: Mapped[float | None]
    death_rate_se: Mapped[float | None]
    death_rate_ci_low: Mapped[float | None]
    death_rate_ci_high: Mapped[float | None]
    life_expectancy_se: Mapped[float | None]
    gross_reproduction_rate_se: Mapped[float | None]
