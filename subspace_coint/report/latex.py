"""A table as LaTeX, for \\input in a paper that loads booktabs."""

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
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    # A row that begins with one of these would be read as an option of the line break before it.
    | {"[": "{[}", "]": "{]}", "*": "{*}"}
    | {character: f"${command}$" for character, command in _MATHS.items()}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
)


def escape(text: str) -> str:
    return label(text).translate(_ESCAPES)


def render_latex(table: Table) -> str:
    """The tabular alone, so that the float and its caption are the author's to write."""
    cells = grid(table)

    def rows(lines: list[list[str]]) -> list[str]:
        return [" & ".join(map(_cell, line)) + r" \\" for line in lines]

    lines = [
        *(f"% {label(text)}" for text in (table.title, table.note) if text),
        r"% Needs \usepackage{booktabs}.",
        r"\begin{tabular}{" + "".join("l" if left else "r" for left in cells.left) + "}",
        r"\toprule",
        *rows(cells.head),
        r"\midrule",
        *rows(cells.body),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _cell(text: str) -> str:
    if text.startswith("-") and text[1:2].isdigit():
        return "$-$" + escape(text[1:])
    # The rules of booktabs take an option in round brackets.
    return "{}" + escape(text) if text.startswith("(") else escape(text)
