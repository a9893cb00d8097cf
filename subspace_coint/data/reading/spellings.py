"""What a cell is, judged by its shape: its text with every digit written as 0.

A million cells have a few dozen shapes, so each shape can be studied at leisure.
"""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from subspace_coint.data.reading.date_spellings import date_spelling

TYPED = "\x02"  # marks a number that a workbook stored as one, whose point is beyond doubt


class Kind(IntEnum):
    BLANK = 0
    MISSING = 1
    NUMBER = 2
    DATE = 3
    SEASON = 4  # part of a date, without its year: Q1, May, 09:30
    TEXT = 5


@dataclass(frozen=True)
class Numeral:
    """A number's shape as Python would write it, and whatever else the cell holds."""

    plain: str
    extras: str


_PLAIN_SIGNS = {
    "\xa0": " ",
    "\u202f": " ",
    "\u2009": " ",
    "\u2212": "-",
    "\u200b": "",
    "\ufeff": "",
}
_FULL_WIDTH = re.compile("[－-９Ａ-Ｚａ-ｚ]+")
_ZEROS = str.maketrans("123456789", "0" * 9)
_MISSING = re.compile(
    r"""[.…]+|[-–—]+|[?*/]|:\s*@?[a-z]{0,3}|\.[a-z]
    |[(<]?(n[./]?\s?[ad]\.?|nan|null|none|nil|missing|k\.\s?a\.|n\.?[cv]\.?)[)>]?
    |\#(n/?[adv].*|[\w/]+[!?])""",
    re.IGNORECASE | re.VERBOSE,
)
_CURRENCY = r"(?:US|[ACR])?[$€£¥₹]"
_NUMERAL = re.compile(
    rf"""(?P<open>\()?(?P<sign>[-+–])?(?P<before>{_CURRENCY})?\s?(?P<late>[-–(])?
    (?P<digits>[.,]?0(?:[0.,'’]|\ (?=000))*)
    (?:(?:[eE]|[dD](?=[-+]))(?P<exponent>[-+]?0{{1,3}}))?
    \s?(?P<after>%|{_CURRENCY})?(?P<close>[-)])?
    (?P<flag>\s*(?:[*†‡¹²³]+|[eprfEPRF]|[(\[](?:[a-zA-Z]{{1,4}}\.?|00?)[)\]])
    |\s+(?!k$|m$|[bmt][nr]$|ml?[dn]$|mi[ol]$|bil$)[a-z]{{1,3}})?""",
    re.VERBOSE,
)


def with_plain_signs(text: str) -> str:
    """The text with a typesetter's blanks, minus signs and full-width digits as they are typed."""
    for sign, plain in _PLAIN_SIGNS.items():
        text = text.replace(sign, plain)
    return _FULL_WIDTH.sub(lambda wide: unicodedata.normalize("NFKC", wide[0]), text)


def shape_of(text: str) -> str:
    return text.translate(_ZEROS)


@lru_cache(maxsize=4096)
def kind_of(shape: str) -> Kind:
    shape = shape.strip()
    if not shape:
        return Kind.BLANK
    if numeral(shape, ".") or numeral(shape, ","):
        return Kind.NUMBER
    if _MISSING.fullmatch(shape):
        return Kind.MISSING
    if spelling := date_spelling(shape):
        return Kind.DATE if spelling.has_year else Kind.SEASON
    return Kind.TEXT


@lru_cache(maxsize=4096)
def numeral(shape: str, decimal: str) -> Numeral | None:
    """The shape as a number with this decimal mark, if it can be one."""
    shape = shape.strip()
    if shape.startswith(TYPED):
        shape, decimal = shape[1:], "."
    if len(shape) > 400 or not (found := _NUMERAL.fullmatch(shape)):
        return None
    whole, point, fraction = found["digits"].partition(decimal)
    grouped = re.fullmatch(r"0*|0{1,3}([.,'’ ])(?:000?\1)*000", whole)
    bracketed = "(" in (found["open"], found["late"])
    signs = [found["sign"], found["open"], found["late"], found["close"] == "-"]
    if not grouped or fraction.strip("0") or bracketed != (found["close"] == ")"):
        return None
    if sum(map(bool, signs)) > 1:
        return None
    sign = "-" if any(signs) and found["sign"] != "+" else ""
    plain = sign + "0" * whole.count("0") + ("." + fraction if point else "")
    plain += f"e{found['exponent']}" if found["exponent"] else ""
    extras = [found["before"], found["after"], found["flag"]]
    return Numeral(plain, " ".join(extra.strip() for extra in extras if extra))
