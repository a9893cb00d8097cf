"""`subspace-coint simulate`, and the TOML files that it reads."""

import itertools
import json
from pathlib import Path

import pandas as pd
import pytest

import subspace_coint as sc
from subspace_coint.cli.main import main
from subspace_coint.evaluation import systems
from subspace_coint.evaluation.study_file import read_study
from tests.evaluation.examples import pair

PAIR = """
[designs.pair]
alpha = [-0.3, 0.1]
beta = [1, -2]
gamma = [[[0.3, 0.1], [-0.2, 0.2]]]
Omega = [[1.0, 0.3], [0.3, 0.5]]
"""
STUDY = f"""
sizes = [60]
replications = 50
horizons = [1]
[methods]
johansen = {{rank = "own"}}
free = {{method = "acca", unit_roots = false}}
{PAIR}
noise = "t5"
"""
SHORT = 'methods = ["cca"]\n'


def written(tmp_path, text):
    (tmp_path / "study.toml").write_text(text)
    return tmp_path / "study.toml"


def test_a_file_gives_what_compare_gives(tmp_path, capsys):
    flags = ["--replications", "6", "--seed", "3", "--json", "--out", str(tmp_path / "out")]
    assert main(["simulate", str(written(tmp_path, STUDY)), *flags]) == 0
    assert json.loads(capsys.readouterr().out)["replications"] == 6
    methods = {"johansen": {"rank": None}, "free": {"method": "acca", "unit_roots": False}}
    designs = {"pair": sc.Design(pair(), noise="t5")}
    study = sc.compare(designs, methods, sizes=60, replications=6, horizons=1, seed=3)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "out/tables/table.csv"), study.table)
    assert "Differences from johansen" in (tmp_path / "out/report.html").read_text("utf-8")
    assert main(["simulate", str(tmp_path / "study.toml"), *flags[2:]]) == 2
    assert "another study" in capsys.readouterr().err


def test_every_form_of_design(tmp_path):
    sc.johansen(sc.datasets.us_macro(), rank=2).save(tmp_path / "us.json")
    text = """
    [designs]
    us = {fit = "us.json", noise = "uniform"}
    walk = {A = [[1]], K = [[1]], C = [[1]], Omega = [[1]], mean = 5}
    arma = {ar = [0.5], ma = [0.2], Omega = 1}
    some = {family = "random-vecm", count = 2, series = 4, rank = 3}
    paper = {family = "dgp1", noise = "t5"}
    """
    designs = read_study(written(tmp_path, SHORT + text))["designs"]
    assert [design.rank for design in designs.values()] == [2, 0, 1, 3, 3] + [1] * 64


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sizes = [", "not valid TOML"),
        (PAIR, "lacks methods"),
        ("size = 3\n" + SHORT + PAIR, "unknown key size"),
        ("version = 2\n" + SHORT + PAIR, "version 2"),
        (SHORT + "designs = 3", "[designs.NAME]"),
        (SHORT + "[designs]", "at least one"),
        (SHORT + PAIR + "omega = 1", "In [designs.pair]: This design has the unknown key omega"),
        (SHORT + PAIR.replace("[1, -2]", "[1, -2, 3]"), "beta must have the shape"),
        (SHORT + PAIR.replace("[1, -2]", '"__import__"'), "finite real numbers"),
        (SHORT + "[designs.a]\nA = 1", "lacks K and C and Omega"),
        (SHORT + "[designs.a]\nOmega = 1", "Give A, K, C"),
        (SHORT + '[designs.a]\nfamily = "dgp2"', '"random-vecm"'),
        (SHORT + '[designs.a]\nfit = "absent.json"', "absent.json"),
        ('methods = ["os.system"]\n' + PAIR, "method must be one of"),
        ("methods = 3\n" + PAIR, "methods must list"),
        ('sizes = "big"\n' + SHORT + PAIR, "whole number"),
    ],
)
def test_a_bad_file_is_explained(tmp_path, capsys, text, message):
    assert main(["simulate", str(written(tmp_path, text))]) == 2
    assert message in capsys.readouterr().err


def test_a_misspelt_study_names_the_choices(capsys):
    assert main(["simulate", "izqierdo"]) == 2
    assert "izquierdo or a TOML file" in capsys.readouterr().err


def test_the_izquierdo_study_ends_with_its_verdicts(tmp_path, capsys, monkeypatch):
    # One system of each family, since the whole study is the notebook's job.
    for name in ("dgp1", "three_series"):
        whole = getattr(systems, name)
        first = lambda *a, whole=whole: dict(itertools.islice(whole(*a).items(), 1))  # noqa: E731
        monkeypatch.setattr(systems, name, first)
    assert main(["simulate", "izquierdo", "--replications", "3", "--out", str(tmp_path)]) == 0
    text = capsys.readouterr().out
    assert "pooled (added)" in text
    assert "1. No method is uniformly best." in text.split("Verdicts")[1]
    results = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert len(results["claims"]) == 6
    assert (tmp_path / "figures/dgp1_cells.png").exists()
    average = pd.read_csv(tmp_path / "tables/dgp1_likelihood_average.csv")
    assert average.groupby("method")["count"].max().unique().tolist() == [1]


def test_the_manuals_file_runs(tmp_path, capsys):
    page = (Path(__file__).parents[2] / "docs/studies.md").read_text("utf-8")
    text = page.split("```toml")[1].split("```")[0]
    assert main(["simulate", str(written(tmp_path, text)), "--replications", "2"]) == 0
    assert "Design pair" in capsys.readouterr().out
