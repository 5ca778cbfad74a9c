"""The rules of the layout, which no single module's tests would notice being broken."""

import ast
import tomllib
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from support import ROOT

MAY_IMPORT = {
    "cli": {"compare", "instances"},
    "compare": {"models", "combinatorial", "instances"},
    "models": {"instances"},
    "combinatorial": {"instances"},
    "instances": set(),
}
FILES = {
    ".".join(("dialaride", *path.relative_to(ROOT).with_suffix("").parts)): path
    for folder in MAY_IMPORT
    for path in (ROOT / folder).rglob("*.py")
}


def imports(module):
    """The project's modules that ``module`` imports from, at its top or inside a function."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text())):
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names:
                candidates = f"{source}.{alias.name}", f"{source}.{alias.name}.__init__"
                found.add(
                    next(filter(FILES.get, (*candidates, source, f"{source}.__init__")), None)
                )
    return found - {None}


def test_imports_run_down_the_layout_only():
    crossings = {(m.split(".")[1], other.split(".")[1]) for m in FILES for other in imports(m)}
    assert ("cli", "compare") in crossings
    assert {(a, b) for a, b in crossings if a != b and b not in MAY_IMPORT[a]} == set()


def test_no_module_imports_itself_by_way_of_others():
    order = TopologicalSorter({module: imports(module) for module in FILES}).static_order()
    assert set(order) == set(FILES)


def test_every_subpackage_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {"dialaride", *(module.rpartition(".")[0] for module in FILES)}
