"""Brings the links, duplicates and cards to what recorded match decisions say."""

from sqlalchemy import Connection

from pgedb.db.execution import run
from pgedb.db.statements import Statements

_SQL = Statements(__file__)
# The statuses of a card that the estimates count. The others are 'out of scope' and 'did not happen'.
KEPT_CARDS = {"in scope", "confirmed"}


def apply_decisions(connection: Connection, chosen: str) -> None:
    """`chosen` is a condition on `match_decisions` that holds for at most one decision about each subject."""
    run(connection, _SQL["apply"].format(chosen=chosen))
    for subject, table in (("duplicate", "card_duplicates"), ("list link", "list_links")):
        run(connection, _SQL["apply_to_table"].format(chosen=chosen, subject=subject, table=table))
