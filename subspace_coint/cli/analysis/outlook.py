"""Forecasts and impulse responses."""

from collections.abc import Iterator

import pandas as pd

from subspace_coint.api.fit import Fit
from subspace_coint.api.forecasts import MAX_STEPS, Forecast
from subspace_coint.cli.analysis.findings import RESTRICTED, Findings
from subspace_coint.cli.analysis.job import (
    MOST_DRAWN,
    Attempt,
    Job,
    Section,
    attempt,
    drawn,
    drawn_note,
)
from subspace_coint.cli.sample_flags import future_dummies
from subspace_coint.data.options import whole
from subspace_coint.report.blocks import Block, Detail, Heading, Note, Paragraph, Picture, Table
from subspace_coint.report.cells import format_for, label, number
from subspace_coint.report.figures.forecast import forecast_figure

_PARTS = ("mean", "stderr", "lower", "upper")


def forecast_of(job: Job, found: Findings, fit: Fit | None = None) -> Attempt[Forecast]:
    """By default, of the average over ranks where there is one, and otherwise of the lead."""
    steps = whole("--steps", job.flags.steps or max(8, job.per_year or 0), 1, MAX_STEPS)
    fit = fit or found.all_ranks or found.lead
    future = future_dummies(job.dummies, steps)
    return attempt(fit.forecast, steps, level=job.flags.level, exog=future)


def forecasts(job: Job, found: Findings) -> Section:
    heading = Heading("Forecasts")
    if not job.can_forecast:
        why = "None: they need the regressors' future values, which fit.forecast takes in Python."
        return Section([heading, Paragraph(why)], {"forecast": None})
    tried = forecast_of(job, found)
    if (ahead := tried.value) is None:
        return Section([heading, Note(str(tried.error))], {"forecast": None})

    ranks = f"at rank {found.rank}" if found.all_ranks is None else "averaged over the ranks"
    title = f"By {found.lead_name}, {ranks}, with {100 * ahead.level:g}% bands"
    parts = {part: getattr(ahead, part) for part in _PARTS}
    tidy = pd.concat({name: pd.DataFrame({p: parts[p][name] for p in parts}) for name in job.y})
    blocks: list[Block] = [
        heading,
        Table(_with_margins(ahead), title, "The bands leave out estimation error.", name="outlook"),
        *map(Note, tried.notes),
        Table(tidy.rename_axis(["series", "date"]), name="forecast", shown=False),
        Picture(
            "forecast",
            f"{title}.{drawn_note(job)}",
            lambda: forecast_figure(
                drawn(job, job.y),
                drawn(job, ahead.mean),
                drawn(job, ahead.lower),
                drawn(job, ahead.upper),
                ahead.level,
                stderr=drawn(job, ahead.stderr),
            ),
        ),
    ]
    data = {"method": found.lead_name, "all_ranks": found.all_ranks is not None}
    data |= {"level": ahead.level, **parts}
    if job.in_full:
        each = {name: forecast_of(job, found, fit).value for name, fit in found.fits.items()}
        means = {name: forecast.mean for name, forecast in each.items() if forecast}
        last = pd.DataFrame({name: mean.iloc[-1] for name, mean in means.items()}).T
        title_last = (
            f"The forecast for {label(ahead.mean.index[-1])}, by method at rank {found.rank}"
        )
        blocks.append(Detail([Table(last, title_last, name="forecast_by_method")]))
        data["by_method"] = means
    return Section(blocks, {"forecast": data})


def responses(job: Job, found: Findings) -> Section:
    if not job.in_full:
        return Section([])
    heading, steps = Heading("Impulse responses"), max(20, 3 * (job.per_year or 0))
    tried = attempt(found.lead.impulse_response, steps)
    shares = attempt(found.lead.variance_decomposition, steps).value
    if (response := tried.value) is None or shares is None:
        problem = Note(str(tried.error or "The model is explosive, and its variances overflow."))
        return Section([Detail([heading, problem])], {"responses": None})
    blocks: list[Block] = [
        heading,
        Paragraph(
            f"By {found.lead_name}, at rank {found.rank}. Shocks are of one standard deviation, "
            "and orthogonal by the Cholesky factor: each series moves those after it at once, but "
            "not those before it. --columns sets that order."
        ),
    ]
    if job.series <= MOST_DRAWN:
        caption = "The response of each series (row)."
        blocks.append(Picture("impulse_response", caption, response.plot))
    else:
        blocks.append(Paragraph("They are too many to draw: see tables/impulse_response.csv."))
    if 1 < job.series <= MOST_DRAWN:
        caption = "Shares in the forecast error variance."
        blocks.append(Picture("variance_decomposition", caption, shares.plot))
    names = job.y.columns
    at_last = pd.DataFrame(shares.values[-1], names, names).rename_axis("series")
    title = f"Each shock's share in the forecast error variance, {steps} periods ahead"
    blocks.append(Table(at_last, title, formats=".3f", name="variance_shares"))
    for name, result in ("impulse_response", response), ("variance_decomposition", shares):
        frame = result.to_frame()
        tidy = pd.concat({series: frame[series] for series in names}, names=["series"])
        blocks.append(Table(tidy.add_prefix("shock to "), name=name, shown=False))
    data = {"impulse_response": response.values, "variance_decomposition": shares.values}
    return Section([Detail([*blocks, *_bootstrapped(job, found, steps)])], {"responses": data})


def _bootstrapped(job: Job, found: Findings, steps: int) -> Iterator[Block]:
    """Bands for Johansen's fit, which is quick enough to be made again for every draw."""
    name = RESTRICTED if found.restriction else "johansen"
    if not (job.flags.bootstrap and job.flags.out and job.can_forecast and name in found.fits):
        return
    options = job.given("level", "wild", "seed") | {"exog": future_dummies(job.dummies, steps)}
    tried = attempt(found.fits[name].bootstrap, draws=job.flags.bootstrap, steps=steps, **options)
    yield from map(Note, tried.notes)
    if tried.value is None:
        yield Note(f"The responses have no bands. {tried.error}")
        return
    bands = tried.value.impulse_response
    if job.series <= MOST_DRAWN:
        caption = f"The responses by {name}, with pointwise bootstrap bands."
        yield Picture("impulse_response_bands", caption, bands.plot)
    levels = [range(steps + 1), job.y.columns, job.y.columns]
    tidy = pd.DataFrame(
        {part: getattr(bands, part).ravel() for part in ("values", "lower", "upper")},
        pd.MultiIndex.from_product(levels, names=["h", "series", "shock"]),
    )
    yield Table(tidy, name="impulse_response_bands", shown=False)


def _with_margins(ahead: Forecast) -> pd.DataFrame:
    """Cells such as "951.20 ± 1.42", with the digits that the margin warrants."""
    cells = {}
    for name, mean in ahead.mean.items():
        margin = ahead.upper[name] - mean
        spec = format_for(margin, 2)
        if spec.endswith("e"):
            spec = ".4e"
        margins = [number(value, spec) for value in margin]
        width = max(map(len, margins))
        pairs = zip(mean, margins, strict=True)
        cells[name] = [f"{number(value, spec)} ± {text:>{width}}" for value, text in pairs]
    return pd.DataFrame(cells, ahead.mean.index)
