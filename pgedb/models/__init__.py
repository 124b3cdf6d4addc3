"""ORM models of the warehouse's tables."""

from pgedb.models.base import Base
from pgedb.models.cards import CardIdentity, CardLink, EventCard
from pgedb.models.counts import GivenRaisingFactor, PopulationCount, SurveyGap
from pgedb.models.design import Design, Domain, Province, SampleArea, Stratum
from pgedb.models.matching import CardDuplicate, LinkAgreement, MatchBatch, MatchDecision
from pgedb.models.results import (
    SavedFigure,
    SavedLifeTableRow,
    SavedResult,
    SavedResultRound,
    SavedStableEstimate,
)
from pgedb.models.rounds import Load, LoadFile, Round, WarehouseSetting

__all__ = [
    "Base",
    "CardDuplicate",
    "CardIdentity",
    "CardLink",
    "Design",
    "Domain",
    "EventCard",
    "GivenRaisingFactor",
    "LinkAgreement",
    "Load",
    "LoadFile",
    "MatchBatch",
    "MatchDecision",
    "PopulationCount",
    "Province",
    "Round",
    "SampleArea",
    "SavedFigure",
    "SavedLifeTableRow",
    "SavedResult",
    "SavedResultRound",
    "SavedStableEstimate",
    "Stratum",
    "SurveyGap",
    "WarehouseSetting",
]
