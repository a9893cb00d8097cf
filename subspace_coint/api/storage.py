"""Fits as versioned JSON. docs/saved-fits.md describes the format.

The names in `_KINDS`, and the fields of those classes, are the format. To change one, raise
VERSION and convert older files in `load`; the files in tests/api/saved must keep opening.
"""

import hashlib
import json
import math
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from subspace_coint.api.fit import Fit
from subspace_coint.api.methods import resolve
from subspace_coint.data.stored_dates import index_from_json, index_to_json
from subspace_coint.data.whole_file import write_whole
from subspace_coint.errors import DataError

FORMAT = "subspace-coint fit"
VERSION = 1

# Loading builds these classes and no others.
_KINDS = {
    "Fit": "api.fit:Fit",
    "JohansenFit": "api.johansen_fit:JohansenFit",
    "QmlFit": "api.qml:QmlFit",
    "PooledFit": "api.pooled:PooledFit",
    "Table": "data.table:Table",
    "Sample": "data.sample:Sample",
    "Terms": "data.terms:Terms",
    "System": "model.system:System",
    "Estimate": "model.estimate:Estimate",
    "Criterion": "model.estimate:Criterion",
    "Vecm": "vecm.coefficients:Vecm",
    "Restrictions": "vecm.restrictions.estimator:Restrictions",
    "Hypothesis": "vecm.restrictions.hypothesis:Hypothesis",
    "Family": "vecm.restrictions.family:Family",
    "Pool": "likelihood.pool:Pool",
    "PoolModel": "likelihood.pool:Model",
}
_TYPES = {"f": "float", "i": "int", "b": "bool"}
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()


def save(fit: Fit, path: str | os.PathLike[str]) -> None:
    """The file is written whole or not at all."""
    target, body = _path(path), _encoded(fit)
    document = {"format": FORMAT, "version": VERSION, "sha256": _digest(body), "fit": body}
    try:
        if target.exists() and not _replaceable(target):
            raise DataError(
                f"{target} exists and is not a saved fit, so it is left alone. Choose another name."
            )
        write_whole(target.resolve(), json.dumps(document, allow_nan=False).encode(), durable=True)
    except OSError as error:
        raise DataError(f"Cannot write {path}: {error.strerror}. Check its folder.") from None


def load(path: str | os.PathLike[str]) -> Fit:
    """A fit that `Fit.save` wrote, with its data. It gives the very same results."""
    damaged = f"{path} is damaged, or was edited. Restore it from a copy, or save the fit again."
    if _path(path).is_dir():
        raise DataError(
            f"{path} is a folder, and a saved fit is a file. For a study, use load_study."
        )
    try:
        document = json.loads(_path(path).read_bytes())
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}. Check the name.") from None
    except (ValueError, RecursionError):
        raise DataError(f"It is not valid JSON: {damaged}") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{path} is not a saved fit. Load a file that Fit.save wrote.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise DataError(
            f"{path} has format version {version}, and this release reads up to {VERSION}. "
            "Upgrade subspace-coint."
        )
    try:
        intact = version == VERSION and document["sha256"] == _digest(document["fit"])
        fit = _decoded(document["fit"]) if intact else None
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError):
        fit = None
    if not isinstance(fit, Fit):
        raise DataError(damaged)
    return fit


def _path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"A file name is needed, but a {type(path).__name__} was given.")
    return Path(path).expanduser()


def _replaceable(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_OPENING)) in (b"", _OPENING)


def _digest(body: Any) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def _encoded(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"kind": "number", "text": str(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray):
        cells = value.ravel().tolist()
        if not np.isfinite(value).all():
            cells = [cell if math.isfinite(cell) else str(cell) for cell in cells]
        return {"kind": _TYPES[value.dtype.kind], "shape": list(value.shape), "values": cells}
    if isinstance(value, pd.Index):
        return {"kind": "index", "index": index_to_json(value)}
    if isinstance(value, tuple | list):
        return {"kind": "list" if isinstance(value, list) else "tuple"} | {
            "items": [_encoded(item) for item in value]
        }
    if isinstance(value, dict):
        return {"kind": "dict", "items": [[key, _encoded(item)] for key, item in value.items()]}
    if not hasattr(value, "__dataclass_fields__"):
        return str(value)  # a series' name of some unusual type
    home = f"{type(value).__module__.removeprefix('subspace_coint.')}:{type(value).__name__}"
    kind = {path: name for name, path in _KINDS.items()}[home]
    stored = {each.name.lstrip("_"): _encoded(getattr(value, each.name)) for each in fields(value)}
    return {"kind": kind, "fields": stored}


def _decoded(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    kind = stored["kind"]
    if kind in _TYPES.values():
        return np.array(stored["values"], kind).reshape(stored["shape"])
    if kind == "number":
        return float(stored["text"])
    if kind == "index":
        return index_from_json(stored["index"])
    if kind in ("tuple", "list"):
        return (list if kind == "list" else tuple)(map(_decoded, stored["items"]))
    if kind == "dict":
        return {key: _decoded(item) for key, item in stored["items"]}
    cls = resolve(_KINDS[kind])
    names = {each.name.lstrip("_"): each.name for each in fields(cls)}
    return cls(**{names[name]: _decoded(item) for name, item in stored["fields"].items()})
