"""The evidence for links between cards, likely duplicates, and the history of match decisions."""

from datetime import datetime

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pgedb.models.base import Base, Key

_CARD = "event_cards.card_id"


class LinkAgreement(Base):
    """How far a pair of cards agrees on each field, in words. None where either card is blank."""

    __tablename__ = "link_agreements"

    lr_card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey(_CARD), primary_key=True)
    cs_card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey(_CARD), primary_key=True)
    name_agreement: Mapped[str | None]
    head_name_agreement: Mapped[str | None]
    household_agreement: Mapped[str | None]
    address_agreement: Mapped[str | None]
    date_agreement: Mapped[str | None]
    sex_agreement: Mapped[str | None]
    age_agreement: Mapped[str | None]
    mother_age_agreement: Mapped[str | None]
    parity_agreement: Mapped[str | None]


class CardDuplicate(Base):
    """Two cards of one system that may report one event. `status` is 'likely' or 'dismissed'."""

    __tablename__ = "card_duplicates"

    card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey(_CARD), primary_key=True)
    other_card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey(_CARD), primary_key=True)
    status: Mapped[str]
    source: Mapped[str]
    probability: Mapped[float | None]


class MatchBatch(Base):
    """Decisions made together. `action` is 'match', 'review' or 'undo'.

    `was_matched` keeps the round's `matched` as it stood before, for an undo to restore.
    """

    __tablename__ = "match_batches"

    batch: Mapped[Key]
    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"))
    action: Mapped[str]
    made_at: Mapped[datetime]
    made_by: Mapped[str | None]
    description: Mapped[str | None]
    undoes: Mapped[int | None]
    was_matched: Mapped[bool]

    decisions: Mapped[list["MatchDecision"]] = relationship(order_by="MatchDecision.step")


class MatchFit(Base):
    """A run of the matcher on one event type. `doubt` says why it warned, in words that quote no count.

    It stands until it is `replaced_by` a later run's batch.
    """

    __tablename__ = "match_fits"

    batch: Mapped[int] = mapped_column(ForeignKey("match_batches.batch"), primary_key=True)
    event: Mapped[str] = mapped_column(primary_key=True)
    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"))
    doubt: Mapped[str | None]
    replaced_by: Mapped[int | None]


class MatchDecision(Base):
    """One change to a 'pair' (LR card first), a 'duplicate' or a 'card'. No status means no such link."""

    __tablename__ = "match_decisions"

    batch: Mapped[int] = mapped_column(ForeignKey("match_batches.batch"), primary_key=True)
    step: Mapped[Key]
    subject: Mapped[str]
    card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey(_CARD))
    other_card_id: Mapped[int | None] = mapped_column(BigInteger, ForeignKey(_CARD))
    previous_status: Mapped[str | None]
    previous_source: Mapped[str | None]
    previous_probability: Mapped[float | None]
    status: Mapped[str | None]
    source: Mapped[str | None]
    probability: Mapped[float | None]
    comment: Mapped[str | None]
