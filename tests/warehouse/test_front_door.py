"""`Warehouse` does all that the commands do, says how, and reads years in the same way everywhere."""

import ast
import inspect
import json
import pkgutil
import re
import subprocess
import sys

import click
import pandas as pd
import pytest

from pgedb import PgedbError, QueryError, Warehouse
from pgedb.cli.main import main
from pgedb.db.choices import periods_of, rounds_within, year_set
from tests.support import PROJECT, copy_of, run

# Any other command's method has the command's own name.
METHODS = {
    "adjust": ["adjusted_rates"],
    "grant": ["grant", "revoke"],
    "life-table": ["life_tables"],
    "model-table": ["model_life_tables"],
    "results": ["saved_results", "refresh_results", "delete_results"],
    "review export": ["export_review"],
    "review history": ["history"],
    "review import": ["import_review"],
    "review undo": ["undo"],
    "stable": ["stable_estimates", "stable_estimates_given"],
}


def commands(group=main, prefix=""):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def public_functions():
    """Warehouse's methods, and the functions that releases have promised."""
    names = [f"pgedb.Warehouse.{name}" for name in dir(Warehouse) if not name.startswith("_")]
    for file in (PROJECT / "tests" / "data" / "released").glob("*/surface.json"):
        names += json.loads(file.read_text(encoding="utf-8"))["python"]
    found = {name: pkgutil.resolve_name(name) for name in names}
    return {name: function for name, function in found.items() if inspect.isfunction(function)}


def test_every_command_has_a_method():
    lacking = []
    for name, command in commands():
        methods = METHODS.get(name, [name.replace("-", "_")])
        if any("--from" in option.opts for option in command.params):
            methods = [*methods, f"{methods[0]}_from"]
        lacking += [method for method in methods if not hasattr(Warehouse, method)]
    assert not lacking


def sections(function):
    _, *parts = re.split(r"^(Args|Returns|Example):", inspect.getdoc(function) or "", flags=re.MULTILINE)
    return {name: text for name, text in zip(parts[::2], parts[1::2], strict=True) if text.strip()}


def described_arguments(function):
    """A docstring that begins "As `life_tables`" has that function's arguments too."""
    listed = re.findall(r"^    ([*\w, ]+):", sections(function).get("Args", ""), re.MULTILINE)
    like = re.match(r"As `(\w+)`", function.__doc__ or "")
    inherited = described_arguments(getattr(Warehouse, like[1])) if like else set()
    return inherited | set(re.findall(r"\w+", " ".join(listed)))


def undocumented(function):
    signature = inspect.signature(function)
    needed = {"Example"} if signature.return_annotation in (None, "None") else {"Returns", "Example"}
    arguments = set(signature.parameters) - {"self", "warehouse"}
    return sorted(arguments - described_arguments(function)) + sorted(needed - set(sections(function)))


def test_every_public_function_documents_its_arguments_its_result_and_an_example():
    lacking = {name: undocumented(function) for name, function in public_functions().items()}
    assert not {name: parts for name, parts in lacking.items() if parts}


def test_every_example_calls_its_function_with_arguments_that_it_takes():
    functions = public_functions()
    for name, function in functions.items():
        aliases = {key.rpartition(".")[2] for key in functions if functions[key].__doc__ == function.__doc__}
        example = re.sub(r"^ *(>>>|\.\.\.) ", "", sections(function)["Example"].strip(), flags=re.MULTILINE)
        calls = [node for node in ast.walk(ast.parse(example)) if isinstance(node, ast.Call)]
        own = [call for call in calls if ast.unparse(call.func).rpartition(".")[2] in aliases]
        assert own, name
        for call in own:
            keywords = dict.fromkeys(keyword.arg for keyword in call.keywords)
            inspect.signature(function).bind_partial(*call.args, **keywords)


def test_the_python_page_lists_every_method():
    page = (PROJECT / "docs" / "python.md").read_text(encoding="utf-8")
    methods = {name.removesuffix("_from") for name in dir(Warehouse) if not name.startswith("_")}
    assert {name for name in methods if f"`{name}`" not in page} == set()


def test_a_filter_of_a_table_is_one_value_or_a_list_in_any_case():
    rates = pd.DataFrame({"age": [0, 1, 5, 50], "mx": [0.1, 0.01, 0.004, 0.05]})
    for sex in ("Female", ["female"]):
        assert set(Warehouse.life_tables_from(rates, sex=sex).figures["sex"]) == {"female"}
    with pytest.raises(PgedbError, match="needs a column 'sex'"):
        Warehouse.life_tables_from(rates, sex=["female", "male"])
    one, listed = (
        Warehouse.stable_estimates_given(0.346, under=under, growth_rates=growth).stable_estimates
        for under, growth in ((10, 0.021), ([10], [0.021]))
    )
    pd.testing.assert_frame_equal(one, listed)


def test_the_command_line_starts_without_the_heavy_libraries():
    heavy = "{'duckdb', 'numpy', 'pandas', 'sqlalchemy', 'jinja2'}"
    script = f"import sys, pgedb.cli.main; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("years", "periods"),
    [
        (None, []),
        (1962, [(1962, 1962)]),
        ("1962", [(1962, 1962)]),
        ([1962], [(1962, 1962)]),
        *((span, [(1962, 1965)]) for span in ("1962-65", "1962-1965", "1962–65", (1962, 1965), [1962, 1965])),
        ({1965, 1962}, [(1962, 1962), (1965, 1965)]),
        ([1962, 1963, 1965], [(1962, 1962), (1963, 1963), (1965, 1965)]),
        ("1999-2001", [(1999, 2001)]),
    ],
)
def test_the_periods_of_an_analysis(years, periods):
    assert periods_of(years) == periods


@pytest.mark.parametrize(
    "years", ["1965-62", (1965, 1962), "62", "1962 to 65", 1962.5, [], ["1962-63", 1965]]
)
def test_years_that_could_be_misread_are_refused(years):
    with pytest.raises(QueryError):
        periods_of(years)


def test_a_span_takes_in_the_years_between_and_a_pair_of_rounds_does_not():
    assert year_set("1962-65") == {1962, 1963, 1964, 1965}
    assert year_set((1962, 1965)) == {1962, 1965}
    assert rounds_within([(1962, 1965)], [1961, 1962, 1964, 1965]) == [1962, 1964, 1965]
    with pytest.raises(QueryError, match=r"no round for 1966\. Its rounds: 1962, 1965"):
        rounds_within([(1962, 1966)], [1962, 1965])


def test_methods_take_spans_and_lists(pge):
    births = {"indicator": "BIRTHS", "series": ["cd"], "province": "all", "sex": "both", "basis": "de facto"}
    each, pooled = pge.estimates({1962, 1963}, **births), pge.estimates("1962-63", **births)
    assert list(each["year"]) == [1962, 1963]
    assert list(pooled["estimate"]) == [pytest.approx(each["estimate"].sum())]
    assert set(pge.check([1962, 1963], passed=True)["year"]) == {1962, 1963}


def test_an_analysis_takes_a_breakdown_as_estimates_does(pge):
    chosen = {"province": "All", "series": "CD", "sex": "both"}
    every, urban = (pge.mortality(1962, by=by, **chosen).figures for by in ("type", "TYPE=Urban"))
    assert len(urban) and set(every["type"]) > {"urban"}
    pd.testing.assert_frame_equal(urban, every[every["type"] == "urban"].reset_index(drop=True))


def test_a_range_of_ages_is_text_as_in_a_command_or_a_pair(pge):
    text, pair = (pge.age_quality(1962, myers_ages=ages).figures for ages in ("10-69", (10, 69)))
    assert "10-69" in set(text["detail"])
    pd.testing.assert_frame_equal(text, pair)
    with pytest.raises(QueryError, match="not a range of ages"):
        pge.growth_balance(ages="adults")


def test_removing_a_pair_of_years_spares_the_years_between(pge, tmp_path):
    warehouse = copy_of(pge, tmp_path)
    for year in (1964, 1965, 1966):
        added = f"select * replace ({year} as year) from rounds where year = 1962"
        warehouse.sql(f"insert into rounds {added}", write=True)
    warehouse.remove((1962, 1965))
    assert list(warehouse.sql("select year from rounds order by 1")["year"]) == [1963, 1964, 1966]
    assert run("remove", "1963-66", "--db", warehouse.location).exit_code == 0
    assert warehouse.sql("select year from rounds").empty
