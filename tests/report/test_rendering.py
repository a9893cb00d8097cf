import csv
import io
import json
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from subspace_coint.api.result import Result
from subspace_coint.errors import CointWarning
from subspace_coint.report.blocks import Detail, Facts, Heading, Lines, Note, Paragraph, Table
from subspace_coint.report.cells import grid
from subspace_coint.report.csv import render_csv
from subspace_coint.report.equations import relation_text
from subspace_coint.report.json import render_json
from subspace_coint.report.latex import render_latex
from subspace_coint.report.page import render_page
from subspace_coint.report.text import WIDTH, render_text


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, [name for name, _ in attrs]))

    def handle_data(self, data):
        self.texts.append(data)


def page_naming(name):
    frame = pd.DataFrame({name: [name]}, pd.Index([name], name=name))
    blocks = [Heading(name), Paragraph(name), Note(name), Facts({name: name}), Lines([name])]
    return Page(render_page(name, [*blocks, Table(frame, name, name)], {}))


def shown(values, **options):
    return [row[0] for row in grid(Table(pd.DataFrame({"x": values}), index=False, **options)).body]


@given(st.lists(st.sampled_from(["<b>", "</td>", "&lt;", '"', "'", "$", "<!--"]), min_size=1))
def test_a_name_stays_text_in_html(parts):
    name = "".join(parts)
    odd, ordinary = page_naming(name), page_naming("gdp")
    assert odd.tags == ordinary.tags
    assert odd.texts.count(name) == ordinary.texts.count("gdp") == 15


def test_a_name_stays_text_in_latex():
    frame = pd.DataFrame({r"a_b & 5% $\x{}": [-1.5, 2.0]}, ["[i]", "(β<~^#)"])
    text = render_latex(Table(frame, "two\nlines"))
    assert r" & a\_b \& 5\% \$\textbackslash{}x\{\} \\" in text
    assert r"{[}i{]} & $-$1.500 \\" in text
    assert r"{}($\beta$$<$\textasciitilde{}\textasciicircum{}\#) & 2.000 \\" in text
    assert text.startswith("% two lines\n")


def latex_naming(name):
    return render_latex(Table(pd.DataFrame({name: [1]}, [name])))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("CO₂ ν", r"CO$_2$ $\nu$"),
        ("∆y⁴", r"$\Delta$y$^4$"),
        ("gu\u0308ter €", "güter €"),
        ('"a"', "{''}a{''}"),
    ],
)
def test_latex_spells_the_signs_that_pdflatex_lacks(name, expected):
    text = latex_naming(name)
    assert f"\n{expected} & 1" in text
    assert text.count("% Needs") == 1


def test_latex_says_what_other_letters_need():
    assert r"% Needs \usepackage[T1]{fontenc}." in latex_naming("pieniądz")
    with pytest.warns(CointWarning, match="letters that pdflatex lacks"):
        assert "% Needs lualatex or xelatex" in latex_naming("ВВП")


def test_a_long_name_is_broken_in_latex():
    text = latex_naming("Household spending [real], 5% of all_items")
    head = r"{@{}r@{}}Household spending \\ {[}real{]}, 5\% of \\ all\_items\end{tabular} \\"
    assert r" & \begin{tabular}[b]" + head in text
    assert r"{@{}l@{}}Household spending {[}real{]}, 5\% of \\ all\_items\end{tabular} & 1" in text


def test_stars_leave_the_points_in_line():
    table = Table(pd.DataFrame({"ratio": ["0.816** ", "1.000   "]}), index=False)
    assert r"0.816\makebox[1.3em][l]{$^{**}$} \\" in render_latex(table)
    assert r"1.000\makebox[1.3em][l]{$^{}$} \\" in render_latex(table)
    page = render_page("", [table], {})
    assert '0.816<span class="stars">**</span>' in page
    assert '1.000<span class="stars"></span>' in page


def test_a_heading_spans_its_columns():
    columns = pd.MultiIndex.from_tuples([("trace", "q"), ("trace", "p"), ("", "a--b")])
    table = Table(pd.DataFrame([[1, 2, 3]], columns=columns))
    expected = r" & \multicolumn{2}{c}{trace} &  \\ \cmidrule(lr){2-3}" "\n & q & p & a-{}-b"
    assert expected in render_latex(table)
    assert '<th colspan="2" class="group">trace</th><th></th></tr>' in render_page("", [table], {})


def test_a_flag_is_set_as_code():
    page = render_page("", [Note("Try --max-lags 2 for a--b.")], {})
    assert "Try <code>--max-lags</code> 2 for a--b." in page


def test_csv_keeps_every_digit_and_runs_no_formula():
    frame = pd.DataFrame({"=1+2": [-1 / 3, np.nan], 'a,"b"': ["@x", "-0.5"]}, ["+gdp", "-"])
    assert list(csv.reader(io.StringIO(render_csv(Table(frame, formats=".1f"))))) == [
        ["", "'=1+2", 'a,"b"'],
        ["'+gdp", repr(-1 / 3), "'@x"],
        ["'-", "", "-0.5"],
    ]


@given(st.integers(-12, 12), st.floats(1, 9.99))
def test_a_number_keeps_its_leading_digits_at_any_scale(power, mantissa):
    value = mantissa * 10.0**power
    assert float(shown([value])[0]) == pytest.approx(value, rel=6e-4, abs=0)


def test_cells():
    assert shown([1.0, -1e-17, -1e-17, np.nan]) == ["1.0000", "0.0000", "0.0000", ""]
    assert shown([0.0004, 0.0411], formats="p") == ["<0.001", "0.041"]
    assert shown([True, False]) == ["yes", "no"]
    assert shown(pd.to_datetime(["2020-03-02"])) == ["2020-03-02"]


def test_a_wide_table_continues_below_and_loses_nothing():
    frame = pd.DataFrame([np.arange(100, 140)], ["row"], [f"series{j}" for j in range(40)])
    lines = render_text([Table(frame)]).splitlines()
    assert max(map(len, lines)) <= WIDTH + 2
    numbers = [int(word) for line in lines if "row" in line for word in line.split()[1:]]
    assert numbers == list(range(100, 140))


def test_json_is_strict():
    dates = pd.period_range("2000Q1", periods=2, freq="Q")
    frame = pd.DataFrame({"a": [np.nan, 1.5], "n": [1, 2]}, dates)
    text = render_json({"frame": frame, "array": np.array([np.inf]), "flag": np.True_})
    assert json.loads(text, parse_constant=pytest.fail) == {
        "frame": {
            "index": ["2000Q1", "2000Q2"],
            "columns": ["a", "n"],
            "data": [[None, 1], [1.5, 2]],
        },
        "array": [None],
        "flag": True,
    }


@pytest.mark.parametrize(
    ("vector", "expected"),
    [
        ([1, -0.75, -412.34], "y = 0.7500 x + 412.3 + I(0)"),
        ([-2, 1, 0], "x = 2.000 y + I(0)"),
        ([2, 2, 1e-9], "y = -x - 5.000e-10 + I(0)"),
        ([0, 1, 0], "x = I(0)"),
    ],
)
def test_a_relation_is_solved_for_its_normalised_series(vector, expected):
    assert relation_text(["y", "x", "const"], vector) == expected


def test_a_series_may_be_called_const():
    assert relation_text(["y", "const"], [1, -2], series=2) == "y = 2.000 const + I(0)"


def test_a_result_shows_itself_and_keeps_details_for_the_page():
    class Example(Result):
        def _blocks(self):
            yield from (Paragraph("a < b"), Detail([Paragraph("more")]))

    result = Example()
    assert repr(result) == result.summary() == repr(result.summary()) == "a < b"
    assert "<p>a &lt; b</p>\n<p>more</p>" in result._repr_html_()
    assert result.summary()._repr_html_() == result._repr_html_()
