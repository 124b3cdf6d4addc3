"""ORM models of the warehouse's tables."""

from pgedb.models.base import Base
from pgedb.models.cards import CardIdentifier, CardIdentity, CardLink, EventCard, ListLink
from pgedb.models.counts import GivenRaisingFactor, PopulationCount, SurveyGap
from pgedb.models.design import Design, Domain, Province, SampleArea, Stratum
from pgedb.models.kept import Breakdown, KeptColumn, KeptValue
from pgedb.models.matching import CardDuplicate, LinkAgreement, MatchBatch, MatchDecision, MatchFit
from pgedb.models.results import (
    SavedFigure,
    SavedLifeTableRow,
    SavedResult,
    SavedResultRound,
    SavedStableEstimate,
)
from pgedb.models.rounds import Load, LoadFile, Round, RoundList, WarehouseSetting

__all__ = [
    "Base",
    "Breakdown",
    "CardDuplicate",
    "CardIdentifier",
    "CardIdentity",
    "CardLink",
    "Design",
    "Domain",
    "EventCard",
    "GivenRaisingFactor",
    "KeptColumn",
    "KeptValue",
    "LinkAgreement",
    "ListLink",
    "Load",
    "LoadFile",
    "MatchBatch",
    "MatchDecision",
    "MatchFit",
    "PopulationCount",
    "Province",
    "Round",
    "RoundList",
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
