"""Simulates whole rounds on a design."""

import calendar
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np
import pandas as pd

from pgedb.methods.checks import Floats
from pgedb.simulation.designs import Design
from pgedb.simulation.details import draw_details, draw_stillbirths, split_by_education, with_places
from pgedb.simulation.fieldwork import capture, count_people, found_by_both
from pgedb.simulation.lives import AreaYear, Events, Integers, count_events, draw_events, draw_people
from pgedb.simulation.scenario import Scenario, SimulationError
from pgedb.simulation.tables import cards_table, gaps_table, population_table, with_identities
from pgedb.simulation.truth import figures_that_occurred, true_figures, true_figures_by

_TRAITS = 5
_LOADABLE_YEARS = range(1801, 2201)


@dataclass(frozen=True)
class Simulation:
    """`tables` are input tables by name, to load with the `mapping`. `true_events` pairs their cards."""

    design: Design
    scenarios: Mapping[int, Mapping[str, Scenario]]
    tables: dict[str, pd.DataFrame]
    true_events: pd.DataFrame
    detailed: bool = False
    # Where every area was taken: the people, births and deaths that each year and province really had.
    occurred: Mapping[int, Mapping[str, Floats]] | None = None

    @property
    def mapping(self) -> dict[str, list[str]]:
        return {"keep": ["education"], "breakdowns": ["education"]} if self.detailed else {}

    @cached_property
    def truth(self) -> pd.DataFrame:
        """The figures of the whole population. Where every area was taken, that is the areas themselves."""
        if self.occurred:
            return figures_that_occurred(self.occurred)
        people = self.design.people_represented().groupby(self.design.areas["province"]).sum()
        return true_figures(people, self.scenarios, detailed=self.detailed)

    @cached_property
    def truth_by(self) -> pd.DataFrame:
        """The same by `breakdown` and `category`. Only a detailed round on a sample of areas has any."""
        if self.occurred or not self.detailed:
            return pd.DataFrame()
        areas = self.design.areas
        people = (
            self.design.people_represented()
            .groupby([areas["type"].fillna("unknown"), areas["province"]])
            .sum()
        )
        return true_figures_by(people, self.scenarios)

    @cached_property
    def true_matches(self) -> pd.DataFrame:
        """The pairs of cards that report one event: year, lr_card, cs_card."""
        cards = self.true_events.assign(system=self.tables["events"]["system"])
        lr, cs = (cards[cards["system"] == system] for system in ("LR", "CS"))
        pairs = lr.merge(cs, on=["year", "true_event"])
        return pd.DataFrame({"year": pairs["year"], "lr_card": pairs["card_x"], "cs_card": pairs["card_y"]})


def simulate(
    design: Design,
    scenarios: Mapping[int, Scenario | Mapping[str, Scenario]],
    *,
    seed: int = 1,
    fresh_areas: bool = False,
    linked: bool = True,
    identities: bool = False,
    details: bool = False,
) -> Simulation:
    """Simulates survey rounds whose truth is known.

    Args:
        design: The strata and areas.
        scenarios: For each year, one scenario or a dictionary of them by province.
        seed: Fixes every draw. A year's cards do not depend on which other years are simulated.
        fresh_areas: Make each year a new survey. By default an area keeps its own levels from year to year.
        linked, identities: Whether the cards have a `match`, and whether they have names and addresses.
        details: Add stillbirths, infants' ages in days, causes, maternal deaths, education, and each area's
            type and district. The other columns stay as they are.
    Returns: The input `tables`, the `mapping` that keeps education, and the `truth`.
    Example: warehouse.load(simulate(regular_design(40), {2020: Scenario(birth_rate=35)}).tables)
    """
    if not scenarios or not all(year in _LOADABLE_YEARS for year in scenarios):
        raise SimulationError("Give one or more years, from 1801 to 2200.")
    if seed < 0:
        raise SimulationError(f"The seed is {seed}; it cannot be negative.")
    if details:
        design = Design(design.strata, with_places(design.areas))
    provinces = design.areas["province"].unique().tolist()
    by_year = {year: _by_province(scenarios[year], provinces, year) for year in sorted(scenarios)}
    codes = pd.CategoricalDtype(design.areas["area"].tolist())

    cards, people_counted, gaps, occurred = [], [], [], {}
    is_census = design.takes_every_area()
    for year, by_province in by_year.items():
        trait_rng = np.random.default_rng([seed, year * fresh_areas, 0])
        areas = _area_year(design, year, by_province, trait_rng.normal(size=(_TRAITS, len(design.areas))))
        # The details have random numbers of their own, so that a seed gives the same round without them.
        rng, details_rng = (np.random.default_rng([seed, year, stream]) for stream in (1, 2))
        people = draw_people(areas, rng)
        events = draw_events(areas, people, rng)
        found = capture(areas, events, rng)
        population = population_table(year, codes, count_people(areas, people, rng))
        people_counted.append(split_by_education(population, details_rng) if details else population)
        batches = [(events, found, rng, "")]
        if details:
            stillbirths = draw_stillbirths(areas, events, details_rng)
            batches.append((stillbirths, capture(areas, stillbirths, details_rng), details_rng, "S"))
        earlier_events = 0
        for batch, captured, batch_rng, series in batches:
            gaps.append(gaps_table(year, codes, batch, captured))
            table = cards_table(areas, codes, batch, captured, batch_rng, series)
            if identities:
                table = with_identities(table, areas, batch, batch_rng)
            if details:
                table = _with_details(table, areas, batch, details_rng)
            cards.append(table.assign(year=year, true_event=table["true_event"] + earlier_events))
            earlier_events += len(batch.area)
        if is_census:
            occurred[year] = _totals_by_province(design, count_events(people, events))

    all_cards = pd.concat(cards, ignore_index=True)
    tables = {
        "strata": design.strata.copy(),
        "areas": design.areas.copy(),
        "rounds": pd.DataFrame([_round_settings(year, each.values()) for year, each in by_year.items()]),
        "events": all_cards.drop(columns=["year", "true_event", *([] if linked else ["match"])]),
        "population": pd.concat(people_counted, ignore_index=True),
        "survey_gaps": pd.concat(gaps, ignore_index=True),
    }
    tables = {name: table for name, table in tables.items() if len(table) or name == "events"}
    return Simulation(
        design, by_year, tables, all_cards[["year", "card", "true_event"]], details, occurred or None
    )


def _with_details(
    cards: pd.DataFrame, areas: AreaYear, events: Events, rng: np.random.Generator
) -> pd.DataFrame:
    cards = cards.join(draw_details(areas, events, rng), on="true_event")
    return cards.assign(age_days=cards["age_days"].where(cards["age"].notna()))


def _totals_by_province(design: Design, counts: Integers) -> dict[str, Floats]:
    areas = design.areas.assign(represented=design.people_represented())
    sizes = areas.groupby(["province", "stratum"])[["represented", "population"]].transform("sum")
    weighted = counts * (sizes["represented"] / sizes["population"]).to_numpy()[:, None, None, None]
    return {str(name): weighted[own].sum(axis=0) for name, own in areas.groupby("province").indices.items()}


def _by_province(
    given: Scenario | Mapping[str, Scenario], provinces: list[str], year: int
) -> dict[str, Scenario]:
    if isinstance(given, Scenario):
        return dict.fromkeys(provinces, given)
    if set(given) != set(provinces):
        raise SimulationError(f"{year} needs a scenario for each of these and no other: {provinces}.")
    return {province: given[province] for province in provinces}


def _area_year(design: Design, year: int, scenarios: Mapping[str, Scenario], traits: Floats) -> AreaYear:
    areas = design.areas
    population = areas["population"].to_numpy(float)
    extension_day, extension_share = np.zeros(len(areas), np.int64), np.zeros(len(areas))
    if "extended_on" in areas and "population_before_extension" in areas:
        extended_on = pd.to_datetime(areas["extended_on"]).dt
        extended = (extended_on.year == year).to_numpy()
        extension_day[extended] = extended_on.day_of_year[extended] - 1
        before = areas["population_before_extension"].to_numpy(float, na_value=np.nan)
        extension_share[extended] = (1 - before / population)[extended]
    return AreaYear(
        year=year,
        days=365 + calendar.isleap(year),
        scenarios=list(scenarios.values()),
        province=pd.Index(list(scenarios)).get_indexer(pd.Index(areas["province"])),
        population=population,
        has_lr=areas["systems"].to_numpy() != "CS",
        has_cs=areas["systems"].to_numpy() != "LR",
        extension_day=extension_day,
        extension_share=extension_share,
        traits=traits,
    )


def _round_settings(year: int, scenarios: Iterable[Scenario]) -> dict[str, object]:
    """The settings that an analyst who knew the truth would give."""
    lr, cs, dependence, false_nonmatch = np.array(
        [(s.lr_completeness, s.cs_completeness, s.dependence, s.false_nonmatch_share) for s in scenarios]
    ).T
    return {
        "year": year,
        "false_nonmatch_share": round(fmean(false_nonmatch), 4),
        "gap_match_share": round(fmean(found_by_both(lr, cs, dependence) / cs), 4),
        "simulated": "yes",
    }
