"""The ways in which dates are written, as patterns on shapes (every digit is a 0)."""

import re
import unicodedata
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache


class Form(IntEnum):
    NONE = 0
    YEAR = 1
    HALF = 2
    QUARTER = 3
    MONTH = 4
    DAY = 5
    WEEK = 6
    NUMBERED = 7  # 1959:1, a half, a quarter or a month: the whole column decides
    TRIPLE = 8  # 01/04/59, in an order that the whole column decides
    CLOCK = 9


@dataclass(frozen=True)
class DateSpelling:
    """`fields` gives each field's digits, counted among the cell's digits; `fixed` the rest."""

    form: Form
    fields: dict[str, slice]
    fixed: dict[str, int]

    @property
    def has_year(self) -> bool:
        return "year" in self.fields or "short_year" in self.fields


# English, German, French, Spanish, Italian, Portuguese, Dutch and Swedish, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

_PARTS = {
    "~": r"[-–/.,_:' ]*",
    "YEAR": r"(?P<year>0000)",
    "YY": r"(?:(?P<year>0000)|(?P<short_year>00))",
    "NUMBER": r"(?P<number>00?)",
    "DIGIT": r"(?P<number>0)",
    "NAME": r"(?P<name>[a-z]{3,10})",
    "ROMAN": r"(?P<roman>i{1,3}|iv)",
    "DAY": r"(?P<day>00?)",
    "TH": r"(?:st|nd|rd|th|er|e|o|º|°)?",
    "QUARTER": r"(?:q|qtr|qrt|quarter|quartal|t|trim|trimestre|k|kv|kwartaal|vj)",
    "WEEKDAY": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?",
    "CLOCK": r"(?P<hour>00?):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,6})0*)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt|(?P<sign>[-+])(?P<zone_hour>00):?(?P<zone_minute>00)?)?",
}
_TEMPLATES = {
    Form.YEAR: ["(?:fy|cy|yr|y|year)?~YEAR(?:~a0?|jj00|年|\\.0+| ?\\(NUMBER\\))?"],
    Form.HALF: ["YEAR~[hs]DIGIT", "[hs]DIGIT~YEAR", "DIGITh~YY", "(?:h|half)DIGIT"],
    Form.QUARTER: [
        "(?:fy~)?YY~QUARTER~NUMBER",
        "YEAR~DIGITTH ?QUARTER",
        "QUARTER~DIGIT~YY",
        "DIGITTH~QUARTER~YY",
        "YEAR~q?ROMAN",
        "q?ROMAN~(?:QUARTER~)?YEAR",
        "QUARTER~NUMBER",
        "DIGITTH~QUARTER",
        "q?ROMAN",
    ],
    Form.MONTH: [
        "YEAR~mm?NUMBER",
        "YEAR年NUMBER月",
        "mNUMBER~YEAR",
        "(?:[a-z]{3,9} ?[-–] ?(?=[a-z]))?NAME~(?:de )?YY",
        "YY~NAME",
        "NAME",
        "m(?P<number>00)",
    ],
    Form.WEEK: ["YEAR~wNUMBER"],
    Form.DAY: [
        "YEAR(?:[-–/._ m年]|\\. )NUMBER(?:[-–/._ d月]|\\. )DAY日?(?:[t ]+CLOCK)?",
        "YEAR(?P<number>00)(?P<day>00)(?:[t ]+CLOCK)?",
        "WEEKDAYDAYTH~(?:de )?NAME~(?:de )?YY(?:[t:, ]+CLOCK)?",
        "WEEKDAYNAME~DAYTH[-/., ]+YY(?:[, ]+CLOCK)?",
        "YEAR~NAME~DAY",
    ],
    Form.TRIPLE: ["WEEKDAYNUMBER(?:[-/. ]|\\. )DAY(?:[-/. ]|\\. )YY(?:[t, ]+CLOCK)?"],
    Form.NUMBERED: ["YEAR[-–/:_. ]NUMBER", "NUMBER[-/. ]YEAR", "YEAR[-–/]00(?P<number>00)"],
    Form.CLOCK: ["CLOCK"],
}
_FOOTNOTE = r"\.?(?: ?(?:[*†]+|[(\[][^)\]]{1,12}[)\]]|[eprf]))?"


@lru_cache(maxsize=4096)
def date_spelling(shape: str) -> DateSpelling | None:
    """How to read a date of this shape, if it is one."""
    if len(shape) > 50:
        return None
    # Superscripts must not turn into digits, so the decomposition is the canonical one.
    letters = unicodedata.normalize("NFD", " ".join(shape.lower().split()))
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    text = text.removeprefix("'")  # which keeps a spreadsheet from converting it
    text = text.removeprefix("x") if text.startswith("x0000") else text  # R's column names
    for form, pattern in _patterns():
        found = pattern.fullmatch(text)
        if found and (spelling := _spelling(form, found)):
            return spelling
    return None


@lru_cache(maxsize=1)
def _patterns() -> list[tuple[Form, re.Pattern[str]]]:
    parts = re.compile("|".join(sorted(_PARTS, key=len, reverse=True)))
    return [
        (form, re.compile(parts.sub(lambda part: _PARTS[part[0]], template) + _FOOTNOTE))
        for form, templates in _TEMPLATES.items()
        for template in templates
    ]


def _spelling(form: Form, found: re.Match[str]) -> DateSpelling | None:
    fields, fixed = {}, {}
    for group, text in found.groupdict().items():
        if text is None:
            continue
        if group == "name":
            if not (month := _month(text)):
                return None
            fixed["number"] = month
        elif group == "roman":
            fixed["number"] = _ROMAN[text]
        elif group in ("half", "sign"):
            fixed[group] = -1 if text in ("am", "-") else 1
        else:
            before = found.string.count("0", 0, found.start(group))
            fields[group] = slice(before, before + len(text))
    if "short_year" in fields:
        fixed["is_short"] = 1
    return DateSpelling(form, fields, fixed)


def _month(word: str) -> int | None:
    months = [
        month
        for month, names in enumerate(_MONTHS, 1)
        if any(name.startswith(word) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None
