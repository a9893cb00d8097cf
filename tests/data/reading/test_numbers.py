import numpy as np
import pytest

from subspace_coint.errors import DataError
from tests.reading_tools import read


def column(*cells, separator="\t", **options):
    rows = "".join(f'{1990 + i}{separator}"{cell}"\n' for i, cell in enumerate(cells))
    table, said = read(f"year{separator}x\n{rows}", **options)
    return table["x"].tolist(), said


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[(cell, 1234.5) for cell in ["1,234.5", "1.234,5", "1 234,5", "1\u202f234,5", "1'234.5"]],
        *[(cell, 1234.5) for cell in ["+1234.5", "1.2345E+03", "1,2345e3", "0.12345D+04"]],
        *[(cell, 1234.5) for cell in ["$1,234.50", "1.234,50 €", "1234.5 bp", "1234.5*"]],
        *[(cell, 1234.5) for cell in ["1234.5p", "1234.5 (r)", "1234.5 [1]"]],
        *[
            (cell, -12.5)
            for cell in ["(12.5)", "\u221212.5", "–12,5", "12.5-", "-$12.5", "$(12.50)"]
        ],
        ("12,34,567.5", 1234567.5),
        ("1.234.567", 1234567),
        (".5", 0.5),
        ("0,125", 0.125),
        ("5.25%", 5.25),
    ],
)
def test_spellings(cell, value):
    assert column(cell, cell)[0] == [value, value]


@pytest.mark.parametrize(
    "cell",
    ["1.2M", "1.2 bn", "3 k", "<0.5", "1.2.3", "12 34", "--1.5", "(1.5", "inf", "1e999", "1-2"],
)
def test_what_is_no_number_is_named(cell):
    with pytest.raises(DataError, match=r"in x at 1991 \(line 3\) is not a number"):
        column("1.5", cell, "2.5")


def test_a_whole_series_with_multipliers_is_not_passed_over():
    with pytest.raises(DataError, match=r"'1.2M' in b"):
        read("year,a,b\n1990,1.5,1.2M\n1991,2.5,3.4K\n")


@pytest.mark.parametrize(
    "mark", ["", ".", "..", ":", ": c", "NA", "n.a.", "NaN", "#N/A", "#DIV/0!", "-", "ND"]
)
def test_missing_marks(mark):
    assert column(mark, "1.5", "2.5", mark)[0] == [1.5, 2.5]
    with pytest.raises(DataError, match="x is missing at 1991"):
        column("1.5", mark, "2.5")


@pytest.mark.parametrize("mark", ["x", "see note 1", "-999", "-99.99"])
def test_the_users_own_missing_marks(mark):
    cells = (mark, "1.5", "2.5", "2.0", "3.5")
    with pytest.raises(DataError, match=f'missing=\\["{mark}"\\]'):
        column(*cells)
    assert column(*cells, missing=mark)[0] == [1.5, 2.5, 2.0, 3.5]


def test_a_code_that_is_a_true_value():
    assert column("-80", "-99", "-60", "-95", "-70")[0][1] == -99
    values, said = column("1", "-999", "3", "2", missing="none")
    assert values[1] == -999
    assert "kept as a number" in said


@pytest.mark.parametrize("cells", [("271,035", "277,880"), ("987", "1.002", "995")])
def test_a_doubtful_mark_is_asked_for(cells):
    with pytest.raises(DataError, match="decimal mark or a thousands mark"):
        column(*cells)
    assert column(*cells, decimal=",")[0] != column(*cells, decimal=".")[0]


@pytest.mark.parametrize("separator", [";", "\t"])
def test_points_that_may_mark_thousands_are_said(separator):
    values, said = column("2.710", "2.779", separator=separator)
    assert values == [2.71, 2.779]
    assert 'decimal=","' in said


def test_other_series_settle_the_mark():
    assert read("year;a;b\n1990;1.234;0,5\n1991;1.250;0,7\n")[0]["a"].tolist() == [1234, 1250]


def test_quoted_commas_are_thousands_and_that_is_said():
    values, said = column("1,234", "987", separator=",")
    assert values == [1234, 987]
    assert "thousands" in said


@pytest.mark.parametrize(
    ("cells", "cause"), [(("1.5", "2,5"), "both decimal marks"), (("5%", "0.05"), "% sign")]
)
def test_mixed_spellings_are_refused(cells, cause):
    with pytest.raises(DataError, match=cause):
        column(*cells)


def test_every_number_is_read_to_the_last_digit():
    random = np.random.default_rng(1)
    draws = (random.normal(size=4000) * 10.0 ** random.integers(-12, 17, size=4000)).tolist()
    cells = [spec.format(x) for x in draws for spec in ("{!r}", "{:.16g}", "{:.19g}", "{:.25f}")]
    # Exact ties between two floats, and their neighbours, are where rounding twice goes wrong.
    for whole in random.integers(2**52, 2**53, size=300).tolist():
        cells += [f"{whole}.5", f"{whole}.501", f"{whole}.499", f"{2 * whole + 1}"]
    found = read("x\n" + "\n".join(cells))[0]["x"].tolist()
    assert found == [float(cell) for cell in cells]
