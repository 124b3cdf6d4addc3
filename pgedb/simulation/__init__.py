"""Simulated survey rounds with known truth, shared by the demo, the tests and the benchmarks."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pgedb.simulation.scenario import Scenario, SimulationError

if TYPE_CHECKING:
    from pgedb.simulation.designs import Design, pge_design, regular_design
    from pgedb.simulation.rounds import Simulation, simulate

__all__ = ["Design", "Scenario", "Simulation", "SimulationError", "pge_design", "regular_design", "simulate"]


def __getattr__(name: str) -> Any:
    """Imports pandas only on use: the command line reads `Scenario` for its options."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "rounds" if name in ("Simulation", "simulate") else "designs"
    return getattr(import_module(f"{__name__}.{module}"), name)
