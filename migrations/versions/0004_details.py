"""Fiscal years, stillbirths, causes, row weights, kept columns, identifiers and other lists."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, Date, Double, Integer, SmallInteger, Text

from pgedb.errors import WarehouseError
from pgedb.migrations.columns import key, on_postgresql, optional, reference, required
from pgedb.migrations.rebuild import rebuild

revision = "0004"
down_revision = "0003"

EVENTS = "event in ('birth', 'death', 'stillbirth')"
RATIOS = "single_system_ratio in ('sums', 'mean')"
STABLE_ERRORS = ("se", "ci_low", "ci_high")
# A user may have added a column of a name that is added here. These are taken over with their values, if they
# have these types, since that moves no figure.
TEXT = ("text", "varchar", "character varying")
ADOPTED = {"cause": TEXT, "district": TEXT, "maternal": ("boolean",), "birth_date": ("date",)}


def upgrade() -> None:
    _add_columns()
    _widen_checks()
    _create_kept_tables()
    _create_matching_tables()
    if on_postgresql():
        _speed_up_foreign_keys()


def _add_columns() -> None:
    # Stored rounds keep the ratio that their published figures were computed with.
    _add("rounds", optional("starts_on", Date), Column("single_system_ratio", Text, server_default="mean"))
    _add("rounds", optional("capture_by_kind", Boolean))
    _add("sample_areas", optional("district", Text), optional("kept_set_id", Integer))
    _add(
        "event_cards",
        optional("sample_weight", Double),
        optional("age_days_from", SmallInteger),
        optional("age_days_to", SmallInteger),
        optional("cause", Text),
        optional("maternal", Boolean),
        optional("kept_set_id", Integer),
    )
    _add("card_identities", optional("birth_date", Date), optional("mother_birth_date", Date))
    _add("population_counts", optional("weighted_count", Double), optional("kept_set_id", Integer))
    _add("saved_results", optional("breakdown", Text), optional("category", Text))
    _add(
        "saved_stable_estimates",
        optional("gross_reproduction_rate", Double),
        *(optional(f"{rate}_rate_{part}", Double) for rate in ("birth", "death") for part in STABLE_ERRORS),
        optional("life_expectancy_se", Double),
        optional("gross_reproduction_rate_se", Double),
    )


def _add(table: str, *columns: Column[Any]) -> None:
    on_server = f"information_schema.columns where table_schema = current_schema() and table_name = '{table}'"
    described = on_server if on_postgresql() else f"(describe {table}) as described (column_name, data_type)"
    found = op.get_bind().exec_driver_sql(f"select column_name, data_type from {described}")
    present = {name.lower(): kind.lower() for name, kind in found}
    for column in columns:
        if column.name not in present:
            op.add_column(table, column)
        elif present[column.name] not in ADOPTED.get(column.name, ()):
            raise WarehouseError(
                f"pgedb now needs the name of the column {column.name} that was added to {table}. "
                "Rename it with any SQL client, as in: "
                f"alter table {table} rename {column.name} to my_{column.name}"
            )


def _widen_checks() -> None:
    """A card may now be a stillbirth, and may come from any list."""
    if on_postgresql():
        for column, check in (("system", "system <> ''"), ("event", EVENTS)):
            op.execute(f"alter table event_cards drop constraint if exists event_cards_{column}_check")
            op.create_check_constraint(f"event_cards_{column}_check", "event_cards", check)
        op.alter_column("rounds", "single_system_ratio", nullable=False, server_default="sums")
        op.create_check_constraint("rounds_single_system_ratio_check", "rounds", RATIOS)
    else:
        rebuild(
            "event_cards",
            {" IN ('LR', 'CS')": " <> ''", "'birth', 'death'": "'birth', 'death', 'stillbirth'"},
        )
        rebuild("rounds", {"DEFAULT('mean')": f"default 'sums' not null check ({RATIOS})"})


def _create_kept_tables() -> None:
    op.create_table("kept_values", key("kept_set_id"), key("column_name", Text), required("value", Text))
    op.create_table("kept_columns", _round(), key("input_table", Text), key("column_name", Text))
    op.create_table("breakdowns", key("breakdown", Text))
    for table, column in (("sample_areas", "type"), ("event_cards", "cause")):
        op.execute(
            f"insert into breakdowns select distinct '{column}' from {table} where {column} is not null"
        )


def _create_matching_tables() -> None:
    op.create_table(
        "card_identifiers",
        _card("card_id"),
        key("identifier", Text),
        required("kind", Text),
        required("value", Text),
    )
    op.create_table(
        "match_fits",
        reference("batch", "match_batches.batch", primary_key=True),
        key("event", Text),
        reference("year", "rounds.year"),
        optional("doubt", Text),
        optional("replaced_by", Integer),
    )
    op.create_table("round_lists", _round(), key("list", Text))
    op.create_table(
        "list_links",
        _card("card_id"),
        _card("other_card_id"),
        required("status", Text),
        required("source", Text),
        optional("probability", Double),
    )
    if on_postgresql():
        # Without it, each deleted card scans the links to check its foreign key.
        op.create_index("list_links_other_card_id", "list_links", ["other_card_id"])


def _speed_up_foreign_keys() -> None:
    # Without these, each deleted area scans every card and count.
    for table in ("event_cards", "population_counts", "survey_gaps", "given_raising_factors"):
        op.create_index(f"{table}_area_id", table, ["area_id"], if_not_exists=True)
    # A load has the server check these while it computes the round's figures.
    for table in ("event_cards", "card_identities", "card_links", "population_counts"):
        keys = f"select conname from pg_constraint where contype = 'f' and conrelid = to_regclass('{table}')"
        for name in (
            op.get_bind().exec_driver_sql(f"{keys} and conname ~ '^{table}_[a-z_]+_fkey$'").scalars().all()
        ):
            op.execute(f"alter table {table} alter constraint {name} deferrable")


def _round() -> Column[Any]:
    return reference("year", "rounds.year", primary_key=True)


def _card(name: str) -> Column[Any]:
    return reference(name, "event_cards.card_id", BigInteger, primary_key=True)
