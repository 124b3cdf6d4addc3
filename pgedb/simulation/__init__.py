"""Simulated survey rounds with known truth, shared by the demo, the tests and the benchmarks."""

from pgedb.simulation.designs import Design, pge_design, regular_design
from pgedb.simulation.rounds import Simulation, simulate
from pgedb.simulation.scenario import Scenario, SimulationError

__all__ = ["Design", "Scenario", "Simulation", "SimulationError", "pge_design", "regular_design", "simulate"]
