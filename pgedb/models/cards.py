"""Event cards and the links between the two systems' cards."""

from datetime import date

from sqlalchemy import BigInteger, ForeignKey, SmallInteger
from sqlalchemy.orm import Mapped, mapped_column, relationship

from pgedb.models.base import Base, BigKey
from pgedb.models.design import SampleArea


class EventCard(Base):
    """One system's report of a birth, death or stillbirth, or of `count` alike.

    An age is a range of completed years: 7 is (7, 7), 45+ is (45, None), unknown is (None, None).
    An infant's age may also be a range of days: 3 days is (3, 3), and 3 weeks is (21, 27).
    """

    __tablename__ = "event_cards"

    card_id: Mapped[BigKey]
    year: Mapped[int] = mapped_column(ForeignKey("rounds.year"))
    area_id: Mapped[int] = mapped_column(ForeignKey("sample_areas.area_id"))
    system: Mapped[str]
    card: Mapped[str]
    event: Mapped[str]
    event_date: Mapped[date | None]
    date_precision: Mapped[str | None]
    sex: Mapped[str | None]
    age_from: Mapped[int | None] = mapped_column(SmallInteger)
    age_to: Mapped[int | None] = mapped_column(SmallInteger)
    mother_age_from: Mapped[int | None] = mapped_column(SmallInteger)
    mother_age_to: Mapped[int | None] = mapped_column(SmallInteger)
    parity: Mapped[int | None] = mapped_column(SmallInteger)
    residence: Mapped[str | None]
    count: Mapped[int]
    in_scope: Mapped[bool]
    sample_weight: Mapped[float | None]
    age_days_from: Mapped[int | None] = mapped_column(SmallInteger)
    age_days_to: Mapped[int | None] = mapped_column(SmallInteger)
    cause: Mapped[str | None]
    maternal: Mapped[bool | None]
    kept_set_id: Mapped[int | None]

    area: Mapped[SampleArea] = relationship()
    identity: Mapped["CardIdentity | None"] = relationship()


class CardIdentity(Base):
    """What identifies a person, kept apart so that results can be shared without it."""

    __tablename__ = "card_identities"

    card_id: Mapped[int] = mapped_column(
        BigInteger, ForeignKey("event_cards.card_id"), primary_key=True, autoincrement=False
    )
    name: Mapped[str | None]
    head_name: Mapped[str | None]
    household: Mapped[str | None]
    address: Mapped[str | None]
    birth_date: Mapped[date | None]
    mother_birth_date: Mapped[date | None]


class CardIdentifier(Base):
    """A further field for matching, such as a phone number. It is as private as a name."""

    __tablename__ = "card_identifiers"

    card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey("event_cards.card_id"), primary_key=True)
    identifier: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[str]
    value: Mapped[str]


class CardLink(Base):
    """A pair of cards that are, may be or are not one event.

    The cards' years are repeated here so that a query for one round reads only that round's links.
    """

    __tablename__ = "card_links"

    lr_card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey("event_cards.card_id"), primary_key=True)
    cs_card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey("event_cards.card_id"), primary_key=True)
    lr_year: Mapped[int]
    cs_year: Mapped[int]
    status: Mapped[str]
    source: Mapped[str]
    probability: Mapped[float | None]

    lr_card: Mapped[EventCard] = relationship(foreign_keys=[lr_card_id])
    cs_card: Mapped[EventCard] = relationship(foreign_keys=[cs_card_id])


class ListLink(Base):
    """A card of one of the round's other lists, and another card of the same event.

    The other card is the event's LR card, else its CS card, else the card of the list that is first by name.
    """

    __tablename__ = "list_links"

    card_id: Mapped[int] = mapped_column(BigInteger, ForeignKey("event_cards.card_id"), primary_key=True)
    other_card_id: Mapped[int] = mapped_column(
        BigInteger, ForeignKey("event_cards.card_id"), primary_key=True
    )
    status: Mapped[str]
    source: Mapped[str]
    probability: Mapped[float | None]
