"""The compiler and the catalogue stop at any mistake, and name its file and line."""

import shutil
from pathlib import Path

import duckdb
import pytest

from pgedb.catalogue import descriptions
from pgedb.catalogue.indicators import Indicator
from pgedb.catalogue.reading import read_entries
from pgedb.db.compiler import Compiler
from pgedb.errors import BuildError

OPENING = '-- One row is a number.\n{{ config(key=["n"]) }}\n'
MACRO = "{# Doubles. #}\n{% macro twice(column) %}2 * {{ column }}{% endmacro %}\n"


def compiler_of(folder, **steps):
    files = {f"layer/{name}.sql": text for name, text in steps.items()} | {"macros/sums.sql": MACRO}
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return Compiler(folder)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('from {{ ref("dekcs") }}', "no step 'dekcs'"),
        ('from {{ source("round") }}', "no table 'round'"),
        ('from {{ view("one") }}', "no view 'one'"),
        ('from {{ ref("one", doubtfull="accepted") }}', "unknown field `doubtfull`"),
        ('from {{ ref("one", doubtful="acepted") }}', "'acepted'"),
        ('from {{ ref("faulty") }}', "reads itself"),
        ('where {{ var("year") }}', "no argument 'year'"),
        ('where {{ twice(colum="n") }}', "no keyword argument 'colum'"),
        ("where {{ twice() }}", "'column'"),
        ('where {{ thrice("n") }}', "'thrice' is undefined"),
        ('{{ config(key=["n"], veiw=true) }}', "unknown field `veiw`"),
        ("where {{ n n }}", "expected token"),
    ],
)
def test_a_mistake_in_a_step_is_named_with_its_line(tmp_path, line, cause):
    compiler = compiler_of(tmp_path, one=f"{OPENING}select 1 as n", faulty=f"{OPENING}select n\n{line}\n")
    with pytest.raises(BuildError) as refusal:
        compiler.steps()
    assert str(refusal.value).startswith("sql/layer/faulty.sql, line 4: ") and cause in str(refusal.value)


def test_a_step_must_declare_its_key(tmp_path):
    with pytest.raises(BuildError, match=r"sql/layer/one\.sql, line 1: .*key"):
        compiler_of(tmp_path, one="-- One row is a number.\nselect 1 as n").steps()


def test_an_argument_reaches_every_step_upstream_and_only_those_that_differ_are_repeated(tmp_path):
    compiler = compiler_of(
        tmp_path,
        one=f"{OPENING}select 1 as n",
        ratio=OPENING + 'select n * {{ var("odds_ratio") }} as n from {{ ref("one") }}',
        doubled=OPENING + 'select {{ twice("n") }} as n from {{ ref("ratio") }}',
        both=OPENING
        + 'select n from {{ ref("doubled") }} union select n from {{ ref("doubled", odds_ratio=3) }}',
    )
    both = compiler.step("both")
    assert sorted(duckdb.sql(both.statement().replace(" as both", "")).fetchall()) == [(2,), (6,)]
    assert [step.name for step in both.chain()] == ["one", "ratio", "doubled", "ratio", "doubled", "both"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('denominator = [{ event = "birth", subset = "4+" }]', "unknown field `subset`"),
        ('denominator = [{ event = "birth", parity = "4 +" }]', "'4 +'"),
        ('denominator = [{ event = "births" }]', "'births'"),
        ('units = "events"', "unknown field `units`"),
        ('by_sex = "yes"', "Expected `bool`"),
        ('age_grouping = "broad"', "need each other"),
        ('annualised = true\nage_grouping = "summed"', "does not suit a sum"),
    ],
)
def test_a_mistake_in_an_indicator_is_named_with_its_line(tmp_path, line, cause):
    sound = 'label = "Births"\ndefinition = "Births."\nnumerator = [{ event = "birth" }]\n'
    (tmp_path / "indicators.toml").write_text(f"[sound]\n{sound}\n[faulty]\n{sound}{line}\n")
    with pytest.raises(BuildError) as refusal:
        read_entries(tmp_path / "indicators.toml", Indicator)
    assert str(refusal.value).startswith("indicators.toml, line 10, in [faulty]") and cause in str(
        refusal.value
    )


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ('[faulty]\ncolums.year = "The year."', "unknown field `colums`"),
        ('[faulty]\nlike = "cheks"', "names no section: cheks"),
        # Were this allowed, a second section could hand the names to every role.
        ("\n[card_identities]", "another file has this section too"),
    ],
)
def test_a_mistake_in_a_description_is_named_with_its_line(tmp_path, section, cause):
    folder = shutil.copytree(Path(descriptions.__file__).parent, tmp_path / "descriptions")
    (folder / "results" / "added.toml").write_text(section)
    with pytest.raises(BuildError, match=f"^added.toml, line 2, .*{cause}"):
        descriptions.read_descriptions(folder)
