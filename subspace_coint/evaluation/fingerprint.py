"""A digest of a model or a user's function, by which a folder knows its own study."""

import argparse
import contextlib
import dataclasses
import datetime
import dis
import functools
import hashlib
import numbers
import pathlib
import types
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

_LOADS = ("LOAD_GLOBAL", "LOAD_DEREF")
_MUTATORS = ("add", "append", "clear", "extend", "insert", "pop", "setdefault", "update")
_SELF_DESCRIBING = (
    range,
    slice,
    numbers.Number,
    pathlib.PurePath,
    datetime.date,
    datetime.timedelta,
    pd.Period,
)


def fingerprint(value: object) -> str:
    """The same in every process, and different when code or settings differ.

    A function stands for its code, its defaults, and the values, functions and classes of its own
    module that it refers to. Another library's function stands for its name alone.
    """
    digest = hashlib.sha256()
    for part in _parts(value, getattr(value, "__module__", None), set()):
        digest.update(part.encode(errors="replace") + b"\0")
    return digest.hexdigest()[:16]


def _parts(value: object, module: str | None, seen: set[int]) -> Iterator[str]:
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        # Ten digits, so that a model computed by another BLAS is still the same model.
        yield f"{value.shape}" + " ".join(f"{entry + 0.0:.9e}" for entry in value.flat)
    elif isinstance(value, np.ndarray | np.generic):
        yield repr(value.tolist())
    elif value is None or isinstance(value, str | bytes | int | float | complex):
        yield repr(value)
    elif isinstance(value, _SELF_DESCRIBING):
        yield str(value)
    elif isinstance(value, set | frozenset):
        yield from sorted(map(fingerprint, value))
    elif id(value) in seen:
        yield getattr(value, "__qualname__", "")
    else:
        yield getattr(value, "__qualname__", type(value).__qualname__)
        seen.add(id(value))
        if isinstance(value, functools.partial):
            module = getattr(value.func, "__module__", None)
        for member in _members(value, module):
            yield from _parts(member, module, seen)
        # Code counts once, or functions that call each other would take factorial time.
        if not isinstance(value, type | types.FunctionType):
            seen.remove(id(value))


def _members(value: object, module: str | None) -> list[object]:
    # A named tuple of the user's may have methods too.
    own: list[object] = [type(value)] if type(value).__module__ == module else []
    if isinstance(value, Mapping):
        return [*(part for item in value.items() for part in item), *own]
    if isinstance(value, list | tuple):
        return [*value, *own]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, types.FunctionType) and value.__module__ == module:
        return [value.__code__, value.__defaults__, value.__kwdefaults__, _settings(value)]
    if isinstance(value, type):
        return [_contents(each) for each in value.__mro__ if each.__module__ == module]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, pd.Series | pd.DataFrame):
        return [value.to_numpy(), [axis.tolist() for axis in value.axes]]
    if isinstance(value, argparse.Namespace | types.SimpleNamespace):
        return [vars(value)]
    if dataclasses.is_dataclass(value):
        return [*(getattr(value, field.name) for field in dataclasses.fields(value)), *own]
    if own:
        slots = [getattr(value, name, None) for name in getattr(value, "__slots__", ())]
        return [getattr(value, "__dict__", None), slots, *own]
    # A decorated function, such as a cached or static one.
    return [value.__wrapped__] if callable(value) and hasattr(value, "__wrapped__") else []


def _contents(cls: type) -> dict[str, object]:
    """Without Python's own notes on it, such as its line number."""
    return {
        name: item
        for name, item in vars(cls).items()
        if callable(item) or not name.startswith("__")
    }


def _settings(function: types.FunctionType) -> dict[str, object]:
    """What a function reads from outside, but for what it changes: a counter, a log or a cache."""
    steps = list(_instructions(function.__code__))
    outside = {
        op.argval: function.__globals__.get(op.argval) for op in steps if op.opname == "LOAD_GLOBAL"
    }
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # a cell that is still empty
            outside[name] = cell.cell_contents
    rebound = {op.argval for op in steps if op.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    changing = {_start(op) for op in steps if op.opname == "STORE_SUBSCR" or _is_mutator(op)}
    # In x[i] = … and x.append(…), the change starts where the name of what it changes does.
    changed = {op.argval for op in steps if op.opname in _LOADS and _start(op) in changing}
    return {
        name: item
        for name, item in outside.items()
        if name not in rebound and not (name in changed and isinstance(item, list | dict | set))
    }


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    """Those of inner functions and comprehensions too."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


def _is_mutator(op: dis.Instruction) -> bool:
    return op.opname in ("LOAD_ATTR", "LOAD_METHOD") and op.argval in _MUTATORS


def _start(op: dis.Instruction) -> tuple[int | None, int | None] | None:
    return (op.positions.lineno, op.positions.col_offset) if op.positions else None
