"""Files in: read, normalise, validate, and write in one transaction."""

from pgedb.loaders.clean_tables import LoadError, LoadReport, load

__all__ = ["LoadError", "LoadReport", "load"]
