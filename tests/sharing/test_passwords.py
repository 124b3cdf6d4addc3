"""No output shows a password."""

from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pgedb import Warehouse, WarehouseError
from pgedb.db.location import locate
from tests.support import ROUNDS, run

PASSWORD = "hunter2"


@pytest.mark.parametrize(
    ("url", "password", "shown"),
    [
        ("postgresql://ann:p%40ss@db:5433/pge", "p@ss", "postgresql://ann@db:5433/pge"),
        ("postgresql+psycopg2://ann:p@s/s:#?@db/pge", "p@s/s:#?", "postgresql://ann@db/pge"),
        ("postgres://ann@office:pass@db/pge", "pass", "postgresql://ann%40office@db/pge"),
        (
            "postgresql://db/pge?user=ann&password=a@b&sslmode=require",
            "a@b",
            "postgresql://db/pge?user=ann&sslmode=require",
        ),
        ("postgresql://db:5433/pge?user=ann@office", None, "postgresql://db:5433/pge?user=ann@office"),
        ("postgresql://[::1]:5433/pge", None, "postgresql://[::1]:5433/pge"),
        ("postgresql:///pge", None, "postgresql:///pge"),
    ],
)
def test_a_url_is_split_from_its_password(url, password, shown):
    location = locate(url)
    assert (dict(location.passwords).get("password"), str(location)) == (password, shown)


@given(st.text(st.characters(codec="utf-8"), min_size=1))
def test_any_escaped_password_arrives_whole_and_shows_nowhere(password):
    warehouse = Warehouse(f"postgresql://ann:{quote(password, safe='')}@db/pge")
    assert dict(warehouse.location.passwords) == {"password": password}
    assert repr(warehouse) == "Warehouse('postgresql://ann@db/pge')"
    assert repr(warehouse.location) == "Location(path=None, url='postgresql://ann@db/pge')"


@pytest.mark.parametrize(
    "text",
    [
        f"postgresql:/ann:{PASSWORD}@db/pge",
        f"postgres//ann:{PASSWORD}@db/pge",
        f"jdbc:postgresql://db/pge?password={PASSWORD}",
        f"host=db user=ann password={PASSWORD}",
        f"postgresql://ann:{PASSWORD}/pge",
        f"mysql://ann:{PASSWORD}@db/pge",
    ],
)
def test_a_mistyped_url_is_refused_unquoted_and_is_not_taken_for_a_file(text):
    with pytest.raises(WarehouseError) as refusal:
        locate(text)
    assert PASSWORD not in str(refusal.value)


def test_no_command_prints_the_password(tmp_path, blank_url, named_url, postgres_cluster, unstored):
    secret, source = postgres_cluster.password, ROUNDS / "balanced" / "input"
    results = [
        run(*arguments)
        for arguments in (
            ("rounds", "--db", blank_url),
            ("load", source, "--db", named_url),
            ("demo", "--db", named_url),
            ("sql", "select nonsense", "--db", named_url),
            ("grant", "--db", named_url),
            ("upgrade", "--db", named_url),
            ("export", tmp_path / "csv", "--format", "csv", "--db", named_url),
            ("report", tmp_path / "report.html", "--db", named_url),
            ("load", source, "--replace", "--db", named_url),
            ("rounds", "--db", f"{blank_url}_absent"),
            ("rounds", "--db", f"{blank_url}?no_such_setting=1"),
            ("rounds", "--db", blank_url.replace(secret, f"{secret}%zz")),
            ("rounds", blank_url),
            ("load", blank_url, "--db", tmp_path / "unused.duckdb"),
            ("export", blank_url),
        )
    ]
    assert [result.exit_code == 0 for result in results[:9]] == [False] * 4 + [True] * 5
    assert "does not exist" in results[9].stderr
    assert "password authentication failed" in results[11].stderr
    written = [file.read_text(encoding="utf-8") for file in tmp_path.rglob("*.*")]
    assert [text for text in [*(result.output for result in results), *written] if secret in text] == []
