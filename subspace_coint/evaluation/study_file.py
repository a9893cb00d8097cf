"""A study written in TOML. The file is data: nothing in it is imported or evaluated."""

import inspect
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from subspace_coint.api.state_space import StateSpace
from subspace_coint.api.storage import load
from subspace_coint.data.options import choice
from subspace_coint.errors import CointError, DataError, OptionError
from subspace_coint.evaluation import systems
from subspace_coint.evaluation.design import Design

VERSION = 1

_LARGEST_FILE = 10**7
_SETTINGS = (
    *("designs", "methods", "sizes", "replications", "horizons", "seed"),
    *("rank", "deterministic", "baseline", "origins"),
)
_FAMILIES = {name.replace("_", "-"): getattr(systems, name) for name in systems.__all__}
# A model's form is known by a key that no other form has.
_FORMS: dict[str, Callable[..., StateSpace]] = {
    "A": StateSpace,
    "alpha": StateSpace.from_vecm,
    "ar": StateSpace.from_varma,
    "ma": StateSpace.from_varma,
}


def read_study(path: Path) -> dict[str, Any]:
    """The arguments of `compare`."""
    if path.stat().st_size > _LARGEST_FILE:
        raise DataError(f"{path} is too large to be a study. Give a TOML file, or izquierdo.")
    try:
        study = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError) as error:
        raise DataError(f"{path} is not valid TOML: {error}.") from None
    if (version := study.pop("version", VERSION)) != VERSION:
        raise DataError(f"{path} is in version {version!r} of the format, and we read {VERSION}.")
    _check_keys(str(path), study, _SETTINGS, ("designs", "methods"))
    tables = study["designs"]
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise OptionError(f"{path} must give each design in a table, headed [designs.NAME].")
    study["designs"] = {}
    for name, table in tables.items():
        try:
            study["designs"] |= _designs(name, table, path.parent)
        except CointError as error:
            raise type(error)(f"In [designs.{name}]: {error}") from None
    methods = study["methods"]
    listed = methods.values() if isinstance(methods, dict) else methods
    for settings in (study, *(listed if isinstance(methods, dict | list) else ())):
        # TOML has no word for None.
        if isinstance(settings, dict) and settings.get("rank") == "own":
            settings["rank"] = None
    return study


def _designs(name: str, table: dict[str, Any], folder: Path) -> dict[str, Design]:
    if "family" in table:
        family = _call(_FAMILIES[choice("family", table.pop("family"), _FAMILIES)], table)
        return {f"{name}: {member}": design for member, design in family.items()}
    law = {key: table.pop(key) for key in ("noise", "mean") if key in table}
    if "fit" in table:
        _check_keys("A saved fit", table, ("fit", "noise", "mean"), ())
        return {name: Design(load(folder / str(table["fit"])), **law)}
    form = next((_FORMS[key] for key in _FORMS if key in table), None)
    if form is None:
        raise OptionError(
            "Give A, K, C and Omega; or alpha, beta and Omega; or ar, ma and Omega; or a saved "
            "fit; or a family."
        )
    return {name: Design(_call(form, table, ("noise", "mean")), **law)}


def _call(function: Callable[..., Any], table: dict[str, Any], also: tuple[str, ...] = ()) -> Any:
    parameters = inspect.signature(function).parameters
    needed = tuple(name for name, each in parameters.items() if each.default is each.empty)
    _check_keys("This design", table, (*parameters, *also), needed)
    return function(**table)


def _check_keys(
    owner: str, table: Mapping[str, Any], allowed: tuple[str, ...], needed: tuple[str, ...]
) -> None:
    if unknown := [key for key in table if key not in allowed]:
        listed = ", ".join(allowed) or "no more"
        raise OptionError(f"{owner} has the unknown key {unknown[0]}. It takes {listed}.")
    if absent := [key for key in needed if key not in table]:
        raise OptionError(f"{owner} lacks {' and '.join(absent)}.")
