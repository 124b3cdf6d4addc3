"""Results saved from the demographic services."""

from typing import Any

from alembic import op
from sqlalchemy import Boolean, Column, DateTime, Double, Integer, Text

from pgedb.migrations.columns import key, optional, reference, required

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "saved_results",
        key("result_id"),
        required("analysis", Text),
        required("first_year", Integer),
        required("last_year", Integer),
        *(required(name, Text) for name in ("province", "series", "basis", "sex", "method", "parameters")),
        required("reads_from", Integer),
        required("reads_to", Integer),
        required("saved_at", DateTime),
    )
    _create_part(
        "saved_result_rounds", key("year"), required("revision", Text), required("simulated", Boolean)
    )
    _create_part(
        "saved_figures",
        key("place"),
        required("indicator", Text),
        optional("detail", Text),
        required("unit", Text),
        *(optional(name, Double) for name in ("estimate", "se", "cv")),
        optional("df", Integer),
        optional("ci_low", Double),
        optional("ci_high", Double),
        optional("note", Text),
    )
    _create_part(
        "saved_life_table_rows",
        key("place"),
        required("age_group", Text),
        required("age", Integer),
        optional("width", Integer),
        *(required(name, Double) for name in ("mx", "qx", "ax", "lx", "dx", "nlx", "tx", "ex")),
        *(optional(name, Double) for name in ("ex_se", "ex_ci_low", "ex_ci_high")),
        optional("note", Text),
    )
    _create_part(
        "saved_stable_estimates",
        key("place"),
        required("statistic", Text),
        optional("under_age", Integer),
        optional("observed", Double),
        optional("growth_rate", Double),
        required("decline_years", Integer),
        *(optional(name, Double) for name in ("birth_rate", "death_rate", "life_expectancy", "level")),
        optional("note", Text),
    )


def _create_part(table: str, *columns: Column[Any]) -> None:
    op.create_table(table, reference("result_id", "saved_results.result_id", primary_key=True), *columns)
