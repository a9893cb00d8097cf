import numpy as np
import pytest
from scipy.linalg import eigh

import subspace_coint as sc
from subspace_coint.linalg.spaces import largest_angle
from subspace_coint.nonparametric.bierens import critical_values, weighted_means
from tests.shared import assert_close, needs_shared, shared_table

US = sc.datasets.us_macro()


def integrated(z, times):
    return integrated(z.cumsum(axis=-2), times - 1) if times else z


def noise(*shape):
    return np.random.default_rng(shape).standard_normal(shape)


@needs_shared
def test_bierens_own_example():
    y = shared_table("npext.csv").loc["1909":, ["wages", "nomgnp"]]
    with pytest.warns(sc.CointWarning, match="depends on the units"):
        result = sc.bierens(y, standardize=False)
    np.testing.assert_allclose(result.criterion, [1382.966, 3.087, 28164.158], rtol=2e-4)
    assert result.rank == 1
    assert result.beta[1].round(2).to_dict() == {"wages": 1, "nomgnp": -0.70}
    assert result.table["statistic"].round(5).tolist() == [0.00425, 1.20899]
    assert (result.table["pvalue"] < 0.05).tolist() == [True, False]


def test_the_formulas_as_they_are_published():
    z, T, inv = US.to_numpy(), len(US) - 1, np.linalg.inv

    def matrices(count):
        j = np.arange(1, count + 1)[:, None]
        F = np.cos(2 * np.pi * j * (np.arange(1, T + 1) - 0.5) / T) / T
        a, b = j * np.sqrt(8 * np.pi**2 / T) * F @ z[1:], np.sqrt(2 * T) * F @ np.diff(z, axis=0)
        return a.T @ a, b.T @ b

    result = sc.bierens(US, standardize=False, rank=2)
    (A, B), (A4, B4), (A6, _) = map(matrices, (3, 4, 6))
    roots = eigh(A, B + inv(A) / T**2)[0]
    statistics = [eigh(A4, B4 + inv(A4) / T**2)[0][0], *roots[1:]]
    g = [float(T) ** (2 * r) * roots[:r].prod() / roots[r:].prod() for r in range(4)]
    np.testing.assert_allclose(result.table["statistic"], statistics, rtol=1e-7)
    np.testing.assert_allclose(result.criterion, g, rtol=1e-7)
    assert sc.subspace_angle(result.beta, eigh(A6, inv(A6 + inv(A6) / T**2))[1][:, :2]) < 1e-7


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("units", [[1, 1], [0.01, 0.01], [1e-9, 1, 1e9]])
def test_the_size_holds_in_any_units(d, units):
    y = integrated(noise(2000, 200 + d, len(units)), d) * units
    statistics = weighted_means(y, d=d).statistics()[:, 0]
    assert 0.03 < np.mean(statistics < critical_values(len(units), 0.05)[0]) < 0.07


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_vectors_converge_at_the_rate_of_the_sample_size(d):
    medians = []
    for rows in 100, 1000:
        e = noise(300, rows, 3)
        z = np.concatenate([e[..., :2].cumsum(axis=1), e[..., 2:]], axis=-1)
        y = integrated(z @ np.array([[1, 0, 2], [0, 1, -1], [0, 0, 1]]), d - 1)
        beta = weighted_means(y, d=d).relations(1)
        medians.append(np.median(largest_angle(beta, np.array([[2.0], [-1], [-1]]))))
    assert 7 < medians[0] / medians[1] < 14


def test_units_trends_and_seasons_change_only_what_they_should():
    t, units = np.arange(len(US))[:, None], np.array([1e-12, 1, 1e12])
    plain = sc.bierens(US, rank=2, seasons=4)
    moved = sc.bierens((US + 1e3 - 2 * t + 5 * (t % 4) * [1, 2, 3]) * units, rank=2, seasons=4)
    np.testing.assert_allclose(moved.table, plain.table, rtol=1e-7)
    assert sc.subspace_angle(moved.beta * units[:, None], plain.beta) < 1e-8
    assert_close(sc.rank_test(US, method="bierens", seasons=4).table, plain.table, 0)


def test_a_failed_member_leaves_the_others_alone():
    y = integrated(noise(3, 50, 2), 1)
    alone = weighted_means(y[:1]).relations(1)
    y[1, :, 1], y[2, 5] = 3 * y[1, :, 0], np.nan
    together = weighted_means(y).relations(1)
    assert np.isnan(together[1:]).all()
    assert_close(together[:1], alone, 0)


@pytest.mark.parametrize("rank", [None, 0, 1, 3])
def test_the_result_shows_itself(rank):
    result = sc.bierens(US.cumsum(), d=2, rank=rank)
    assert result.rank == (result.criterion.idxmin() if rank is None else rank)
    assert result.beta.shape == (3, result.rank)
    assert result.summary().count("I(1)") == result.rank
    assert len(result.plot().axes) == 2


def test_one_series_and_the_fewest_rows():
    assert np.isfinite(sc.bierens(US["realgdp"][:6]).table).all(axis=None)
    assert np.isfinite(sc.bierens(US[:14]).criterion).all()


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (US[:13], {}, "at least 14 rows"),
        (US, {"d": 0}, "d must be"),
        (US, {"rank": 4}, "from 0 to 3"),
        (US.assign(gap=US["realgdp"] - US["realcons"]), {}, "gap is .* on realgdp and realcons"),
        (US.assign(third=US["realgdp"] / 3), {"d": 3}, "third is .*dependent on realgdp"),
        (US.assign(t=np.arange(203.0)), {}, "t is an exact straight line"),
        (US.assign(t=np.arange(203.0) ** 2), {"d": 2}, "t is an exact straight line"),
        (US.assign(s=np.arange(203) % 4), {"seasons": 4}, "fixed pattern"),
    ],
)
def test_what_cannot_be_analysed_is_refused(y, options, message):
    with pytest.raises(sc.CointError, match=message):
        sc.bierens(y, **options)
