"""A digest of a model or a user's function, by which a folder knows its own study."""

import contextlib
import dataclasses
import dis
import functools
import hashlib
import types
from collections.abc import Iterator, Mapping

import numpy as np

_LOADS = ("LOAD_GLOBAL", "LOAD_DEREF")
_MUTATORS = ("add", "append", "clear", "extend", "insert", "pop", "setdefault", "update")


def fingerprint(value: object) -> str:
    """The same in every process, and different when code or settings differ.

    A function stands for its code, its defaults, and the values and functions of its own module
    that it refers to. Another library's function stands for its name alone.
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
    elif isinstance(value, set | frozenset):
        yield from sorted(map(fingerprint, value))
    elif id(value) not in seen:
        yield getattr(value, "__qualname__", type(value).__qualname__)
        if isinstance(value, functools.partial):
            module = getattr(value.func, "__module__", None)
        for member in _members(value, module):
            yield from _parts(member, module, seen | {id(value)})


def _members(value: object, module: str | None) -> list[object]:
    if isinstance(value, Mapping):
        return [part for item in value.items() for part in item]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, types.FunctionType) and value.__module__ == module:
        return [value.__code__, value.__defaults__, value.__kwdefaults__, _settings(value)]
    if isinstance(value, type):
        return []
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    if type(value).__module__ == module and hasattr(value, "__dict__"):
        return [vars(value), vars(type(value)).get("__call__")]
    return []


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
    changing = {_line(op) for op in steps if op.opname == "STORE_SUBSCR" or _is_mutator(op)}
    # A container on a line that changes something is taken to be what it changes.
    changed = {op.argval for op in steps if op.opname in _LOADS and _line(op) in changing}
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


def _line(op: dis.Instruction) -> int | None:
    return op.positions.lineno if op.positions else None
