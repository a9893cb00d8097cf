"""A study's tables, laid out for reading."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from subspace_coint.report.blocks import Block, Detail, Heading, Note, Paragraph, Picture, Table
from subspace_coint.report.figures.study import measures_figure

_HEADS = {
    "log_angle": "log angle",
    "relative_mspe": "h = {}",
    "rank_found": "rank found",
    "order_found": "order found",
    "order": "mean order",
    "coverage": "covered, h = {}",
}
_MAIN = ("log_angle", "relative_mspe")


def wide(average: pd.DataFrame, values: pd.Series, measures: tuple[str, ...]) -> pd.DataFrame:
    """A row for each size and method, and a column for each measure and horizon."""
    rows = average[average["measure"].isin(measures)]
    heads = [_HEADS[name].format(h) for name, h in zip(rows.measure, rows.horizon, strict=True)]
    rank = rows["measure"].map(measures.index).tolist()
    columns = dict.fromkeys(
        head for *_, head in sorted(zip(rank, rows.horizon, heads, strict=True))
    )
    index = pd.MultiIndex.from_frame(average[["size", "method"]].drop_duplicates())
    cells = pd.Series(values[rows.index].to_numpy(), [rows["size"], rows["method"], heads])
    return cells.unstack().reindex(index=index, columns=list(columns)).rename_axis(["T", "method"])


def with_errors(average: pd.DataFrame, column: str) -> pd.DataFrame:
    """The angle and the relative MSPEs, or their differences, as "value (standard error)"."""
    errors = average["stderr" if column == "mean" else "difference_stderr"]
    cells = [_with_error(*pair) for pair in zip(average[column], errors, strict=True)]
    return wide(average, pd.Series(cells, average.index, object), _MAIN)


def measures(average: pd.DataFrame, baseline: str, stem: str) -> Iterator[Block]:
    """The tables and the figure of one average over designs. `stem` begins their file names."""
    if not average["measure"].isin(_MAIN).any():
        yield Paragraph("No fit gave an angle or a forecast to score.")
        return
    note = "Lower is better. Monte Carlo standard errors are in brackets."
    if {"rank_found", "log_angle"} <= set(average["measure"]):
        note += " A method that chooses its rank has an angle only where it chose the true one."
    yield Table(
        with_errors(average, "mean"),
        "Mean log angle, and MSPE relative to the true model's",
        note,
        name=f"{stem}_means",
    )
    others = average[average["method"] != baseline]
    if others["measure"].isin(_MAIN).any():
        title = f"Differences from {baseline}, on the same draws"
        yield Table(with_errors(others, "difference"), title, name=f"{stem}_differences")
    medians = wide(average, average["median"], _MAIN)
    caption = "Means with two standard errors either side (filled), and medians (open)."
    yield Detail(
        [
            Picture(stem, caption, partial(measures_figure, average)),
            Table(medians, "Medians", formats=".3f", name=f"{stem}_medians"),
        ]
    )
    found = ("rank_found", "order_found", "order", "coverage")
    if average["measure"].isin(found).any():
        yield Table(
            wide(average, average["mean"], found),
            "Shares of true ranks and orders found, and of outcomes inside the 95% bands",
            formats=".2f",
            name=f"{stem}_shares",
        )


def upkeep(failures: pd.DataFrame, timing: pd.DataFrame) -> Iterator[Block]:
    yield Heading("Failures and time")
    yield from failure_blocks(failures)
    by_size = timing.pivot(index="method", columns="size", values="seconds")
    by_size = by_size.loc[timing["method"].unique()].rename(columns="T = {}".format)
    yield Table(1000 * by_size, "Milliseconds a fit", formats=".2f", name="timing")


def failure_blocks(failures: pd.DataFrame) -> Iterator[Block]:
    if failures.empty:
        yield Paragraph("No fit failed.")
        return
    for method, rows in failures.groupby("method", sort=False):
        reasons = rows["reason"].value_counts()
        listed = " ".join(f"{count} × {reason}" for reason, count in reasons[:3].items())
        more = f" And {len(reasons) - 3} other reasons." if len(reasons) > 3 else ""
        yield Note(f"Failed fits of {method}, which its means omit: {len(rows):,}. {listed}{more}")


def _with_error(value: float, stderr: float) -> str:
    if pd.isna(value):
        return ""
    spec = ".3f" if abs(value) < 100 else ".3g"
    error = "<.001" if 0 < stderr < 0.0005 else f"{stderr:{spec}}"
    return f"{value:{spec}}" + ("" if pd.isna(stderr) else f" ({error})")
