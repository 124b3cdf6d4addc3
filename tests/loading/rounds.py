"""Small inputs, and ways to see what a load made of them."""

import pandas as pd
import pytest

from pgedb import Warehouse
from pgedb.loaders import LoadError
from tests.support import ROUNDS

BALANCED = ROUNDS / "balanced" / "input"
SMALL = {
    "strata": "province,stratum,population\nNorth,1,50000\n",
    "areas": "area,province,stratum,systems,population\n"
    "001,North,1,LR+CS,1200\n002,North,1,LR+CS,900\n003,North,1,LR,800\n",
    "events": "card,system,event,area,date,sex,age,mother_age,match\n"
    "L1,LR,birth,001,2020-03-25,male,,22,M1\n"
    "C1,CS,birth,001,2020-03-26,male,,23,M1\n"
    "L2,LR,death,002,2020-11-02,female,70,,\n",
    "population": "year,area,sex,age,count\n"
    "2020,001,male,0,600\n2020,001,female,30,610\n2020,002,male,5,880\n",
}
_CONTENT = {
    "cards": "select year, area, system, card, event, event_date, sex, age_from, age_to, mother_age_from, "
    "mother_age_to, parity, residence, count from event_cards join sample_areas using (area_id)",
    "matches": "select year, lr_card, cs_card, cs_year from matches",
    "people": "select year, area, sex, age_from, age_to, residence, count "
    "from population_counts join sample_areas using (area_id)",
    "areas": "select year, province, domain, stratum, area, systems, area_population, weight, "
    "stratum_population, extended_on from round_areas",
    "rounds": "select year, estimator, simulated, matched from rounds",
}


def write(folder, **tables):
    """The small round, with these tables in place of its own. None leaves one out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in (SMALL | tables).items():
        if content is not None:
            file = folder / ("mapping.toml" if name == "mapping" else f"{name}.csv")
            file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def content(warehouse):
    with warehouse.reader() as reader:
        return {name: sorted(reader.rows(query).rows, key=repr) for name, query in _CONTENT.items()}


def column(warehouse, query):
    with warehouse.reader() as reader:
        return [row[0] if len(row) == 1 else row for row in reader.rows(query).rows]


def balanced_frames():
    """Typed as an analyst's would be: numbers as numbers, dates as dates."""
    frames = {file.stem: pd.read_csv(file, dtype={"area": str}) for file in sorted(BALANCED.glob("*.csv"))}
    frames["events"]["date"] = pd.to_datetime(frames["events"]["date"]).dt.date
    return frames


def errors(source, **options):
    """The errors of a load that must be refused, and must create nothing."""
    warehouse = Warehouse(source.parent / "never" / "warehouse.duckdb")
    with pytest.raises(LoadError) as refused:
        warehouse.load(source, **options)
    assert not warehouse.location.path.parent.exists()
    return [problem for problem in refused.value.problems if problem.severity == "error"]


def warnings(source, **options):
    return Warehouse(source.parent / "never.duckdb").load(source, dry_run=True, **options).warnings


def rows_by_cause(problems, words):
    return sorted(problem.row for problem in problems if words in problem.cause)


def causes(problems):
    return "\n".join(problem.cause for problem in problems)
