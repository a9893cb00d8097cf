"""A file's cells, held as offsets into its bytes: no Python object for each cell."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subspace_coint.data.reading.digits import Batch
from subspace_coint.data.reading.spellings import Kind, kind_of
from subspace_coint.errors import DataError

Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

MAX_BYTES = 500_000_000
MAX_CELLS = 50_000_000
MAX_CELL_BYTES = 50_000
MAX_SERIES_IN_FILE = 20_000
SEPARATOR = "\x1f"

_CHUNK = 1 << 14  # cells at a time, so that the work stays in the processor's cache
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_BLOCK = 24  # bytes of a cell that are hashed at a time
_FIRST_BYTES = (np.tri(_BLOCK + 1, _BLOCK, -1, np.uint8) * np.uint8(255)).view(np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def too_large() -> DataError:
    return DataError(
        f"The file is past the limits of {MAX_BYTES // 10**6} MB, unpacked, and "
        f"{MAX_CELLS // 10**6} million cells. Save only the series and dates that you need."
    )


def check_series_count(count: int) -> None:
    if count > MAX_SERIES_IN_FILE:
        raise DataError(
            f"The file holds some {count} series, and the limit for one file is "
            f"{MAX_SERIES_IN_FILE}. Download or save only those that you need."
        )


def folded(text: str) -> str:
    """Text without the differences that a reader would not count: of case, spacing and coding."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


@dataclass(frozen=True)
class Grid:
    """Cells by row and column. Row i is line i + 1 of the file, unless the grid is turned."""

    data: bytes
    starts: Ints
    shape_ids: Ints
    kinds: Ints
    shapes: list[str]
    line_widths: Ints
    separator: str
    is_turned: bool = False

    @classmethod
    def of(cls, data: bytes, separator: str, missing: tuple[str, ...] = ()) -> Self:
        """The grid of UTF-8 lines, each ending in a line feed, with SEPARATOR between cells."""
        data += bytes(_BLOCK)
        codes = np.frombuffer(data, np.uint8)
        ends = _cell_ends(codes)
        starts = np.concatenate([np.zeros(1, np.int32), ends[:-1] + 1])
        widths = np.diff(np.flatnonzero(codes[ends] == ord("\n")), prepend=-1).astype(np.int32)
        size = (len(widths), int(widths.max()))
        if size[0] * size[1] > MAX_CELLS:
            raise too_large()
        ids, shapes = _distinct(data, starts, ends - starts, as_shapes=True)
        if len(starts) < size[0] * size[1]:
            present = np.arange(size[1]) < widths[:, None]
            starts, ids = _spread(starts, present), _spread(ids, present)
        marks = {mark.strip().casefold() for mark in missing if mark.strip()}
        kinds = [Kind.MISSING if s.strip().casefold() in marks else kind_of(s) for s in shapes]
        ids = np.asfortranarray(ids.reshape(size))
        kind_grid = np.array(kinds, np.int8)[ids]
        return cls(data, starts.reshape(size), ids, kind_grid, shapes, widths, separator)

    @property
    def is_loose(self) -> bool:
        """Whether blanks separate the cells, so that none can be empty and titles fall apart."""
        return self.separator.startswith(" ") and not self.is_turned

    @property
    def widths(self) -> Ints:
        """The number of cells in each row."""
        if self.is_turned:
            return np.full(len(self.kinds), len(self.line_widths))
        return self.line_widths

    def turned(self) -> Self:
        return replace(
            self,
            starts=self.starts.T,
            shape_ids=self.shape_ids.T,
            kinds=self.kinds.T,
            is_turned=not self.is_turned,
        )

    def text(self, row: Any, column: Any) -> str:
        start = self.starts[row, column]
        length = len(self.shapes[self.shape_ids[row, column]].encode())
        words = " ".join(self.data[start : start + length].decode().split())
        return words if words.isprintable() else _CONTROL.sub("", words)

    def line(self, row: Any) -> str:
        """The first few cells of a row, to show in a message."""
        filled = np.flatnonzero(self.kinds[row] != Kind.BLANK)[:6]
        return " ".join(self.text(row, column) for column in filled)

    def place(self, row: Any) -> str:
        return f"{'column' if self.is_turned else 'line'} {row + 1}"

    def codes(self, rows: Ints, column: int) -> Ints:
        """A number for each cell, from 0 in order of appearance, equal where the texts are."""
        lengths = np.array([len(shape.encode()) for shape in self.shapes], np.int32)
        ids, texts = _distinct(
            self.data, self.starts[rows, column], lengths[self.shape_ids[rows, column]]
        )
        return pd.factorize(pd.factorize(np.array([folded(t) for t in texts], object))[0][ids])[0]

    def by_shape(self, rows: Ints, column: int | Ints) -> Iterator[Batch]:
        """The cells in batches of one shape, leaving out those of no length."""
        all_ids, all_starts = self.shape_ids[rows, column], self.starts[rows, column]
        for begin in range(0, len(rows), _CHUNK):
            ids = all_ids[begin : begin + _CHUNK]
            order = begin + np.argsort(ids, kind="stable")
            cuts = [0, *(np.flatnonzero(np.diff(all_ids[order])) + 1).tolist(), len(order)]
            for first, end in pairwise(cuts):
                shape = self.shapes[all_ids[order[first]]]
                if size := len(shape.encode()):
                    cells = np.ndarray(len(self.data) - size, f"V{size}", self.data, strides=(1,))
                    found = cells[all_starts[order[first:end]]]
                    yield Batch(shape, order[first:end], found.view(np.uint8).reshape(-1, size))


def _cell_ends(codes: NDArray[np.uint8]) -> Ints:
    pieces, count = [], 0
    for begin in range(0, len(codes), 8 * _CHUNK):
        piece = codes[begin : begin + 8 * _CHUNK]
        found = np.flatnonzero((piece == ord(SEPARATOR)) | (piece == ord("\n")))
        pieces.append(found.astype(np.int32) + np.int32(begin))
        if (count := count + len(found)) > MAX_CELLS:
            raise too_large()
    return np.concatenate(pieces)


def _spread(values: Ints, present: Mask) -> Ints:
    """Short lines, padded with blank cells."""
    padded = np.zeros(present.shape, values.dtype)
    padded[present] = values
    return padded


def _distinct(
    data: bytes, starts: Ints, lengths: Ints, *, as_shapes: bool = False
) -> tuple[Ints, list[str]]:
    """Each cell's position among the distinct texts or shapes, and those, with "" first."""
    if lengths.max(initial=0) > MAX_CELL_BYTES:
        raise DataError(f"A cell is longer than {MAX_CELL_BYTES} bytes: this is not a table.")
    blocks = np.ndarray(len(data) - _BLOCK + 1, f"V{_BLOCK}", data, strides=(1,))
    known = {b"": 0}
    ids = np.empty(len(starts), np.int32)
    for begin in range(0, len(starts), _CHUNK):
        at, sizes = starts[begin : begin + _CHUNK], lengths[begin : begin + _CHUNK]
        codes, hashes = pd.factorize(_hashes(blocks, at, sizes, as_shapes), size_hint=256)
        example = np.empty(len(hashes), np.intp)
        example[codes] = np.arange(len(codes))
        spans = zip(at[example].tolist(), (at + sizes)[example].tolist(), strict=True)
        texts = (data[a:b].translate(_ZEROS if as_shapes else None) for a, b in spans)
        found = [known.setdefault(text, len(known)) for text in texts]
        ids[begin : begin + _CHUNK] = np.array(found)[codes]
    # Narrow integers sort in linear time.
    return ids.astype(np.min_scalar_type(len(known))), [text.decode() for text in known]


def _hashes(
    blocks: NDArray[np.void], starts: Ints, lengths: Ints, as_shapes: bool
) -> NDArray[np.uint64]:
    """A 64-bit hash of each cell, mixed from its eight-byte words."""
    hashes = np.zeros(len(starts), np.uint64)
    for offset in range(0, int(lengths.max()), _BLOCK):
        live = np.flatnonzero(lengths > offset) if offset else slice(None)
        words = blocks[starts[live] + offset].view(np.uint64).reshape(-1, _BLOCK // 8)
        words &= _FIRST_BYTES.take(lengths[live] - offset, axis=0, mode="clip")
        if as_shapes:
            characters = words.view(np.uint8)
            digits = characters - np.uint8(ord("0"))
            characters -= digits * (digits < 10).view(np.uint8)
        mixed = hashes[live]
        for word in words.T:
            mixed ^= word
            for _ in range(2):
                mixed *= _MIXER
                mixed ^= mixed >> np.uint64(32)
        hashes[live] = mixed
    return hashes
