"""Causes of death."""

from alembic import op
from sqlalchemy import Text

from pgedb.migrations.columns import optional

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("event_cards", optional("cause", Text))
