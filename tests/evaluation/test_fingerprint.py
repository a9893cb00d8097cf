"""An edit to a user's method changes its digest, wherever in its module the edit is."""

import sys
import types
from textwrap import dedent

import pytest

from subspace_coint.evaluation.fingerprint import fingerprint

IMPORTS = "import argparse, dataclasses, fractions, functools, pathlib, typing, pandas\n"
# Each defines `mine`, and is edited by changing LAGS.
MODULES = {
    "a class that it makes": """
        class Estimator:
            def fit(self): return LAGS
        def mine(y, rank): return Estimator().fit()""",
    "an inherited method": """
        class Base:
            def lags(self): return LAGS
        class Estimator(Base):
            def __call__(self, y, rank): return self.lags()
        mine = Estimator()""",
    "a property behind a bound method": """
        class Estimator:
            @property
            def lags(self): return LAGS
            def fit(self, y, rank): return self.lags
        mine = Estimator().fit""",
    "a dataclass": """
        @dataclasses.dataclass
        class Estimator:
            order: int = 2
            def __call__(self, y, rank): return LAGS
        mine = Estimator()""",
    "a named tuple": """
        class Estimator(typing.NamedTuple):
            order: int = 2
            def __call__(self, y, rank): return LAGS
        mine = Estimator()""",
    "a slot": """
        class Estimator:
            __slots__ = ("lags",)
            def __call__(self, y, rank): return self.lags
        mine = Estimator()
        mine.lags = LAGS""",
    "a static method": """
        class Settings:
            @staticmethod
            def lags(): return LAGS
        def mine(y, rank): return Settings.lags()""",
    "a class attribute": """
        class Settings: lags = LAGS
        def mine(y, rank): return Settings.lags""",
    "a cached helper": """
        @functools.lru_cache
        def lags(): return LAGS
        def mine(y, rank): return lags()""",
    "a copied entry": """
        SETTINGS = {"lags": LAGS}
        def mine(y, rank, options={}): options["lags"] = SETTINGS["lags"]""",
    "an update": """
        SETTINGS = {"lags": LAGS}
        def mine(y, rank): options = {}; options.update(SETTINGS)""",
    **{
        value: f"SETTINGS = {value}\ndef mine(y, rank): return SETTINGS"
        for value in (
            "argparse.Namespace(lags=LAGS)",
            "pandas.Series({'lags': LAGS})",
            "range(LAGS)",
            "fractions.Fraction(LAGS)",
            "pathlib.Path('LAGS')",
        )
    },
}


@pytest.fixture
def digest(monkeypatch):
    def of(source):
        module = types.ModuleType("users_script")
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(IMPORTS + source, vars(module))
        return fingerprint(module.mine)

    return of


@pytest.mark.parametrize("place", MODULES)
def test_an_edit_counts_and_a_move_does_not(digest, place):
    before, after = (dedent(MODULES[place]).replace("LAGS", lags) for lags in "16")
    assert digest(before) != digest(after)
    assert digest(before) == digest("\n\n" + before)


def test_functions_that_all_call_each_other_are_read_once(digest):
    calls = ", ".join(f"f{n}" for n in range(30))
    source = "".join(f"def f{n}(): return {calls}\n" for n in range(30)) + "mine = f0"
    assert digest(source) != digest(source.replace("def f29(): return", "def f29(): return 1,"))
