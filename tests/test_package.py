"""The package's shape: its public names, its layers, and what it imports when."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import subspace_coint as sc
from subspace_coint.api.methods import METHODS, resolve

ROOT = Path(sc.__file__).parent
LAYERS = [
    "errors",
    "linalg",
    "data",
    "model",
    "limits",
    "vecm",
    "subspace",
    "nonparametric",
    "likelihood",
    "report",
    "api",
    "evaluation",
    "cli",
]


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
    for name in sc.__all__:
        assert getattr(sc, name).__doc__
        assert name in manual


@pytest.mark.parametrize("method", METHODS)
def test_a_public_estimator_has_the_defaults_that_studies_use(method):
    public = inspect.signature(getattr(sc, method)).parameters
    inner = inspect.signature(resolve(METHODS[method].estimator)).parameters
    options = inner.keys() - {"sample", "rank"}
    assert options
    assert {name: public[name].default for name in options} == {
        name: inner[name].default for name in options
    }


def test_a_folder_imports_only_from_those_before_it():
    for position, layer in enumerate(LAYERS):
        for path in (ROOT / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("subspace_coint."):
                    assert LAYERS.index(node.module.split(".")[1]) <= position, path


def test_a_fit_loads_no_slow_library():
    program = (
        "import sys, subspace_coint as sc; assert 'numpy' not in sys.modules;"
        "sc.acca(sc.datasets.us_macro(), rank=2).forecast(4).summary();"
        "print({'statsmodels', 'control', 'matplotlib', 'scipy.stats'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
