"""The demo's rounds: simulated cards on the PGE's real design, at about its published levels."""

from dataclasses import replace

from pgedb import published
from pgedb.simulation.designs import Design, pge_design
from pgedb.simulation.rounds import Simulation, simulate
from pgedb.simulation.scenario import Scenario

_SEED = 1962
_FIELDWORK = Scenario(
    twin_share=0.01,
    area_variation=0.10,
    completeness_variation=0.20,
    gap_share=0.04,
    false_nonmatch_share=0.05,
    age_heaping=0.35,
    unknown_age_share=0.01,
    date_error_days=10,
    # The papers give neither of these.
    stillbirth_rate=40,
    maternal_mortality_ratio=700,
)
_YEAR_WITH_RESIDENCE = 1965
# Yusuf's Table 8: the de jure population is about the de facto one, but has 4% and 8% more events.
_RESIDENCE = {
    "East Pakistan": {"visitor_share": 0.025, "absent_share": 0.020, "absent_event_share": 0.063},
    "West Pakistan": {"visitor_share": 0.025, "absent_share": 0.025, "absent_event_share": 0.105},
}


def demo_rounds() -> Simulation:
    """The rounds of 1962 to 1965, always the same, and marked as simulated."""
    design = pge_design()
    rounds = simulate(design, pge_scenarios(design), seed=_SEED, details=True)
    # The settings that the papers used.
    rounds.tables["rounds"] = rounds.tables["rounds"].assign(gap_match_share=0.75, single_system_ratio="mean")
    return rounds


def pge_scenarios(design: Design) -> dict[int, dict[str, Scenario]]:
    """By year and province: Afzal's CD totals are the truth, and his LR and CS totals what was found."""
    design_population = design.strata.groupby("province")["population"].sum()
    totals: dict[tuple[int, str], dict[tuple[str, str], float]] = {}
    for row in published.table("totals_1962_1965").to_dict("records"):
        totals.setdefault((row["year"], row["province"]), {})[row["series"], row["measure"]] = row["value"]
    scenarios: dict[int, dict[str, Scenario]] = {}
    for (year, province), total in totals.items():
        people, births, deaths = total["CS", "population"], total["CD", "births"], total["CD", "deaths"]
        scenarios.setdefault(year, {})[province] = replace(
            _FIELDWORK,
            birth_rate=1000 * births / people,
            death_rate=1000 * deaths / people,
            population_scale=people / design_population[province],
            lr_completeness=total["LR", "births"] / births,
            cs_completeness=total["CS", "births"] / births,
            lr_death_completeness=total["LR", "deaths"] / deaths,
            cs_death_completeness=total["CS", "deaths"] / deaths,
            **(_RESIDENCE[province] if year == _YEAR_WITH_RESIDENCE else {}),
        )
    return scenarios
