"""Links the lists' cards and has the links reviewed. Trust and the growth balance are offered here too."""

from pgedb.services.demography.completeness import growth_balance, growth_balance_from
from pgedb.services.matching.automatic import MatchReport, match
from pgedb.services.matching.batches import history, undo
from pgedb.services.matching.decisions import import_review
from pgedb.services.matching.ledger import MatchError, ReviewReport
from pgedb.services.matching.workbook import export_review
from pgedb.services.trust import trust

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
