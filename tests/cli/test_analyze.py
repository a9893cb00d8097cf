import csv
import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import subspace_angles

import subspace_coint as sc
from subspace_coint.api.methods import METHODS, Method
from subspace_coint.cli.analysis.residuals import FLAGS_FOR
from subspace_coint.cli.main import main
from subspace_coint.report.text import WIDTH
from tests.cli.analyzing import analyzed, frame, printed, saved, warned
from tests.shared import assert_close

US = sc.datasets.us_macro(unemployment=True)
THREE = "--columns realgdp realcons realinv"


@pytest.fixture(scope="module")
def us():
    return analyzed()


def test_the_us_example_has_rank_1_and_its_cycle_shows_the_recessions(us):
    assert (us["format"], us["version"]) == ("subspace-coint analyze", 1)
    assert (us["lead"], us["rank"]["used"], set(us["methods"])) == ("pooled", 1, set(METHODS))
    trace = frame(us["rank"]["tests"]["trace"]["table"])
    assert trace["statistic"].round(1).tolist() == [49.7, 24.1, 11.2, 4.0]
    cycle = frame(us["trend_cycle"]["cycle"])["realgdp"]
    assert (cycle[["1975Q2", "1982Q4", "2009Q2"]] < -1).all()
    assert cycle["2000Q2"] > 0


def test_the_numbers_are_those_of_the_library(us):
    lead = sc.pooled(US, rank=1)
    assert_close(frame(us["methods"]["pooled"]["beta"]), lead.beta)
    assert_close(frame(us["trend_cycle"]["cycle"]), lead.trend_cycle().cycle)
    assert_close(us["responses"]["impulse_response"], lead.impulse_response(20).values)
    assert_close(frame(us["forecast"]["upper"]), sc.pooled(US).forecast(8).upper)
    latest = frame(us["trend_cycle"]["latest"]).loc["johansen at rank 2"]
    assert_close(latest, sc.johansen(US, rank=2).trend_cycle().cycle.iloc[-1])


def test_a_cycle_that_runs_against_the_leads_is_named_and_marked(us):
    cycles = (fit(US, rank=1).trend_cycle().cycle["realgdp"] for fit in (sc.pooled, sc.ssecm))
    correlation = pd.Series.corr(*cycles)
    assert f"ssecm it runs opposite to that by pooled (correlation {correlation:.2f})" in warned(us)
    assert "At 2009Q3 even its sign is in doubt" in warned(us)
    assert re.search(r"(?m)^  ssecm +opposite ", printed("--methods johansen ssecm"))
    assert "on the cycle" not in warned(analyzed("--methods johansen acca"))


def test_each_cure_for_the_residuals_comes_with_its_flags():
    words = " ".join(printed("--methods johansen --lags 1 --rank 1").split())
    assert all(f"({flags})" in words for flags in FLAGS_FOR.values())


def test_angles_are_in_degrees_and_in_units_of_the_changes(us):
    cca, johansen = (frame(us["methods"][name]["beta"]) for name in ("cca", "johansen"))
    scaled = (beta.mul(US.diff().std(), axis=0) for beta in (cca, johansen))
    assert_close(
        frame(us["angles"]).loc["cca", "johansen"], np.degrees(subspace_angles(*scaled)[0])
    )


def test_the_text_states_conventions_verdict_and_equations():
    text = printed(f"{THREE} --rank 2 --lags 2 --methods johansen cca")
    assert max(map(len, text.splitlines())) <= WIDTH + 2
    words = " ".join(text.split())
    for phrase in "1959Q1 to 2009Q3", "T = 201", "case 3", "2 in levels, so 1 in differences":
        assert phrase in words
    assert "--rank 2 disagrees with the trace test, which finds rank 0" in words
    slope = -sc.johansen(US.iloc[:, :3], rank=2, lags=2).beta.loc["realinv", 1]
    assert f"realgdp = {slope:#.4g} realinv + I(0)" in words


def test_the_restricted_fit_is_tested_and_leads():
    great_ratios = "beta[realgdp] + beta[realcons] + beta[realinv] = 0"
    result = analyzed(f"{THREE} --rank 2 --lags 2 --methods cca --restrict '{great_ratios}'")
    test = result["restriction"]
    assert (round(test["statistic"], 4), test["df"], result["lead"]) == (6.3846, 2, "restricted")
    fit = sc.johansen(US.iloc[:, :3], rank=2, lags=2).restrict(great_ratios).fit
    assert_close(frame(result["forecast"]["mean"]), fit.forecast(8).mean)


def test_each_option_reaches_the_methods_that_have_it():
    flags = "--methods acca johansen --order 6 --lags 3 --no-unit-roots --seasons 4 --rank 1"
    result = analyzed(f"{flags} --deterministic restricted-trend --split predicted --level 0.8")
    common = {"rank": 1, "seasons": 4, "deterministic": "restricted-trend"}
    acca = sc.acca(US, order=6, unit_roots=False, **common)
    assert_close(frame(result["forecast"]["lower"]), acca.forecast(8, level=0.8).lower)
    assert_close(frame(result["trend_cycle"]["cycle"]), acca.trend_cycle(split="predicted").cycle)
    assert result["methods"]["johansen"]["settings"]["lags"] == 3


def test_columns_can_be_regressors():
    result = analyzed("--restricted-exog UNEMP --exog realinv --rank 1")
    fit = sc.johansen(US.iloc[:, :2], rank=1, exog=US["realinv"], restricted_exog=US["unemp"])
    assert_close(frame(result["methods"]["johansen"]["beta_terms"]), fit.beta_terms)
    assert result["forecast"] is None


def test_a_line_in_the_table_of_methods_reaches_the_command(monkeypatch):
    monkeypatch.setitem(METHODS, "toy", Method("Toy", "subspace.cca:cca"))
    result = analyzed("--methods toy cca")
    assert result["methods"]["toy"] == result["methods"]["cca"]


def test_a_method_that_fails_does_not_sink_the_rest():
    result = analyzed("--methods cca johansen --restricted-exog unemp")
    assert result["lead"] == "johansen"
    assert "No fit by cca" in warned(result)


def test_a_wide_system_is_led_by_ssecm(tmp_path):
    file = saved(tmp_path, np.random.default_rng(0).normal(size=(300, 15)).cumsum(axis=0))
    assert "would be slow, so ssecm leads" in " ".join(printed(file=file).split())


@pytest.mark.parametrize("flags", ["--rank 0", "--rank 4", "--columns realgdp", "--end 1962Q4"])
def test_the_edges_give_parts_that_add_up(flags):
    parts = analyzed(f"{flags} --methods johansen cca ssecm")["trend_cycle"]
    total = sum(frame(parts[name]) for name in ("trend", "cycle", "seasonal", "irregular"))
    assert_close(total, US.set_axis(US.index.astype(str)).loc[total.index, total.columns])


def test_the_folder_holds_a_whole_report_which_its_command_remakes(tmp_path, capsys):
    names = ["=gdp & $x$", "_<i>u</i>"]
    file, out = tmp_path / "my data.csv", tmp_path / "out"
    US[["realgdp", "unemp"]].set_axis(names, axis=1).to_csv(file)
    flags = ["--methods", "johansen", "cca", "--bootstrap", "99", "--out", str(out)]
    assert main(["analyze", str(file), *flags]) == 0

    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<i>" not in page
    assert "_&lt;i&gt;u&lt;/i&gt;" in page
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="(.*?)"', page)
    )
    figures = {path.stem for path in (out / "figures").glob("*.pdf")}
    assert figures >= {"data", "rank", "trend_cycle", "cycle_by_rank", "impulse_response_bands"}
    assert page.count("<img") == len(figures) == len(list((out / "figures").glob("*.png")))
    assert r"=gdp \& \$x\$" in (out / "tables/latest_cycle.tex").read_text(encoding="utf-8")
    for path in (out / "tables").glob("*.csv"):
        rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        assert not any(cell.startswith("=") for row in rows for cell in row), path.name

    results = json.loads((out / "results.json").read_text(encoding="utf-8"))
    cycle = pd.read_csv(out / "tables/cycle.csv", index_col=0)
    assert_close(cycle, frame(results["trend_cycle"]["cycle"]), 1e-12)
    again = shlex.split(results["command"])[3:-2]
    assert analyzed(shlex.join(again), file)["rank"] == results["rank"]


def test_a_users_own_report_stops_the_run_before_it_starts(tmp_path, capsys):
    (tmp_path / "report.html").write_text("mine")
    assert main(["analyze", "--out", str(tmp_path)]) == 2
    assert "not written by this program" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
