import pytest
from hypothesis import given
from hypothesis import strategies as st

from subspace_coint.errors import OptionError
from subspace_coint.vecm.restrictions.parse import Block, parse

NAMES = ["gdp", "gdp real", "CPI, all items [NSA]", "3m"]
BLOCKS = {
    "beta": Block(([*NAMES, "const"],), 2),
    "gamma": Block((NAMES, NAMES), 3, "lag"),
    "phi": Block((NAMES, [])),
}


def read(text):
    return [(equation.weights, equation.value) for equation in parse([text], BLOCKS)]


def beta(row, relation):
    return "beta", (row, relation)


def test_without_a_relation_an_equation_holds_for_each():
    assert read("beta[gdp] + beta[const] = 0") == [
        ({beta(0, j): 1.0, beta(4, j): 1.0}, 0.0) for j in range(2)
    ]
    assert [list(weights) for weights, _ in read("gamma[gdp, 3m] = 0")] == [
        [("gamma", (0, 3, lag))] for lag in range(3)
    ]


def test_arithmetic_on_both_sides():
    assert read("2 * (beta[gdp, 1] − 1.5e0) - beta[3m,2] / 4 == -beta[gdp,1] * 3 + 1") == [
        ({beta(0, 0): 5.0, beta(3, 1): -0.25}, 4.0)
    ]


def test_a_chain_of_equalities():
    assert read("beta[gdp, 1] = beta[3m, 1] = 2") == [
        ({beta(0, 0): 1.0, beta(3, 0): -1.0}, 0.0),
        ({beta(3, 0): 1.0}, 2.0),
    ]


@pytest.mark.parametrize("quote", ["", "'", '"'])
@pytest.mark.parametrize("row", range(len(NAMES)))
def test_names_may_hold_spaces_commas_and_brackets(row, quote):
    assert read(f"beta[ {quote}{NAMES[row]}{quote} , 2 ] = 1") == [({beta(row, 1): 1.0}, 1.0)]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("beta[gnp] = 0", "no entry 'gnp'. The names are gdp, gdp real"),
        ("beta[gdp, 0] = 0", "from 1 to 2"),
        ("beta[gdp, 3] = 0", "from 1 to 2"),
        ("beta[gdp, 1.5] = 0", "from 1 to 2"),
        ("beta[gdp] = beta[3m, 1]", "for every coefficient in it, or for none"),
        ("beta[gdp] * beta[3m] = 0", "not linear"),
        ("1 / beta[gdp] = 1", "not linear"),
        ("beta[gdp] / 0 = 1", "divides by zero"),
        ("beta[gdp] = 1e999", "too large"),
        ("beta[gdp] - beta[gdp] = 0", "restricts no coefficient"),
        ("beta[gdp]", "or = at the end"),
        ("beta[gdp] > 0", "at '> 0'"),
        ("beta[gdp", "expected ]"),
        ("b[1,1] = 0", "expected a number or beta"),
        ("print('run') = 0", "expected a number or beta"),
        ("phi[gdp, const] = 0", "has no phi"),
        ("(" * 5000, "nested"),
        ("", "at the end"),
        (["beta[gdp] = 0"], "not a list"),
    ],
)
def test_a_bad_restriction_is_explained(text, reason):
    with pytest.raises(OptionError) as error:
        read(text)
    assert reason in str(error.value)


@given(st.lists(st.integers(-99, 99).filter(bool), min_size=4, max_size=4), st.floats(-1e6, 1e6))
def test_what_is_written_is_read_back(weights, value):
    text = " + ".join(f"{w} * beta[{name}, 1]" for w, name in zip(weights, NAMES, strict=True))
    expected = {beta(row, 0): weight for row, weight in enumerate(weights)}
    assert read(f"{text} = {value!r}") == [(expected, value)]
