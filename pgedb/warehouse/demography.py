"""The analyses that follow the rates. A method that ends in `_from` reads a table, not the warehouse."""

from typing import TYPE_CHECKING

from pgedb.db.database import Database

if TYPE_CHECKING:
    from builtins import staticmethod as static

    from pgedb import reproduce as papers
    from pgedb.services import demography
    from pgedb.services.demography import completeness
else:
    from pgedb.warehouse.lazy import LazyModule, static

    demography = LazyModule("pgedb.services.demography")
    completeness = LazyModule("pgedb.services.demography.completeness")
    papers = LazyModule("pgedb.reproduce")


class DemographyMethods(Database):
    life_tables = demography.life_tables
    life_tables_from = static(demography.life_tables_from)
    mortality = demography.mortality
    mortality_from = static(demography.mortality_from)
    fertility = demography.fertility
    fertility_from = static(demography.fertility_from)
    adjusted_rates = demography.adjusted_rates
    adjusted_rates_from = static(demography.adjusted_rates_from)
    age_quality = demography.age_quality
    age_quality_from = static(demography.age_quality_from)
    growth_balance = completeness.growth_balance
    growth_balance_from = static(completeness.growth_balance_from)
    stable_estimates = demography.stable_estimates
    stable_estimates_from = static(demography.stable_estimates_from)
    stable_estimates_given = static(demography.stable_estimates_given)
    model_life_tables = static(demography.model_life_tables)

    saved_results = demography.saved_results
    refresh_results = demography.refresh_results
    delete_results = demography.delete_results

    reproduce = static(papers.reproduce)
