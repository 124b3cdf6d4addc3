"""Field agreement of linked cards, likely duplicates, and the history of match decisions."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy import BigInteger, Boolean, DateTime, Double, Integer, Text

from pgedb.migrations.columns import key, on_postgresql, optional, reference, required

revision = "0003"
down_revision = "0002"

CARD = "event_cards.card_id"
FIELDS = ("name", "head_name", "household", "address", "date", "sex", "age", "mother_age", "parity")


def upgrade() -> None:
    op.create_table(
        "link_agreements",
        reference("lr_card_id", CARD, BigInteger, primary_key=True),
        reference("cs_card_id", CARD, BigInteger, primary_key=True),
        *(optional(f"{field}_agreement", Text) for field in FIELDS),
    )
    op.create_table(
        "card_duplicates",
        reference("card_id", CARD, BigInteger, primary_key=True),
        reference("other_card_id", CARD, BigInteger, primary_key=True),
        required("status", Text),
        required("source", Text),
        optional("probability", Double),
    )
    _create_history()
    if on_postgresql():
        # Without them, each deleted card scans these tables to check their foreign keys.
        for table, column in (
            ("link_agreements", "cs_card_id"),
            ("card_duplicates", "other_card_id"),
            ("match_decisions", "card_id"),
            ("match_decisions", "other_card_id"),
        ):
            op.create_index(f"{table}_{column}", table, [column])


def _create_history() -> None:
    op.create_table(
        "match_batches",
        key("batch"),
        reference("year", "rounds.year"),
        required("action", Text),
        required("made_at", DateTime),
        optional("made_by", Text),
        optional("description", Text),
        optional("undoes", Integer),
        required("was_matched", Boolean),
    )
    op.create_table(
        "match_decisions",
        reference("batch", "match_batches.batch", primary_key=True),
        key("step"),
        required("subject", Text),
        reference("card_id", CARD, BigInteger),
        sa.Column("other_card_id", BigInteger, *([sa.ForeignKey(CARD)] if on_postgresql() else [])),
        optional("previous_status", Text),
        optional("previous_source", Text),
        optional("previous_probability", Double),
        optional("status", Text),
        optional("source", Text),
        optional("probability", Double),
        optional("comment", Text),
    )
