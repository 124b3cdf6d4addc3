"""Refusals that carry a message meant for the user."""


class PgedbError(Exception):
    """Base of every refusal. The command line prints its message and exits non-zero."""


class WarehouseError(PgedbError):
    """The warehouse cannot be opened, read or written."""


class QueryError(PgedbError):
    """A query is invalid, or asks for something that the warehouse does not hold."""


class BuildError(PgedbError):
    """A file of pgedb's own SQL or catalogue has a mistake. The message gives the file and line."""
