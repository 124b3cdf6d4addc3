"""Demographic analysis: life tables, mortality, fertility, adjusted rates, stable estimates and age heaping.

Each analysis reads a warehouse, and its twin that ends in `_from` reads a file or a DataFrame instead.
"""

from pgedb.services.demography.age_reporting import age_quality, age_quality_from
from pgedb.services.demography.analysis import Analysis
from pgedb.services.demography.childbearing import fertility, fertility_from
from pgedb.services.demography.denominators import adjusted_rates, adjusted_rates_from
from pgedb.services.demography.model_tables import model_life_tables
from pgedb.services.demography.mortality_indicators import mortality, mortality_from
from pgedb.services.demography.stable import stable_estimates, stable_estimates_from, stable_estimates_given
from pgedb.services.demography.survival import life_tables, life_tables_from
from pgedb.services.demography.upkeep import delete_results, refresh_results, saved_results

__all__ = [
    "Analysis",
    "adjusted_rates",
    "adjusted_rates_from",
    "age_quality",
    "age_quality_from",
    "delete_results",
    "fertility",
    "fertility_from",
    "life_tables",
    "life_tables_from",
    "model_life_tables",
    "mortality",
    "mortality_from",
    "refresh_results",
    "saved_results",
    "stable_estimates",
    "stable_estimates_from",
    "stable_estimates_given",
]
