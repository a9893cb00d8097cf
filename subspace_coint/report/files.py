"""The files of a written report: one page, and its tables and figures for use elsewhere."""

from __future__ import annotations

import base64
import io
import warnings
from collections.abc import Container, Sequence
from typing import TYPE_CHECKING

from subspace_coint.errors import warn
from subspace_coint.report.blocks import Block, Picture, Table, flattened
from subspace_coint.report.csv import render_csv
from subspace_coint.report.latex import render_latex
from subspace_coint.report.page import render_page

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAGE = "report.html"
_LONGEST_TYPESET = 200  # rows; a longer table is data, and gets no LaTeX
_NO_GLYPH = (
    "The figures' font lacks some letters of the names, which show as boxes. Rename the series, "
    "or set font.family in a matplotlibrc file."
)


def report_files(title: str, blocks: Sequence[Block]) -> dict[str, bytes]:
    """The content of each file, by its path within the report's folder."""
    files: dict[str, bytes] = {}
    images: dict[str, str] = {}
    for block in flattened(blocks):
        if isinstance(block, Table) and block.name:
            stem = _unused(f"tables/{block.name}", ".csv", files)
            files[f"{stem}.csv"] = render_csv(block).encode()
            if block.shown and len(block.frame) <= _LONGEST_TYPESET:
                files[f"{stem}.tex"] = render_latex(block).encode()
        elif isinstance(block, Picture):
            png, pdf = _printed(block.draw())
            files |= {f"figures/{block.name}.png": png, f"figures/{block.name}.pdf": pdf}
            images[block.name] = "data:image/png;base64," + base64.b64encode(png).decode()
    files[PAGE] = render_page(title, blocks, images).encode()
    return files


def _unused(stem: str, suffix: str, taken: Container[str]) -> str:
    name, count = stem, 1
    while name + suffix in taken:
        count += 1
        name = f"{stem}_{count}"
    return name


def _printed(figure: Figure) -> tuple[bytes, bytes]:
    import matplotlib

    png, pdf = io.BytesIO(), io.BytesIO()
    # Journals refuse matplotlib's default Type 3 fonts. With no date, a rerun gives the same file.
    with (
        warnings.catch_warnings(record=True) as caught,
        matplotlib.rc_context({"pdf.fonttype": 42}),
    ):
        figure.savefig(png, format="png", dpi=200)
        figure.set_layout_engine("none")  # it has been laid out, which is half the cost of drawing
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    for message in (str(each.message) for each in caught):
        warn(_NO_GLYPH if message.startswith("Glyph") else message)
    return png.getvalue(), pdf.getvalue()
