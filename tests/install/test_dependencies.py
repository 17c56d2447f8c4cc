"""pyproject.toml names every library that is imported, even one that another would bring along."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
OWN_MODULES = {"analogfx", "benchmarks", "build_ext", "docs", "release", "tests"}


def distribution(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folder", "extras"),
    [("analogfx", EXTRAS.keys() - {"dev", "bench"}), ("tests", {"dev"}), ("benchmarks", {"bench"})],
)
def test_every_imported_library_is_declared(folder, extras):
    requirements = PROJECT["dependencies"] + [line for extra in extras for line in EXTRAS[extra]]
    declared = set(map(distribution, requirements))
    providers = packages_distributions()
    undeclared = {
        f"{path.relative_to(ROOT)}: {module}"
        for path in (ROOT / folder).rglob("*.py")
        for module in set(imported_modules(path)) - sys.stdlib_module_names - OWN_MODULES
        if declared.isdisjoint(map(distribution, providers.get(module, [module])))
    }
    assert undeclared == set()
