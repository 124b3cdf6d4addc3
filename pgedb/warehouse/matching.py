"""Linking cards, reviewing the links, and seeing how far the result can be trusted."""

from typing import TYPE_CHECKING

from pgedb.db.database import Database
from pgedb.warehouse.lazy import LazyModule

if TYPE_CHECKING:
    from pgedb.services import matching
    from pgedb.services import trust as sensitivity
else:
    matching = LazyModule("pgedb.services.matching")
    sensitivity = LazyModule("pgedb.services.trust")


class MatchingMethods(Database):
    match = matching.match
    export_review = matching.export_review
    import_review = matching.import_review
    undo = matching.undo
    history = matching.history
    trust = sensitivity.trust
