"""Links the two systems' cards, has doubtful links reviewed, and shows how far the result can be trusted."""

from pgedb.services.matching.automatic import MatchReport, match
from pgedb.services.matching.batches import history, undo
from pgedb.services.matching.completeness import growth_balance, growth_balance_from
from pgedb.services.matching.decisions import import_review
from pgedb.services.matching.ledger import MatchError, ReviewReport
from pgedb.services.matching.sensitivity import trust
from pgedb.services.matching.workbook import export_review

__all__ = [
    "MatchError",
    "MatchReport",
    "ReviewReport",
    "export_review",
    "growth_balance",
    "growth_balance_from",
    "history",
    "import_review",
    "match",
    "trust",
    "undo",
]
