"""Each floor of the package imports only from below, and the Python API loads only what a call needs."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

import xlrisk
from tests.support import ROOT
from xlrisk.engine.methods.catalogue import METHODS
from xlrisk.engine.released.paths import MOVED

PACKAGE = ROOT / "xlrisk"
FLOORS = {
    "version": 0, "engine": 0, "log": 1, "samples": 1, "inputs": 1, "assembly": 2, "api": 3, "udfs": 4,
    "evaluation": 5, "reports": 6, "batch": 6, "addin": 6, "cli": 7, "__init__": 7, "__main__": 8,
}  # fmt: skip
# From the bottom up.
INNER_FLOORS = {
    "engine": "core market instruments losses portfolio matrices garch dcc copula extremes methods measurement "
    "validation analytics released",
    "inputs": "lexicon base cells options layout meaning market holdings arguments files",
}
FILES = sorted(PACKAGE.rglob("*.py"))


def floor_of(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


def nodes_of(file):
    return ast.walk(ast.parse(file.read_text(encoding="utf-8")))


def imports_of(file):
    """The full name of everything that is imported, inside functions too."""
    package = ".".join(file.parent.relative_to(ROOT).parts)
    for node in nodes_of(file):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def floors_used(file):
    parts = (name.split(".")[1] for name in imports_of(file) if name.startswith("xlrisk."))
    return {part if part in FLOORS else "__init__" for part in parts} - {floor_of(file)}


def test_no_floor_imports_from_above():
    upward = [
        f"{file.relative_to(ROOT)} imports {used}"
        for file in FILES
        for used in floors_used(file)
        if FLOORS[used] > FLOORS[floor_of(file)]
    ]
    assert not upward


@pytest.mark.parametrize("outer", INNER_FLOORS)
def test_no_inner_floor_imports_from_above(outer):
    floors = INNER_FLOORS[outer].split()
    upward = []
    for file in (PACKAGE / outer).glob("*/**/*.py"):
        own = file.relative_to(PACKAGE).parts[1]
        used = {name.split(".")[2] for name in imports_of(file) if name.startswith(f"xlrisk.{outer}.")}
        upward += [f"{file.name} imports {floor}" for floor in used if floors.index(floor) > floors.index(own)]
    assert not upward
    assert [file.name for file in (PACKAGE / outer).glob("*.py")] == ["__init__.py"]


def test_no_modules_import_each_other():
    """Imports inside functions and for the type checker count too."""
    modules = {".".join(file.relative_to(ROOT).with_suffix("").parts): file for file in FILES}
    graph = {}
    for module, file in modules.items():
        names = set(imports_of(file))
        graph[module] = (names | {name.rpartition(".")[0] for name in names}) & modules.keys()
    TopologicalSorter(graph).prepare()


def test_only_the_engines_first_page_knows_of_released_paths():
    old_paths = tuple(f"xlrisk.engine.{path}." for path in ("released", *MOVED))
    users = {file for file in FILES for name in imports_of(file) if f"{name}.".startswith(old_paths)}
    assert {file for file in users if file.parent.name != "released"} == {PACKAGE / "engine" / "__init__.py"}


def test_batch_needs_no_formulas():
    assert not [file.name for file in FILES if floor_of(file) == "batch" and "udfs" in floors_used(file)]


def test_formulas_take_no_mathematics_from_the_engine():
    allowed = ("core.arrays", "core.errors", "core.estimates.Estimates", "core.limits", "core.notes", "core.results")
    allowed += ("core.messages", "methods.catalogue")
    taken = {name for file in FILES if floor_of(file) == "udfs" for name in imports_of(file) if ".engine." in name}
    assert taken and not [name for name in taken if not name.removeprefix("xlrisk.engine.").startswith(allowed)]


def test_nothing_asks_for_a_method_by_comparing_its_name():
    def compares_a_name(node):
        return (
            isinstance(node, ast.Compare)
            and ast.unparse(node.left).endswith(".name")
            and any(getattr(part, "value", None) in tuple(METHODS) for part in ast.walk(node))
        )

    assert not [f"{file.name}:{node.lineno}" for file in FILES for node in nodes_of(file) if compares_a_name(node)]


def asks_what_is_held(node):
    """A test of whether there are trades, a pricer of trades, or a market behind the factors."""
    if isinstance(node, ast.Compare):
        asked = [node.left]
    elif isinstance(node, ast.If | ast.IfExp):
        asked = [node.test.operand if isinstance(node.test, ast.UnaryOp) else node.test]
    else:
        asked = node.values if isinstance(node, ast.BoolOp) else []
    return any(getattr(part, "attr", "") in ("trades", "priced", "revaluation", "follows_columns") for part in asked)


def test_few_places_ask_what_a_portfolio_holds():
    """The reader's own steps are left out, as they are what finds it out."""
    places = {
        f"{file.stem}.{function.name}"
        for file in FILES
        if "holdings" not in file.parts or file.name == "result.py"
        for function in nodes_of(file)
        if isinstance(function, ast.FunctionDef) and any(map(asks_what_is_held, ast.walk(function)))
    }
    assert places == {
        "portfolio.__post_init__", "result.of_lines", "result.require_plain", "factor_shocks.require_lists",
        "exposure.portfolio", "scenario_moves._mover", "shared_base.with_one_base", "what_if.read_before_and_after",
        "contents.contents_of", "market_check.require_priced",
    }  # fmt: skip


def modules_after(code):
    script = f"import sys, xlrisk; {code}; print(*sys.modules)"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT).stdout.split()


def test_importing_the_package_and_listing_it_loads_nothing():
    loaded = modules_after("assert 'rolling' in dir(xlrisk)")
    assert "xlrisk" in loaded and "numpy" not in loaded


def test_risk_of_a_list_needs_neither_formulas_nor_pandas():
    loaded = modules_after("str(xlrisk.risk([(i % 7 - 3) / 100 for i in range(300)], kind='returns'))")
    assert "xlrisk.api.measures" in loaded and "xlrisk.udfs" not in loaded and "pandas" not in loaded


def test_a_formula_of_one_series_loads_no_reader_of_tables_and_no_instrument():
    loaded = modules_after("assert xlrisk.udfs.VAR_NORMAL([[(i % 7 - 3) / 100] for i in range(300)]) > 0")
    assert "xlrisk.udfs" in loaded
    assert not {"xlrisk.inputs.holdings.kinds", "xlrisk.inputs.holdings.table"}.intersection(loaded)


def test_an_editor_sees_the_names_that_a_program_gets():
    declared = dict(name.rsplit(".", 1)[::-1] for name in imports_of(PACKAGE / "__init__.py") if "xlrisk." in name)
    assert sorted(declared) == sorted(xlrisk.__all__) and set(declared) <= set(dir(xlrisk))
    for name, module in declared.items():
        assert getattr(xlrisk, name) is getattr(sys.modules[module], name)
    assert (PACKAGE / "py.typed").is_file()
    with pytest.raises(AttributeError):
        _ = xlrisk.rollling
