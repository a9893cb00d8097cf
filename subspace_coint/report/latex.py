"""A table as LaTeX, for \\input in a paper that loads booktabs."""

import re
import textwrap
import unicodedata

from subspace_coint.errors import warn
from subspace_coint.report.blocks import Table
from subspace_coint.report.cells import STARRED, grid, label

_GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρσςτυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho "  # noqa: SIM905
        "sigma varsigma tau upsilon varphi chi psi omega "
        "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
        strict=True,
    )
)
_MATHS = {"<": "<", ">": ">", "|": "|", "−": "-", "≤": r"\le", "≥": r"\ge", "≈": r"\approx"}
_MATHS |= {"±": r"\pm", "≠": r"\ne", "∞": r"\infty", "√": r"\surd", "∆": r"\Delta", "′": "'"}
_MATHS |= {
    raised: f"^{plain}" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)
}
_MATHS |= {low: f"_{plain}" for low, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₜ", "0123456789+-t", strict=True)}
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {'"': "{''}"}  # which babel would join to the next letter, as in "a for ä
    # A row that begins with one of these would be read as an option of the line break before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}"}
    | {character: f"${command}$" for character, command in _MATHS.items()}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
)
# What pdflatex sets only with the T1 encoding, and what it does not set with that either.
_NEEDS_T1 = re.compile("[«»‹›‚„ÐÞðþĄąĐđĘęĮįŊŋŲų]")
_UNKNOWN = re.compile("[^ -ſȘ-ț‐-―‘-‚“-„†-•…‰‹›€№™←→]|[ĦħĸĿŀŉŦŧſ]")
_LONGEST_UNBROKEN = 30  # letters in a cell; a tabular never breaks one, but runs off the page
_WIDTHS = {"b": 18, "t": 36}  # of the lines of a broken heading, and of a broken cell below it


def escape(text: str) -> str:
    composed = unicodedata.normalize("NFC", label(text))  # pdflatex has no combining accents
    return re.sub("-(?=-)", "-{}", composed.translate(_ESCAPES))  # two would join as a dash


def render_latex(table: Table) -> str:
    """The tabular alone, so that the float and its caption are the author's to write."""
    cells = grid(table)
    aligns = ["l" if left else "r" for left in cells.left]
    lines = [
        r"\begin{tabular}{" + "".join(aligns) + "}",
        r"\toprule",
        *(_heading_row(*level, aligns) for level in zip(cells.head, cells.spans, strict=True)),
        r"\midrule",
        *(" & ".join(map(_cell, line, aligns)) + r" \\" for line in cells.body),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    tabular = "\n".join(lines) + "\n"
    comments = [*map(label, filter(None, (table.title, table.note))), *_needs(tabular)]
    return "".join(f"% {comment}\n" for comment in comments) + tabular


def _needs(tabular: str) -> list[str]:
    needs = [r"Needs \usepackage{booktabs}."]
    if _NEEDS_T1.search(tabular):
        needs.append(r"Needs \usepackage[T1]{fontenc}.")
    if _UNKNOWN.search(tabular.replace("\n", "")):
        needs.append("Needs lualatex or xelatex, with a font that has all the letters below.")
        warn(
            "The LaTeX tables have letters that pdflatex lacks. Rename the series, or use lualatex "
            "or xelatex with a font that has them."
        )
    return needs


def _heading_row(line: list[str], spans: list[int], aligns: list[str]) -> str:
    """A heading over several columns is centred, with a rule below it."""
    cells, rules = [], ""
    for column, (text, span) in enumerate(zip(line, spans, strict=True), 1):
        if span > 1:
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(text)}}}")
            rules += rf" \cmidrule(lr){{{column}-{column + span - 1}}}" * bool(text)
        elif span:
            cells.append(_cell(text, aligns[column - 1], "b"))
    return " & ".join(cells) + r" \\" + rules


def _cell(text: str, align: str, position: str = "t") -> str:
    if len(text) > _LONGEST_UNBROKEN:
        lines = r" \\ ".join(map(_line, textwrap.wrap(text, _WIDTHS[position])))
        return rf"\begin{{tabular}}[{position}]{{@{{}}{align}@{{}}}}{lines}\end{{tabular}}"
    if starred := STARRED.fullmatch(text):  # the same room for any stars lines the points up
        stars = starred["stars"].strip()
        return _line(starred["number"]) + rf"\makebox[1.3em][l]{{$^{{{stars}}}$}}"
    return _line(text)


def _line(text: str) -> str:
    if text.startswith("-") and text[1:2].isdigit():
        return "$-$" + escape(text[1:])
    # The rules of booktabs take an option in round brackets.
    return "{}" + escape(text) if text.startswith("(") else escape(text)
