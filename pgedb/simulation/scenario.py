"""What is true of a simulated population, and how well the two systems observe it."""

from dataclasses import dataclass, field, fields
from typing import Any

from pgedb.errors import PgedbError


class SimulationError(PgedbError):
    """A simulation's settings or design are impossible."""


def _setting(default: float | None, low: float, high: float, meaning: str) -> Any:
    return field(default=default, metadata={"low": low, "high": high, "meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The settings of one year, in all provinces or in one. By default ages and dates are exact.

    Scenario(birth_rate=45, lr_completeness=0.7, age_heaping=0.3)
    """

    birth_rate: float = _setting(26, 5, 65, "Births per 1,000 people.")
    death_rate: float = _setting(8, 2, 45, "Deaths per 1,000 people.")
    population_scale: float = _setting(1, 0.01, 100, "People present for each one in the design.")
    twin_share: float = _setting(0, 0, 0.5, "Share of deliveries that are of twins.")
    area_variation: float = _setting(0.15, 0, 1, "CV of fertility, and of mortality, among areas.")

    lr_completeness: float = _setting(0.85, 0.01, 1, "Share of events that the register finds.")
    cs_completeness: float = _setting(0.80, 0.01, 1, "Share of events that the survey finds.")
    lr_death_completeness: float | None = _setting(None, 0.01, 1, "The register's share of deaths, if other.")
    cs_death_completeness: float | None = _setting(None, 0.01, 1, "The survey's share of deaths, if other.")
    completeness_variation: float = _setting(0.25, 0, 1, "CV among areas of the share that a system misses.")
    dependence: float = _setting(1, 0.01, 100, "Odds ratio of being found by both systems; 1 is independent.")

    gap_share: float = _setting(0, 0, 0.5, "Share of the year that the survey's reference period loses.")
    false_nonmatch_share: float = _setting(0, 0, 0.5, "Pairs left unmatched, as a share of min(R, E).")
    age_heaping: float = _setting(0, 0, 1, "Share of ages from 13 up that are rounded to a multiple of 5.")
    unknown_age_share: float = _setting(0, 0, 1, "Share of ages that are not reported.")
    date_error_days: float = _setting(0, 0, 180, "Standard deviation of the error in the survey's dates.")
    name_noise: float = _setting(1, 0, 5, "Slips in names and addresses: 0 is none, 2 twice the usual.")

    visitor_share: float = _setting(0, 0, 0.5, "Share of visitors among the people and events present.")
    absent_share: float = _setting(0, 0, 0.5, "Absent residents for each person present.")
    absent_event_share: float = _setting(0, 0, 0.5, "Residents' events elsewhere for each one in the area.")

    stillbirth_rate: float = _setting(20, 0, 200, "In a detailed round: stillbirths per 1,000 total births.")
    maternal_mortality_ratio: float = _setting(300, 0, 5000, "In a detailed round: per 100,000 live births.")

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, low, high = getattr(self, setting.name), setting.metadata["low"], setting.metadata["high"]
            if value is not None and not low <= value <= high:
                raise SimulationError(f"{setting.name} is {value:g}; it must be from {low:g} to {high:g}.")

    def completeness(self, system: str, event: str) -> float:
        general, of_deaths = {
            "LR": (self.lr_completeness, self.lr_death_completeness),
            "CS": (self.cs_completeness, self.cs_death_completeness),
        }[system]
        return of_deaths if event == "death" and of_deaths is not None else general

    @property
    def records_residence(self) -> bool:
        return self.visitor_share + self.absent_share + self.absent_event_share > 0
