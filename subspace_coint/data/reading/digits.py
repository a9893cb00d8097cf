"""From digits to the nearest floating-point numbers, for many cells of one shape at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from subspace_coint.linalg.compensated import exact_product

Floats = NDArray[np.float64]

_EXACT_DIGITS = 15  # in a float
_EXACT_POWER = 22  # of ten, in a float
_POWERS = np.array([float(10**power) for power in range(_EXACT_POWER + 1)])


@dataclass(frozen=True)
class Batch:
    """Cells of one shape: their positions among those asked for, and a row of bytes for each."""

    shape: str
    positions: NDArray[np.intp]
    characters: NDArray[np.uint8]

    def whole_numbers(self, spans: Sequence[slice]) -> Floats:
        """A row for each span of up to 15 of the cells' digits: the numbers it spells."""
        places = self._places()
        weights = np.zeros((len(spans), self.characters.shape[1]))
        for row, span in zip(weights, spans, strict=True):
            row[places[span][::-1]] = _POWERS[: len(places[span])]
        return weights @ (self.characters & np.uint8(0x0F)).astype(float).T

    def values(self, plain: str) -> Floats:
        """The numbers, correctly rounded, given their shape as Python would write it."""
        count, decimals = plain.count("0"), len(plain.partition(".")[2])
        if "e" in plain or count > 19:
            return self._one_by_one(plain, slice(None))
        scale = _POWERS[decimals] * (-1 if plain[0] == "-" else 1)
        if count <= _EXACT_DIGITS:
            # Both operands are exact, so the one rounding is the right one (Clinger, 1990).
            return self.whole_numbers([slice(count)])[0] / scale
        high, low = self.whole_numbers([slice(count - 9), slice(count - 9, count)]).astype("u8")
        values, doubtful = _quotients(high * np.uint64(10**9) + low, scale)
        if doubtful.any():
            values[doubtful] = self._one_by_one(plain, doubtful)
        return values

    def _places(self) -> list[int]:
        return [place for place, byte in enumerate(self.shape.encode()) if byte == ord("0")]

    def _one_by_one(self, plain: str, rows: slice | NDArray[np.bool_]) -> Floats:
        template = np.frombuffer(plain.encode(), np.uint8)
        digits = self.characters[rows][:, self._places()[: plain.count("0")]]
        texts = np.tile(template, (len(digits), 1))
        texts[:, template == ord("0")] = digits
        with np.errstate(over="ignore"):
            return texts.view(f"S{len(template)}").ravel().astype(float)


def _quotients(integers: NDArray[np.uint64], scale: float) -> tuple[Floats, NDArray[np.bool_]]:
    """integers / scale in twice the working precision, and where that is too near a tie to tell.

    The remainder of the first quotient is exact, by the product of Dekker (1971).
    """
    rounded = integers.astype(float)
    lost = (integers - rounded.astype(np.uint64)).view(np.int64)
    first = rounded / scale
    product, error = exact_product(first, np.array(scale))
    correction = (((rounded - product) - error) + lost) / scale
    above, below = first + correction * (1 + 1e-9), first + correction * (1 - 1e-9)
    return above, above != below
