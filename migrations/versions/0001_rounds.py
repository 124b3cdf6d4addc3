"""Designs, rounds, cards, counts and provenance."""

from alembic import op
from sqlalchemy import BigInteger, Boolean, Date, DateTime, Double, Integer, SmallInteger, Text

from pgedb.migrations.columns import key, on_postgresql, optional, reference, required

revision = "0001"
down_revision = None

SEX = "sex in ('male', 'female')"
RESIDENCE = "residence in ('resident', 'visitor', 'absent')"


def upgrade() -> None:
    _create_provenance()
    _create_design()
    _create_rounds()
    _create_cards()
    _create_counts()


def _create_provenance() -> None:
    op.create_table("warehouse_settings", key("setting", Text), required("value", Text))
    op.create_table("loads", key("load_id"), required("source", Text), required("loaded_at", DateTime))
    op.create_table(
        "load_files",
        key("file_id"),
        reference("load_id", "loads.load_id"),
        required("input_table", Text),
        required("file", Text),
        optional("sheet", Text),
        required("sha256", Text),
        required("row_count", BigInteger),
    )


def _create_design() -> None:
    op.create_table(
        "designs", key("design_id"), reference("load_id", "loads.load_id"), required("assumed", Boolean)
    )
    op.create_table(
        "provinces",
        key("province_id"),
        reference("design_id", "designs.design_id"),
        required("province", Text, "province <> 'All'"),
    )
    op.create_table(
        "domains",
        key("domain_id"),
        reference("province_id", "provinces.province_id"),
        required("domain", Text),
    )
    op.create_table(
        "strata",
        key("stratum_id"),
        reference("domain_id", "domains.domain_id"),
        required("stratum", Text),
        optional("name", Text),
        optional("population", Double, "population > 0"),
        optional("clusters", Integer, "clusters > 0"),
    )
    op.create_table(
        "sample_areas",
        key("area_id"),
        reference("stratum_id", "strata.stratum_id"),
        required("area", Text),
        optional("name", Text),
        optional("type", Text),
        required("systems", Text, "systems in ('LR+CS', 'LR', 'CS')"),
        optional("population", Double, "population > 0"),
        optional("weight", Double, "weight > 0"),
        optional("population_before_extension", Double, "population_before_extension > 0"),
        optional("extended_on", Date),
    )


def _create_rounds() -> None:
    op.create_table(
        "rounds",
        key("year"),
        reference("design_id", "designs.design_id"),
        reference("load_id", "loads.load_id"),
        required("false_nonmatch_share", Double, "false_nonmatch_share between 0 and 1"),
        required("gap_match_share", Double, "gap_match_share between 0 and 1"),
        required("estimator", Text),
        required("simulated", Boolean),
        required("matched", Boolean),
        required("revision", Text),
    )


def _create_cards() -> None:
    op.create_table(
        "event_cards",
        key("card_id", BigInteger),
        reference("year", "rounds.year"),
        reference("area_id", "sample_areas.area_id"),
        required("system", Text, "system in ('LR', 'CS')"),
        required("card", Text),
        required("event", Text, "event in ('birth', 'death')"),
        optional("event_date", Date),
        optional("date_precision", Text),
        optional("sex", Text, SEX),
        optional("age_from", SmallInteger),
        optional("age_to", SmallInteger),
        optional("mother_age_from", SmallInteger),
        optional("mother_age_to", SmallInteger),
        optional("parity", SmallInteger),
        optional("residence", Text, RESIDENCE),
        required("count", Integer, "count >= 0"),
        required("in_scope", Boolean),
    )
    op.create_table(
        "card_identities",
        reference("card_id", "event_cards.card_id", BigInteger, primary_key=True),
        *(optional(field, Text) for field in ("name", "head_name", "household", "address")),
    )
    op.create_table(
        "card_links",
        reference("lr_card_id", "event_cards.card_id", BigInteger, primary_key=True),
        reference("cs_card_id", "event_cards.card_id", BigInteger, primary_key=True),
        required("lr_year", Integer),
        required("cs_year", Integer),
        required("status", Text),
        required("source", Text),
        optional("probability", Double),
    )
    if on_postgresql():
        # Without it, each deleted card scans the links to check its foreign key.
        op.create_index("card_links_cs_card", "card_links", ["cs_card_id"])


def _create_counts() -> None:
    op.create_table(
        "population_counts",
        # On DuckDB an index on this largest table would more than double its load time.
        key("count_id", BigInteger) if on_postgresql() else required("count_id", BigInteger),
        reference("year", "rounds.year"),
        reference("area_id", "sample_areas.area_id"),
        optional("sex", Text, SEX),
        optional("age_from", SmallInteger),
        optional("age_to", SmallInteger),
        optional("residence", Text, RESIDENCE),
        required("count", Double, "count >= 0"),
    )
    op.create_table(
        "survey_gaps",
        reference("year", "rounds.year", primary_key=True),
        reference("area_id", "sample_areas.area_id", primary_key=True),
        key("event", Text),
        required("count", Double, "count >= 0"),
    )
    op.create_table(
        "given_raising_factors",
        reference("year", "rounds.year", primary_key=True),
        key("deck", Text),
        reference("area_id", "sample_areas.area_id", primary_key=True),
        key("event", Text),
        required("factor", Double, "factor > 0"),
        optional("factor_before_extension", Double, "factor_before_extension > 0"),
    )
