"""Decode: from a file of any kind to a grid of cells."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import IO, Any

from subspace_coint.data.reading.grid import MAX_BYTES, Grid, too_large
from subspace_coint.data.reading.request import Request, option
from subspace_coint.data.reading.spellings import with_plain_signs
from subspace_coint.data.reading.splitting import split_text
from subspace_coint.data.reading.workbooks import read_stata, read_workbook
from subspace_coint.errors import DataError, OptionError

Source = str | os.PathLike[str] | IO[Any]

_OTHER_FORMATS = {
    rb"(?i)\s*<(!doctype html|html|head|body|table|meta|!--)": (
        "an HTML page (a failed download?)"
    ),
    rb"\s*<\?xml": "XML",
    rb'\s*(\{\s*"|\[\s*[\[{])': "JSON",
    rb"%PDF": "a PDF",
    rb"PAR1": "Parquet",
    rb"RD[XA]\d\n": "an R workspace",
}


def source_name(source: Source) -> str:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "input")
    return Path(str(name)).name or str(name)


def read_grid(source: Source, request: Request) -> Grid:
    """The cells of a file, whose kind is told by its content and not by its name."""
    raw = _content(source)
    if raw.startswith(b"\x1f\x8b"):
        try:
            raw = _bounded(gzip.GzipFile(fileobj=io.BytesIO(raw)))
        except (OSError, EOFError, zlib.error):
            raise DataError("The gzip archive is damaged. Download it again.") from None
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(raw, request)
    if request.sheet is not None:
        request.note(f"This is no workbook, so {option('sheet')} does not apply.")
    if re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", raw):
        return read_stata(raw, request)
    return split_text(_as_utf8(raw, request), request)


def _content(source: Source) -> bytes:
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise OptionError(f"Expected a path or an open file, not {type(source).__name__}.")
        return _bounded(source)
    if re.match(r"\w{2,}://", str(source)):
        raise DataError("Addresses are not fetched. Download the file, and give its path.")
    try:
        path = Path(source).expanduser()
        if path.stat().st_size > MAX_BYTES:
            raise too_large()
        with path.open("rb") as file:
            return _bounded(file)
    except OSError as error:
        raise DataError(f"Cannot open {source}: {error.strerror}. Check the path.") from None


def _bounded(file: Any) -> bytes:
    pieces, size = [], 0
    try:
        while piece := file.read(1 << 20):
            pieces.append(piece.encode(errors="replace") if isinstance(piece, str) else piece)
            if (size := size + len(piece)) > MAX_BYTES:
                raise too_large()
    except UnicodeDecodeError:
        raise DataError("The open file cannot be decoded. Give its path instead.") from None
    return b"".join(pieces)


def _as_utf8(raw: bytes, request: Request) -> bytes:
    if request.encoding or not raw.isascii() or b"\0" in raw[:2]:
        raw = with_plain_signs(_decoded(raw, request)).encode(errors="replace")
    for pattern, kind in _OTHER_FORMATS.items():
        if re.match(pattern, raw[:1000]):
            raise DataError(f"The file is {kind}, not a table. Get the data as CSV or xlsx.")
    raw = raw.rstrip(b"\x1a\0")  # how DOS, and a cut download, end a file
    if b"\0" in raw:
        raise DataError("The file is not text, a workbook or Stata data. Save it as CSV or xlsx.")
    if b"\r" in raw:
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return raw


def _decoded(raw: bytes, request: Request) -> str:
    encoding = request.encoding or _unicode_encoding(raw)
    try:
        return raw.decode(encoding)
    except LookupError:
        raise OptionError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if request.encoding or encoding != "utf-8":
            raise DataError(
                f"The file is not valid {encoding}. Name its encoding with {option('encoding')}."
            ) from None
    if b"\0" not in raw:
        request.note(
            "The text is not UTF-8, and was read as Windows-1252. If names look wrong, set "
            f"{option('encoding')}."
        )
    return raw.decode("cp1252", errors="replace")


def _unicode_encoding(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in (("utf-16-le", raw[1:40:2]), ("utf-16-be", raw[:40:2])):
        if len(raw) % 2 == 0 and not high_bytes.strip(b"\0"):
            return encoding
    return "utf-8"
