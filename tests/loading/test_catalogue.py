"""The catalogue of input columns refuses mistakes, and agrees with the loader, the models and the docs."""

import shutil
from pathlib import Path
from typing import get_args

import pytest

from pgedb.catalogue import inputs
from pgedb.errors import BuildError
from pgedb.loaders.staging.kinds import KINDS
from pgedb.models import Base
from tests.loading import reference
from tests.loading.rounds import column


@pytest.mark.parametrize(
    ("file", "right", "wrong", "said"),
    [
        ("events", 'aliases = ["birth_order"]', 'alias = ["birth_order"]', "line {line}, .*`alias`"),
        ("events", 'kind = "parity"', 'kind = "parrity"', "line {line}, .*'parrity'"),
        ("areas", "required = true", 'required = "yes"', "line {line}, .*`bool`"),
        ("areas", 'same_as = "strata"', 'same_as = "rounds"', "line {line}, .*`same_as`"),
        ("areas", 'same_as = "strata"', 'same_as = "strat"', "line {line}, .*`same_as`"),
        ("tables", 'measure = "count"', 'measure = "cuont"', "no column cuont"),
        ("events", '["birth_order"]', '["gender"]', "two columns go by the heading gender"),
    ],
)
def test_a_mistake_stops_the_build_with_its_place(file, right, wrong, said, tmp_path):
    folder = shutil.copytree(Path(inputs.__file__).parent, tmp_path / "inputs")
    text = (folder / f"{file}.toml").read_text(encoding="utf-8")
    (folder / f"{file}.toml").write_text(text.replace(right, wrong, 1), encoding="utf-8")
    line = text[: text.index(right)].count("\n") + 1
    with pytest.raises(BuildError, match=f"{file}.toml.*{said.format(line=line)}"):
        inputs.read_input_tables(folder)


def test_every_kind_of_column_has_a_reader():
    assert set(get_args(inputs.ColumnKind)) == {*KINDS, "folded"}


def test_every_stored_column_is_in_its_model_with_its_comment(small):
    stored = {table.stored_in for table in inputs.INPUT_TABLES.values()} | {inputs.PRIVATE_TABLE}
    expected = {(table, *each) for table in stored for each in inputs.stored_comments(table).items()}
    assert [name for table, name, _ in expected if name not in Base.metadata.tables[table].columns] == []
    assert expected <= set(column(small, "select table_name, column_name, comment from duckdb_columns()"))
    assert ("event_cards", "parity", inputs.INPUT_TABLES["events"]["parity"].meaning) in expected


def test_the_reference_in_the_docs_is_current():
    is_current = reference.PAGE.read_text(encoding="utf-8") == reference.current_page()
    assert is_current, "docs/loading.md is stale. Run `python -m tests.loading.reference`."
