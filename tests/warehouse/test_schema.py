"""The migrations, the models and the views stay in step."""

import json

import pytest
from sqlalchemy import select

from pgedb.db.views import installed_views
from pgedb.models import Base, EventCard, Round
from tests.support import copy_of


def test_the_migrations_build_what_the_models_describe(balanced):
    stored = balanced.query("""
        select table_name, column_name, data_type, is_nullable = 'YES' as nullable
        from information_schema.columns
        join information_schema.tables using (table_catalog, table_schema, table_name)
        where table_type = 'BASE TABLE' and table_name <> 'alembic_version'
    """)
    spelling = {"TEXT": "VARCHAR", "DATETIME": "TIMESTAMP"}
    modelled = {
        (table.name, column.name, spelling.get(str(column.type), str(column.type)), column.nullable)
        for table in Base.metadata.tables.values()
        for column in table.columns
    }
    assert set(stored.itertuples(index=False, name=None)) == modelled


def test_the_warehouse_has_every_view_and_each_opens_with_its_definition(balanced):
    found = balanced.query("select view_name, comment from duckdb_views() where not internal")
    assert dict(found.to_numpy()) == {name: view.description for name, view in installed_views().items()}


def test_an_orm_session_reads_across_relationships(pge):
    with pge.session() as session:
        card = session.scalars(select(EventCard).where(EventCard.card == "CS1", EventCard.year == 1962)).one()
        assert (card.area.name, card.area.stratum.name) == ("Barasanglashi", "Rajshahi")


def test_an_orm_change_is_kept_and_the_views_follow(tmp_path, balanced):
    warehouse = copy_of(balanced, tmp_path)
    with warehouse.session(write=True) as session:
        session.get(Round, 2020).estimator = "chapman"
    first = warehouse.query("select estimate from dual_system where area = '001' and event = 'birth'")
    assert first["estimate"].item() == pytest.approx(57 * 61 / 43 - 1)


def test_a_session_that_fails_changes_nothing(tmp_path, balanced):
    warehouse = copy_of(balanced, tmp_path)
    with pytest.raises(ZeroDivisionError), warehouse.session(write=True) as session:
        session.get(Round, 2020).estimator = "chapman"
        session.flush()
        raise ZeroDivisionError
    assert warehouse.rounds()["estimator"].tolist() == ["chandra-deming"]


@pytest.mark.parametrize("view", ["estimates", "domain_variances", "area_totals"])
def test_a_query_for_one_year_reads_that_years_rounds_and_people_alone(pge, view):
    def filters_on_scans(step, above=""):
        details = step["extra_info"]
        if str(details.get("Table")).endswith((".population_counts", ".rounds")):
            yield f"{details.get('Filters')} {above}"
        for child in step["children"]:
            passed_down = above if step["name"] == "PROJECTION" else ""
            yield from filters_on_scans(child, details.get("Expression", passed_down))

    plan = pge.query(f"explain (format json) select * from {view} where year = 1963").iloc[0, 1]
    scans = list(filters_on_scans(json.loads(plan)[0]))
    assert scans and all("year = 1963" in filters and " OR " not in filters for filters in scans)


def test_a_query_for_one_province_sums_that_provinces_areas_alone(pge):
    def rows_of_area_cells(step):
        if step["extra_info"].get("CTE Name") == "area_cells":
            yield step["children"][0]["intermediate_rows"]
        for child in step.get("children", []):
            yield from rows_of_area_cells(child)

    query = "select * from estimates where year = 1963 and province = 'East Pakistan'"
    profile = pge.query(f"explain (analyze, format json) {query}").iloc[0, 1]
    [read] = rows_of_area_cells(json.loads(profile)["operator"][0])
    assert read == (pge.steps("area_cells", years=1963)["province"] == "East Pakistan").sum()
