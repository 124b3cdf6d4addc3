"""Linking cards, reviewing the links, and seeing how far the result can be trusted."""

from typing import TYPE_CHECKING

from pgedb.db.database import Database

if TYPE_CHECKING:
    from builtins import staticmethod as static

    from pgedb.services import lists as third_list
    from pgedb.services import matching
    from pgedb.services import trust as sensitivity
else:
    from pgedb.warehouse.lazy import LazyModule, static

    third_list = LazyModule("pgedb.services.lists")
    matching = LazyModule("pgedb.services.matching")
    sensitivity = LazyModule("pgedb.services.trust")


class MatchingMethods(Database):
    match = matching.match
    export_review = matching.export_review
    import_review = matching.import_review
    undo = matching.undo
    history = matching.history
    trust = sensitivity.trust
    lists = third_list.lists
    lists_from = static(third_list.lists_from)
