"""What `compare` measures, checked against fits made one at a time and against known truths."""

import numpy as np
import pandas as pd
import pytest

import subspace_coint as sc
from subspace_coint.api.methods import METHODS
from subspace_coint.evaluation.plan import Plan
from tests.evaluation.examples import assert_same, pair, row, small_study


def draws_of(study, design=None):
    """The data of a study's first cell, through the rows that are forecast."""
    design, told = design or sc.Design(pair()), study._outline
    name, size = told.cells[0]
    settings = told.replications, told.horizons, told.origins, told.seed
    seeds = Plan({name: design}, (), (size,), *settings, None, None).seeds(0, 0, told.replications)
    return design._draw(seeds, size, told.origins, told.horizons[-1]).y


@pytest.mark.parametrize("method", METHODS)
def test_scores_are_those_of_single_fits(method):
    study = small_study([method], {"pair": pair()}, replications=2, origins=3)
    scores = study.scores("pair", 60).loc[method]
    total = (pair().forecast(np.ones((9, 2)), 3).stderr ** 2).sum(axis=1).iloc[2]
    for replication, y in enumerate(draws_of(study)):
        fit = getattr(sc, method)(y[:60], rank=1)
        fits = [fit, fit.update(y[60:61]), fit.update(y[60:62])]
        made = [each.forecast(3) for each in fits]
        mean, lower, upper = (
            np.array([getattr(f, part).iloc[2] for f in made])
            for part in ("mean", "lower", "upper")
        )
        best = np.array([pair().forecast(y[:rows], 3).mean.iloc[2] for rows in (60, 61, 62)])
        expected = {
            ("angle", 0): sc.subspace_angle(fit.beta, [[1], [-2]]),
            ("mspe", 3): ((y[62:65] - mean) ** 2).sum() / 3,
            ("relative_mspe", 3): 1 + ((best - mean) ** 2).sum() / 3 / total,
            ("coverage", 3): ((lower <= y[62:65]) & (y[62:65] <= upper)).mean(),
            ("order", 0): len(fit.model.A),
            ("order_found", 0): len(fit.model.A) == 4,
        }
        for measure, value in expected.items():
            assert scores.loc[replication, measure] == pytest.approx(float(value), rel=1e-5)


def test_the_table_summarises_the_draws():
    study = small_study()
    heavy, plain = (study.scores(name, 60)["log_angle", 0] for name in ("heavy", "pair"))
    paired = heavy["acca"] - heavy["johansen"]
    found = row(study.table, design="heavy", method="acca", measure="log_angle")
    expected = [heavy["acca"].mean(), heavy["acca"].sem(), heavy["acca"].median(), 12, 0]
    assert list(found["mean":]) == pytest.approx([*expected, paired.mean(), paired.sem()])
    turned = row(study.against("acca"), design="heavy", method="johansen", measure="log_angle")
    assert turned["difference"] == pytest.approx(-paired.mean())
    average = row(study.average(), method="acca", measure="log_angle")
    both = pd.concat([heavy["acca"], plain["acca"]])
    stderr = np.hypot(heavy["acca"].sem(), plain["acca"].sem()) / 2
    assert list(average["mean":"count"]) == pytest.approx([both.mean(), stderr, both.median(), 24])


def test_standard_errors_match_the_spread_over_independent_cells():
    designs = {str(number): pair() for number in range(60)}
    table = small_study(["johansen"], designs, replications=25, horizons=[1]).table
    angles = table[table["measure"] == "log_angle"]
    assert angles["mean"].std() == pytest.approx(angles["stderr"].mean(), rel=0.25)


def test_a_function_scores_as_the_method_that_it_wraps():
    methods = {
        "acca": "acca",
        "model": lambda y, rank: sc.acca(y, rank=rank).model,
        "fit": lambda y, rank: sc.acca(y, rank=rank),
    }
    table = small_study(methods, replications=4).table
    assert table["difference"].abs().max() < 1e-5


def test_free_roots_in_a_bare_model_still_give_an_angle():
    def bare(y, rank):
        model = sc.cca(y, rank=rank, deterministic="none").model
        return sc.StateSpace(A=model.A, K=model.K, C=model.C, Omega=model.Omega)

    table = small_study({"cca": {"deterministic": "none"}, "bare": bare}, replications=4).table
    found = row(table, design="pair", method="bare", measure="log_angle")
    assert found["count"] == 4
    assert abs(found["difference"]) < 1e-6


def test_a_function_cannot_spoil_the_draws_of_the_others():
    def vandal(y, rank):
        y[:] = 0
        return pair()

    spoiled = small_study({"vandal": vandal, "acca": "acca"}).scores("pair", 60)
    pd.testing.assert_frame_equal(spoiled.loc["acca"], small_study().scores("pair", 60).loc["acca"])


def test_draws_do_not_depend_on_the_rest_of_the_study():
    large = small_study(sizes=[40, 60], replications=12)
    alone = small_study(["acca"], {"heavy": sc.Design(pair(), noise="t5")}, replications=5)
    expected = large.scores("heavy", 60).loc["acca"][:5]
    pd.testing.assert_frame_equal(alone.scores("heavy", 60).loc["acca"], expected)
    assert not small_study(seed=2).table["mean"].equals(small_study().table["mean"])


@pytest.mark.parametrize("batch_size", [1, 5, 1000])
def test_the_batch_size_changes_nothing(batch_size):
    methods = [*METHODS, "bierens"]
    methods = {name: {"replications": 2} if name in ("qml", "pooled") else name for name in methods}
    settings = {"replications": 6, "designs": {"a": pair(), "b": pair(3.0)}}
    assert_same(
        small_study(methods, batch_size=batch_size, **settings), small_study(methods, **settings)
    )


def test_failures_are_counted_and_shown_and_harm_no_other_draw():
    def moody(y, rank):
        if y[0, 0] > 0:
            raise ZeroDivisionError("not today")
        return sc.johansen(y, rank=rank)

    with pytest.warns(sc.CointWarning, match="fits of moody failed"):
        study = small_study({"johansen": "johansen", "moody": moody}, {"pair": pair()})
    expected = np.flatnonzero(draws_of(study)[:, 0, 0] > 0)
    assert 0 < len(expected) < 12
    assert study.failures["replication"].tolist() == expected.tolist()
    found = row(study.table, method="moody", measure="relative_mspe", horizon=1)
    assert (found["count"], found["failed"]) == (12 - len(expected), len(expected))
    assert abs(found["difference"]) < 1e-6
    assert row(study.table, method="moody", measure="failed")["mean"] == len(expected) / 12
    assert "ZeroDivisionError: not today" in study.summary()


def test_a_singular_draw_fails_alone_in_its_stack():
    def sometimes_silent(rng, shape):
        return rng.standard_normal(shape) * (rng.random() < 0.7)

    design = sc.Design(pair(), noise=sometimes_silent)
    methods = ["johansen", "cca", "acca", "cca2", "ssats", "ssecm", "bierens"]
    study = small_study(methods, {"pair": design})
    silent = np.flatnonzero(~draws_of(study, design).any(axis=(1, 2))).tolist()
    assert silent
    for _, failed in study.failures.groupby("method"):
        assert failed["replication"].tolist() == silent
    assert len(study.failures) == len(silent) * len(methods)
    assert_same(study, small_study(methods, {"pair": design}, batch_size=1))


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (lambda y, rank: None, "must return a StateSpace"),
        (lambda y, rank: sc.johansen(y[:, :1], rank=0), "all 2 series"),
        (lambda y, rank: sc.johansen(2 * y, rank=rank), "fit of the data given"),
        (lambda y, r: sc.StateSpace(A=1e30, K=[1e30, 0], C=[1, 1], Omega=np.eye(2)), "overflow"),
    ],
)
def test_a_wrong_return_value_is_a_failure_with_its_reason(function, reason):
    study = small_study([function], replications=2)
    assert len(study.failures) == 4
    assert study.failures["reason"].str.contains(reason).all()
    assert "No fit gave" in study.summary()


def test_ranks_found_are_those_of_rank_test():
    methods = {
        "own": {"method": "cca", "rank": None},
        "state": {"method": "cca", "rank": "state-trace"},
        "bierens": {"rank": None},
        "given": "cca",
    }
    study = small_study(methods, {"pair": pair()})
    data = draws_of(study)[:, :60]
    found = study.scores("pair", 60)["rank_found", 0]
    assert found["own"].tolist() == [sc.rank_test(y).rank == 1 for y in data]
    assert found["state"].tolist() == [
        sc.rank_test(y, method="state-trace").rank == 1 for y in data
    ]
    assert found["bierens"].tolist() == [sc.bierens(y).rank == 1 for y in data]
    assert found["given"].isna().all()
    assert "only where it chose the true one" in " ".join(study.summary().split())


def test_bierens_has_an_angle_and_no_forecast():
    study = small_study(["bierens"], {"pair": pair()}, replications=3)
    angles = [
        sc.subspace_angle(sc.bierens(y[:60], rank=1).beta, [[1], [-2]]) for y in draws_of(study)
    ]
    assert study.scores("pair", 60)["angle", 0].tolist() == pytest.approx(angles, rel=1e-5)
    assert set(study.table["measure"]) == {"failed", "log_angle", "angle"}


def test_a_method_on_fewer_draws_is_paired_on_those():
    few = {"method": "acca", "replications": 4, "designs": ["heavy"]}
    study = small_study({"acca": "acca", "few": few})
    own = study.table[study.table["method"] == "few"]
    assert set(own["design"]) == {"heavy"}
    assert set(own["count"]) == {4}
    assert not own["difference"].any()
    first = study.average("heavy", replications=4)
    assert first[first["method"] == "acca"]["mean"].tolist() == own["mean"].tolist()
    assert "few was run on fewer draws" in study.summary()
    assert (study.timing["seconds"] > 0).all()


def test_a_study_shows_itself(capsys):
    study = small_study({"<b>$x$": "johansen", "acca": "acca"}, sizes=[40, 60], progress=True)
    assert "48/48" in capsys.readouterr().err
    assert "Differences from <b>$x$" in repr(study)
    assert "<b>" not in study._repr_html_()
    figure = study.plot()
    assert len(figure.axes) == 6
    assert figure._repr_png_()
