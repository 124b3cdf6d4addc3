"""What three or more lists say of the events that all of them missed."""

from pgedb.services.lists.models import ListsReport, lists, lists_from

__all__ = ["ListsReport", "lists", "lists_from"]
