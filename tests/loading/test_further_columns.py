"""Kept columns, causes, weights, identifiers and further lists."""

import pytest

from pgedb import Warehouse
from tests.loading.rounds import SMALL, causes, column, errors, rows_by_cause, warnings, write
from tests.support import copy_of

TABLES = {
    "areas": "area,province,stratum,systems,population,type,district,Terrain\n"
    "001,North,1,LR+CS,1200,Urban,01,Hill\n002,North,1,LR+CS,900,urban "
    ",1,\n003,North,1,LR,800,Urban,2,hill\n",
    "events": "card,system,event,area,year,match,cause,maternal,education,religion,"
    "phone,sample_weight,count\n"
    "1,LR,death,001,2020,a,Fever,yes,none,A,0171,2.5,1\n"
    "1,CS,death,001,2020,a,fever ,no,Some,A,,1,1\n"
    "1,Cemetery,death,001,2020,a,Fever,,some,B,১২,1,1\n"
    "2,CS,stillbirth,001,2020,b,unknown,,NA,C,,0,1\n"
    "2,clinic,stillbirth,002,2020,b,,,Some,C,,1,1\n"
    "3,clinic + cemetery,death,002,2020,,,,,D,,1,7\n",
    "population": "year,area,sex,age,count,education,sample_weight\n"
    "2020,001,f,30,10,Some,2\n2020,001,f,30,5,Some ,3\n2020,001,f,30,20,none,1\n2020,001,f,30,35,Total,\n",
    "mapping": 'keep = ["education", "terrain"]\nbreakdowns = ["education", ["type", "cause"]]\n'
    'identifiers.phone = "code"\nother_lists = ["clinic", "cemetery"]\n',
}
KEPT = "select value from {} left join kept_values using (kept_set_id) order by {}"


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    place = tmp_path_factory.mktemp("further")
    warehouse = Warehouse(place / "further.duckdb")
    return warehouse, warehouse.load(write(place / "round", **TABLES))


@pytest.fixture(params=["duckdb", "postgresql"])
def detailed(request, loaded):
    return loaded[0] if request.param == "duckdb" else request.getfixturevalue("on_postgresql")


@pytest.fixture(scope="module")
def on_postgresql(postgres_cluster, empty_url, tmp_path_factory):
    warehouse = Warehouse(postgres_cluster.new_database(copy_of=empty_url))
    for _ in range(2):
        warehouse.load(write(tmp_path_factory.mktemp("further"), **TABLES), replace=True)
    return warehouse


def test_kept_values_are_tidied_and_nothing_else_is_stored(detailed):
    assert column(detailed, KEPT.format("event_cards", "card_id")) == [
        "none",
        "Some",
        "Some",
        None,
        "Some",
        None,
        None,
    ]
    assert column(detailed, KEPT.format("sample_areas", "area")) == ["hill", None, "hill"]
    assert column(detailed, "select count(*) from kept_values") == [3]
    assert column(detailed, "select input_table, column_name from kept_columns order by 1") == [
        ("areas", "terrain"),
        ("events", "education"),
        ("population", "education"),
    ]
    assert set(column(detailed, "select * from breakdowns")) == {"type", "cause", "education", "type,cause"}


def test_causes_types_and_districts_are_tidied_too(detailed):
    areas = column(detailed, "select type, district from sample_areas order by area")
    assert areas == [("Urban", "1"), ("Urban", "1"), ("Urban", "2")]
    assert column(detailed, "select event, cause, maternal from event_cards order by card_id")[:4] == [
        ("death", "Fever", True),
        ("death", "Fever", False),
        ("death", "Fever", None),
        ("stillbirth", None, None),
    ]


def test_weights_are_stored_beside_the_plain_counts(detailed):
    assert column(detailed, "select count, weighted_count from population_counts order by 1") == [
        (15, 35),
        (20, 20),
    ]
    assert column(detailed, "select sample_weight from event_cards order by card_id")[:4] == [2.5, 1, 1, 0]


def test_identifiers_are_stored_apart(detailed):
    stored = column(detailed, "select identifier, kind, value from card_identifiers order by card_id")
    assert stored == [("phone", "code", "0171"), ("phone", "code", "12")]


def test_cards_of_further_lists_are_linked_to_their_events_first_card(detailed, loaded):
    links = """
        select own.card, own.system, other.system, own.count
        from list_links
        join event_cards as own on own.card_id = list_links.card_id
        join event_cards as other on other.card_id = other_card_id
        order by own.card
    """
    assert column(detailed, links) == [
        ("1", "cemetery", "LR", 1),
        ("2", "clinic", "CS", 1),
        ("3", "clinic", "cemetery", 7),
    ]
    assert column(detailed, "select count(*) from card_links") == [1]
    assert column(detailed, "select list from round_lists order by 1") == ["cemetery", "clinic"]
    assert loaded[1].rounds[0].other_cards == {"cemetery": 8, "clinic": 8}


def test_an_unread_column_is_named_with_the_way_to_keep_it(loaded):
    assert (
        "Columns not read: religion. "
        'To store one for breakdowns, name it in the mapping, as in keep = ["religion"].'
        in causes(loaded[1].warnings)
    )


def test_a_later_round_follows_the_stored_spellings_and_removal_leaves_no_value(loaded, tmp_path):
    warehouse = copy_of(loaded[0], tmp_path)
    events = "system,event,area,year,cause,education\nLR,death,001,2021,FEVER,SOME\n"
    write(tmp_path, events=events, areas=None, strata=None, population=None)
    warehouse.load(tmp_path, mapping={"keep": ["education", "terrain"]})
    warehouse.remove(2020)
    assert column(warehouse, "select cause, value from event_cards join kept_values using (kept_set_id)") == [
        ("Fever", "Some")
    ]
    assert column(warehouse, "select column_name from kept_columns order by 1") == ["education", "terrain"]
    assert column(warehouse, "select value from kept_values order by 1") == ["Some", "hill"]


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ('keep = ["name"]', "identifies a person"),
        ('keep = ["Date of birth"]', "identifies a person"),
        ('keep = ["mother_name"]', "identifies a person"),
        ('keep = ["q1"]\nidentifiers.q1 = "code"', "is an identifier"),
        ('keep = ["q1"]\ncolumns.name = "q1"', "comes from a column that identifies"),
        ('keep = ["x"]\ncolumns.x = "head_name"', "comes from a column that identifies"),
        ('keep = ["x"]\ncompute.x = "upper(head_name)"', "comes from a column that identifies"),
        ('keep = ["estimate"]', "pgedb has a column of that name"),
        ('keep = ["educaton"]', "no table that could store it"),
        ('population.keep = ["q1"]', "lacks the column q1"),
        ('breakdowns = ["q1"]', "no kept column"),
        ('identifiers.q1 = "number"', "no kind of identifier"),
        ('other_lists = ["survey"]', "stands for LR or CS"),
    ],
)
def test_a_mapping_that_cannot_be_followed_is_refused(mapping, cause, folder):
    events = "system,event,area,year,q1,head_name\nLR,birth,001,2020,x,y\n"
    assert cause in causes(errors(write(folder, events=events, mapping=mapping)))


def test_faults_in_further_lists(folder):
    rows = [
        "LR,death,a",
        "cemetery,death,a",
        "cemetery,death,a",
        "LR,death,b",
        "cemetery,birth,b",
        "clinic,death,",
    ]
    events = "system,event,match,area,year\n" + "".join(f"{row},001,2020\n" for row in rows)
    found = errors(write(folder, events=events, mapping='other_lists = ["cemetery"]'))
    assert rows_by_cause(found, "two cards of one system") == [2, 3, 4]
    assert rows_by_cause(found, "different events") == [6]
    assert rows_by_cause(found, "`other_lists`") == [7]


@pytest.mark.parametrize(
    ("heading", "weights", "said"),
    [
        (
            "weight",
            (3.1, 2.9),
            'could be a birth weight. If `weight` weights the rows, put sample_weight = "weight"',
        ),
        ("sample_weight", (40, 60), "only repeat those of the areas"),
        ("sample_weight", (4e7, 6e7), "only repeat those of the areas"),
        ("sample_weight", (1.2, 1.1), "Only one of `events` and `population` has weights"),
        ("sample_weight", (1.1, 0.9), ""),
    ],
)
def test_weights_that_may_be_mistaken(heading, weights, said, folder):
    areas = SMALL["areas"].replace("population", "weight").replace("1200", "40").replace("900", "60")
    events = (
        f"system,event,area,year,{heading}\nCS,birth,001,2020,{weights[0]}\nCS,birth,002,2020,{weights[1]}\n"
    )
    found = causes(warnings(write(folder, areas=areas, events=events)))
    assert said in found and bool(found) == bool(said)
