"""The command that simulates rounds."""

from dataclasses import fields
from pathlib import Path

import click
from click.core import ParameterSource

from pgedb.cli.options import YearSpan
from pgedb.simulation.scenario import Scenario

_SIZE_OPTIONS = ("areas", "people_per_area", "provinces")


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--years", "--year", type=YearSpan(), default="2020", show_default=True, help="A round for each."
)
@click.option("--design", metavar="pge|FOLDER", help="The PGE's design, or a folder from `pgedb sample`.")
@click.option(
    "--areas", type=int, default=200, show_default=True, help="Sample areas, if no design is given."
)
@click.option("--people-per-area", type=float, default=900, show_default=True, help="Their mean population.")
@click.option("--provinces", type=int, help="Their provinces. Default: one for each 400 areas.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, help="Fixes every draw.")
@click.option(
    "--fresh-areas", is_flag=True, help="Make each year a new survey, not a return to the same areas."
)
@click.option("--one-row-a-person", is_flag=True, help="List people, in place of counts by sex and age.")
@click.option("--identities", is_flag=True, help="Give cards names, households and addresses.")
@click.option("--unlinked", is_flag=True, help="Leave the cards unmatched, for `pgedb match` to link.")
@click.option("--replace", is_flag=True, help="Overwrite the tables that FOLDER already has.")
def simulate(
    folder: Path,
    years: tuple[int, int],
    design: str | None,
    areas: int,
    people_per_area: float,
    provinces: int | None,
    seed: int,
    fresh_areas: bool,
    one_row_a_person: bool,
    identities: bool,
    unlinked: bool,
    replace: bool,
    **settings: float,
) -> None:
    """Write simulated rounds, ready to load, and their true figures."""
    from pgedb import simulation
    from pgedb.services.simulation import SIMULATED_FILES, read_design, write_simulation
    from pgedb.services.table_folders import refuse_to_overwrite

    source = click.get_current_context().get_parameter_source
    if design and any(source(name) is ParameterSource.COMMANDLINE for name in _SIZE_OPTIONS):
        raise click.UsageError(
            "--design has its own areas: leave out --areas, --people-per-area and --provinces."
        )
    if not replace:
        refuse_to_overwrite(folder, SIMULATED_FILES)
    if design is None:
        chosen = simulation.regular_design(areas, people_per_area, provinces)
    else:
        chosen = simulation.pge_design() if design == "pge" else read_design(Path(design))
    scenarios = dict.fromkeys(range(years[0], years[1] + 1), Scenario(**settings))
    rounds = simulation.simulate(
        chosen, scenarios, seed=seed, fresh_areas=fresh_areas, linked=not unlinked, identities=identities
    )
    write_simulation(rounds, folder, one_row_a_person=one_row_a_person)
    click.echo(
        f"Wrote {len(scenarios)} SIMULATED round(s) to {folder}: {len(chosen.areas):,} areas, "
        f"{len(rounds.tables['events']):,} cards. The true figures are in {folder / 'truth'}."
    )


simulate.params += [
    click.Option(
        [f"--{setting.name.replace('_', '-')}"],
        type=click.FloatRange(setting.metadata["low"], setting.metadata["high"]),
        default=setting.default,
        show_default=True,
        metavar="X",
        help=setting.metadata["meaning"],
    )
    for setting in fields(Scenario)
]

COMMANDS = [simulate]
