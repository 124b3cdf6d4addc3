"""Files in: read, normalise, validate, and write in one transaction."""

from pgedb.loaders.loading import LoadedRound, LoadReport, load
from pgedb.loaders.problems import LoadError, Problem, ValueProblem

__all__ = ["LoadError", "LoadReport", "LoadedRound", "Problem", "ValueProblem", "load"]
