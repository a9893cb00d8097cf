"""The labels of a table's rows, as plain data for JSON."""

import json
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.errors import DataError, warn


def index_to_json(index: pd.Index) -> dict[str, Any]:
    """Plain data from which `index_from_json` rebuilds the index."""
    stored: dict[str, Any] = {"name": None if index.name is None else str(index.name)}
    if isinstance(index, pd.RangeIndex):
        return stored | {"kind": "range", "values": [index.start, index.stop, index.step]}
    if isinstance(index, pd.PeriodIndex):
        return stored | {"kind": "periods", "freq": index.freqstr, "values": index.asi8.tolist()}
    if isinstance(index, pd.DatetimeIndex):
        index, zone = _in_named_zone(index)
        stored |= {"kind": "stamps", "unit": index.unit, "zone": zone, "freq": _named_step(index)}
        return stored | {"values": index.asi8.tolist()}
    plain = pd.api.types.is_numeric_dtype(index.dtype) and not index.hasnans
    return stored | {"kind": "labels", "values": [x if plain else str(x) for x in index.tolist()]}


def index_from_json(stored: Any) -> pd.Index:
    """The inverse of `index_to_json`."""
    try:
        kind, values, name = stored["kind"], stored["values"], stored["name"]
        if kind == "range":
            start, stop, step = values
            return pd.RangeIndex(start, stop, step, name=name)
        if kind == "periods":
            ordinals = np.array(values, np.int64)
            return pd.PeriodIndex.from_ordinals(ordinals, freq=stored["freq"], name=name)
        if kind == "stamps":
            stamps = pd.DatetimeIndex(np.array(values, np.int64).view(f"M8[{stored['unit']}]"))
            if stored["zone"] is not None:
                stamps = stamps.tz_localize("UTC").tz_convert(stored["zone"])
            return pd.DatetimeIndex(stamps, freq=stored["freq"], name=name)
        if kind == "labels":
            return pd.Index(values, name=name)
    except (KeyError, TypeError, ValueError, OverflowError, AttributeError):
        pass
    shown = json.dumps(stored, default=str)[:60]
    raise DataError(f"The stored dates are damaged: {shown}. Save the fit again.")


def _in_named_zone(index: pd.DatetimeIndex) -> tuple[pd.DatetimeIndex, str | None]:
    """A zone is stored by its name, and those of dateutil have none."""
    if index.tz is None:
        return index, None
    for zone in (str(index.tz), "UTC"):
        with suppress(KeyError, ValueError, OSError):
            if index.tz_convert(zone).tz_localize(None).equals(index.tz_localize(None)):
                return index, zone
    warn("The time zone has no name to store, so the dates are saved in local time without it.")
    return index.tz_localize(None), None


def _named_step(index: pd.DatetimeIndex) -> str | None:
    """Without one, the loaded dates are continued by their own spacing."""
    with suppress(TypeError, ValueError):
        if pd.tseries.frequencies.to_offset(index.freqstr) == index.freq:
            return index.freqstr
    return None
