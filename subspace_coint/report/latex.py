"""A table as LaTeX, for \\input in a paper that loads booktabs."""

import re

from subspace_coint.report.blocks import Table
from subspace_coint.report.cells import grid, label

_GREEK = dict(
    zip(
        "αβγδεθλμπρστφχωΓΔΘΛΞΠΣΦΩ",
        "alpha beta gamma delta varepsilon theta lambda mu pi rho sigma tau varphi chi omega "  # noqa: SIM905
        "Gamma Delta Theta Lambda Xi Pi Sigma Phi Omega".split(),
        strict=True,
    )
)
_MATHS = {"<": "<", ">": ">", "|": "|", "−": "-", "≤": r"\le", "≥": r"\ge", "≈": r"\approx"}
_MATHS |= {"±": r"\pm", "²": "^2"}
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    # A row that begins with one of these would be read as an option of the line break before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}"}
    | {character: f"${command}$" for character, command in _MATHS.items()}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
)


def escape(text: str) -> str:
    return re.sub("-(?=-)", "-{}", label(text).translate(_ESCAPES))  # two would join as a dash


def render_latex(table: Table) -> str:
    """The tabular alone, so that the float and its caption are the author's to write."""
    cells = grid(table)
    lines = [
        *(f"% {label(text)}" for text in (table.title, table.note) if text),
        r"% Needs \usepackage{booktabs}.",
        r"\begin{tabular}{" + "".join("l" if left else "r" for left in cells.left) + "}",
        r"\toprule",
        *map(_heading_row, cells.head, cells.spans),
        r"\midrule",
        *(" & ".join(map(_cell, line)) + r" \\" for line in cells.body),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _heading_row(line: list[str], spans: list[int]) -> str:
    """A heading over several columns is centred, with a rule below it."""
    cells, rules = [], ""
    for column, (text, span) in enumerate(zip(line, spans, strict=True), 1):
        if span > 1:
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(text)}}}")
            rules += rf" \cmidrule(lr){{{column}-{column + span - 1}}}" * bool(text)
        elif span:
            cells.append(_cell(text))
    return " & ".join(cells) + r" \\" + rules


def _cell(text: str) -> str:
    if text.startswith("-") and text[1:2].isdigit():
        return "$-$" + escape(text[1:])
    # The rules of booktabs take an option in round brackets.
    return "{}" + escape(text) if text.startswith("(") else escape(text)
