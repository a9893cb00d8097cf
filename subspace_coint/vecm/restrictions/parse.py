"""Linear equations in named coefficients, read from text. Nothing is evaluated as code.

    equation    = sum "=" sum {"=" sum}
    sum         = product {("+" | "-") product}
    product     = factor {("*" | "/") factor}
    factor      = ("+" | "-") factor | number | "(" sum ")" | coefficient
    coefficient = block "[" name {"," name} ["," count] "]"

The count is a relation or a lag, from 1. Without it, the equation holds for each.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NoReturn

from subspace_coint.errors import OptionError

_NUMBER = re.compile(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_WORD = re.compile(r"\w+")
_COUNT = re.compile(r"\d{1,9}(?=\s*\])", re.ASCII)
_DEEPEST = 50
_EACH = -1

Coefficient = tuple[str, tuple[int, ...]]
# Weights by coefficient; the constant is under None.
_Form = dict[Coefficient | None, float]


@dataclass(frozen=True)
class Block:
    """How a matrix is indexed: by names, and then perhaps by one of `count` relations or lags."""

    axes: tuple[Sequence[str], ...]
    count: int | None = None
    counted: str = "relation"


@dataclass(frozen=True)
class Equation:
    """Σ weight · coefficient = value. Positions count from 0."""

    weights: dict[Coefficient, float]
    value: float
    text: str


def parse(texts: Iterable[object], blocks: Mapping[str, Block]) -> list[Equation]:
    equations = []
    for text in texts:
        if not isinstance(text, str):
            raise OptionError(
                f'A restriction is text such as "beta[x] + beta[y] = 0", not a '
                f"{type(text).__name__}. Pass each one as an argument of its own."
            )
        equations += _Reader(text, blocks).equations()
    return equations


class _Reader:
    def __init__(self, text: str, blocks: Mapping[str, Block]) -> None:
        self.text, self.blocks, self.at = text, blocks, 0

    def equations(self) -> list[Equation]:
        sides = [self.sum(0)]
        while self.take("==", "="):
            sides.append(self.sum(0))
        if self.text[self.at :].strip() or len(sides) == 1:
            self.expect("+, -, *, / or =")
        return [
            equation
            for left, right in pairwise(sides)
            for equation in self.expand(_added(left, right, -1.0))
        ]

    def expand(self, form: _Form) -> list[Equation]:
        """One equation, or one for each relation or lag."""
        if not all(map(math.isfinite, form.values())):
            self.fail("a number is too large")
        value = 0.0 - form.get(None, 0.0)
        weights = {key: weight for key, weight in form.items() if key is not None and weight}
        if not weights:
            self.fail("it restricts no coefficient")
        each = [self.blocks[name] for name, place in weights if place[-1] == _EACH]
        if not each:
            return [Equation(weights, value, self.text)]
        counted = each[0].counted
        if len(each) < len(weights) or any(block.counted != counted for block in each):
            self.fail(f"give the {counted} for every coefficient in it, or for none")
        return [
            Equation(
                {(name, (*place[:-1], j)): weight for (name, place), weight in weights.items()},
                value,
                self.text,
            )
            for j in range(each[0].count or 0)
        ]

    def sum(self, depth: int) -> _Form:
        form = self.product(depth)
        while sign := self.take("+", "-", "−"):
            form = _added(form, self.product(depth), 1.0 if sign == "+" else -1.0)
        return form

    def product(self, depth: int) -> _Form:
        form = self.factor(depth)
        while operator := self.take("*", "/"):
            other = self.factor(depth)
            if operator == "*" and set(form) == {None}:
                form, other = other, form
            if set(other) != {None}:
                self.fail("it is not linear: multiply and divide coefficients by numbers only")
            if operator == "/" and other[None] == 0:
                self.fail("it divides by zero")
            form = _added({}, form, other[None] if operator == "*" else 1 / other[None])
        return form

    def factor(self, depth: int) -> _Form:
        if depth > _DEEPEST:
            self.fail(f"it is nested more than {_DEEPEST} deep")
        if sign := self.take("+", "-", "−"):
            return _added({}, self.factor(depth + 1), 1.0 if sign == "+" else -1.0)
        if self.take("("):
            form = self.sum(depth + 1)
            return form if self.take(")") else self.expect(")")
        if number := self.match(_NUMBER):
            return {None: float(number)}
        return {self.coefficient(): 1.0}

    def coefficient(self) -> Coefficient:
        start = self.at
        name = self.match(_WORD)
        if name not in self.blocks:
            self.at = start
            self.expect("a number or " + " or ".join(f"{known}[…]" for known in self.blocks))
        block = self.blocks[name]
        if block.count == 0 or not all(block.axes):
            self.fail(f"this model has no {name}")
        place = []
        for position, names in enumerate(block.axes):
            opening = "," if position else "["
            place.append(self.name(names, name) if self.take(opening) else self.expect(opening))
        if block.count is not None:
            place.append(self.count(block) if self.take(",") else _EACH)
        return (name, tuple(place)) if self.take("]") else self.expect("]")

    def name(self, names: Sequence[str], block: str) -> int:
        """The longest name that fits, so that names may hold spaces, commas and brackets."""
        self.take()
        for name in sorted(names, key=len, reverse=True):
            for spelling in (name, f'"{name}"', f"'{name}'"):
                end = self.at + len(spelling)
                if self.text.startswith(spelling, self.at) and self.text[end:].lstrip()[:1] in ",]":
                    self.at = end
                    return names.index(name)
        found = re.split(r"[,\]]", self.text[self.at :], maxsplit=1)[0].strip()
        return self.fail(f"{block} has no entry {found!r}. The names are {', '.join(names)}")

    def count(self, block: Block) -> int:
        number = int(self.match(_COUNT) or 0)
        if not 1 <= number <= (block.count or 0):
            self.fail(f"the {block.counted} must be a whole number from 1 to {block.count}")
        return number - 1

    def take(self, *symbols: str) -> str:
        """Skip blanks, and then the first of the symbols that comes next. Return it, or ''."""
        while self.text[self.at : self.at + 1].isspace():
            self.at += 1
        symbol = next((s for s in symbols if self.text.startswith(s, self.at)), "")
        self.at += len(symbol)
        return symbol

    def match(self, pattern: re.Pattern[str]) -> str:
        self.take()
        found = pattern.match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found.group() if found else ""

    def expect(self, wanted: str) -> NoReturn:
        rest = self.text[self.at :].strip()
        self.fail(f"expected {wanted} " + (f"at {rest[:20]!r}" if rest else "at the end"))

    def fail(self, reason: str) -> NoReturn:
        shown = self.text if len(self.text) <= 120 else self.text[:120] + "…"
        raise OptionError(f"Cannot use the restriction {shown!r}: {reason}.")


def _added(form: _Form, other: _Form, factor: float) -> _Form:
    return form | {key: form.get(key, 0.0) + factor * weight for key, weight in other.items()}
