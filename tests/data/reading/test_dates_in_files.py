import pandas as pd
import pytest

from subspace_coint.errors import DataError
from tests.reading_tools import DAYS, MONTHS, QUARTERS, YEARS, assert_same, dated, read

HOURS, WEEKS = dated("h", "2023-03-01"), dated("W-MON", "2020-11-02")
HALVES = dated("Q", count=48)[::2]
ROMAN = ["", "I", "II", "III", "IV"]
FRENCH = "- janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
GERMAN = "- Januar Februar März April Mai Juni Juli August September Oktober November Dezember"


def text(table, spell, heading="date"):
    def label(date):
        if callable(spell):
            return spell(date)
        return date.strftime(spell)

    rows = (f"{label(t)}\t{a}\t{b}\t{c}\n" for t, a, b, c in table.itertuples())
    return f"{heading}\tgdp\tcons\tinv\n" + "".join(rows)


def serial(date):
    return (date.start_time - pd.Timestamp("1899-12-30")).days


SPELLINGS = [
    *[(YEARS, s) for s in ["%Y", "%Y.0", "FY%Y", "%Y [YR%Y]", "%YA", "X%Y", "%Y*", "%Y-12-31"]],
    (YEARS, "01/07/%Y"),
    (YEARS, lambda t: f"{t.year}/{(t.year + 1) % 100:02}"),
    (YEARS, lambda t: f"{t.year}-{t.year + 1}"),
    *[(QUARTERS, s) for s in ["%YQ%q", "%Y q%q", "%Y-Q0%q", "Q%q %Y", "Q%q-%y", "%qQ%y", "%yQ%q"]],
    *[(QUARTERS, s) for s in ["%Y:%q", "%Y:0%q", "%Y.%q", "%Y%q", "%Y0%q", "%Y-T%q", "%YK%q"]],
    *[(QUARTERS, s) for s in ["%q. Quartal %Y", "%Y Q%q (p)", "%b-%Y", "%Y-%m", "%d%b%Y"]],
    (QUARTERS, lambda t: f"{t.year}:{ROMAN[t.quarter]}"),
    (QUARTERS, lambda t: t.year + (t.quarter - 1) / 4),
    (QUARTERS, lambda t: f"{t.year + (t.quarter - 1) / 4:g}".replace(".", ",")),
    (QUARTERS, lambda t: f"{t.year} Q1" if t.quarter == 1 else f"Q{t.quarter}"),
    (QUARTERS, lambda t: str(t) if t.year < 2001 else t.start_time.date()),
    (QUARTERS, lambda t: t.end_time),
    (QUARTERS, serial),
    (QUARTERS, lambda t: (t.start_time - pd.Timestamp("1960")).days),
    (QUARTERS, lambda t: f"{t.start_time:%b}-{t.end_time:%b %Y}"),
    (HALVES, lambda t: f"{t.year}-S{(t.quarter + 1) // 2}"),
    *[(MONTHS, s) for s in ["%Y-%m", "%YM%m", "%Y%m", "%Y.%m", "%m/%Y", "%m.%Y", "%Y:%m", "%b-%y"]],
    *[(MONTHS, s) for s in ["%B %Y", "%Y %b", "%y-%b", "01/%m/%Y", "%m/01/%y", "%Y年%m月"]],
    (MONTHS, lambda t: f"{t.year}m{t.month}"),
    (MONTHS, lambda t: t.year + t.month / 100),
    (MONTHS, lambda t: f"{t.year + (t.month - 1) / 12:.3f}"),
    (MONTHS, lambda t: f"{t.year + (t.month - 0.5) / 12:.4f}"),
    (MONTHS, lambda t: f"{FRENCH.split()[t.month]}-{t.year % 100}"),
    (MONTHS, lambda t: f"{GERMAN.split()[t.month]} {t.year}"),
    (MONTHS, lambda t: int(t.start_time.timestamp())),
    (MONTHS, lambda t: (t.start_time - pd.Timestamp("1970")).days),
    (MONTHS, lambda t: t.start_time.toordinal() + 366),
    (dated("M", count=36), lambda t: f"{t.year}({t.month})"),
    *[(QUARTERS, s) for s in ["%Y(%q)", "'%Y:%q"]],
    (YEARS, lambda t: f"{t}(1)" if t.year > 2017 else t),
    (WEEKS, "%G-W%V"),
    *[(DAYS, s) for s in ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%y", "%b %d, %Y"]],
    *[(DAYS, s) for s in ["%A, %B %d, %Y", "%Y/%m/%d 16:00", "%Y-%m-%d 00:00:00-05:00"]],
    *[(HOURS, s) for s in ["%Y-%m-%dT%H:%M:%SZ", "%d %b %Y %I:%M %p"]],
]


@pytest.mark.parametrize("heading", ["date", ""])
@pytest.mark.parametrize(("table", "spell"), SPELLINGS)
def test_spellings(table, spell, heading):
    assert_same(read(text(table, spell, heading))[0], table)


@pytest.mark.parametrize(
    ("heading", "spell", "table"),
    [
        ("year\tquarter", "%Y\t%q", QUARTERS),
        ("Jahr\tQuartal", "%Y\tQ%q", QUARTERS),
        ("\t", "%Y\t%q", QUARTERS),
        ("\t", lambda t: f"{t.year if t.quarter == 1 else ''}\t{ROMAN[t.quarter]}", QUARTERS),
        ("month\tyear", "%b\t%Y", MONTHS),
        ("Year\tPeriod", "%Y\tM%m", MONTHS),
        ("year\tmonth\tday", "%Y\t%m\t%d", DAYS),
        ("Date\tTime", "%Y-%m-%d\t%H:%M", HOURS),
        ("year\tdate", "%Y\t%YQ%q", QUARTERS),
        ("updated\tyear", "2024-05-01\t%Y", YEARS),
    ],
)
def test_dates_in_several_columns(heading, spell, table):
    assert_same(read(text(table, spell, heading))[0], table)


@pytest.mark.parametrize("zero", ["1899-12-30", "1960-01-01", "1970-01-01"])
def test_weekends_tell_from_when_days_are_counted(zero):
    assert_same(read(text(DAYS, lambda t: (t - pd.Timestamp(zero)).days))[0], DAYS)


def test_day_and_month_are_asked_for_when_both_readings_are_even():
    year = MONTHS[:12]
    with pytest.raises(DataError, match='date_order="dmy"'):
        read(text(year, "01/%m/%Y"))
    assert_same(read(text(year, "01/%m/%Y"), date_order="dmy")[0], year)


def test_a_gap_does_not_swap_day_and_month():
    months = dated("M", count=60)
    with pytest.raises(DataError, match="between 1998-03 and 1998-05"):
        read(text(months.drop(months.index[15]), "01/%m/%Y"))


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    def spell(t):
        return t.strftime("%Y-%d-%m" if t.day <= 12 else "%d/%m/%Y")

    with pytest.raises(DataError, match="out of order"):
        read(text(dated("D", "2021-01-01", 365), spell))


@pytest.mark.parametrize(("first", "count"), [("1959", 200), ("1990", 100), ("1913", 440)])
def test_two_digit_years_span_the_century(first, count):
    table = dated("Q", first, count)
    found, said = read(text(table, "%m/%d/%y"))
    assert_same(found, table)
    assert f"read as {first} to" in said


def test_years_printed_below_their_quarters_are_refused():
    with pytest.raises(DataError, match="which rows each year covers"):
        read(text(QUARTERS[::-1], lambda t: str(t) if t.quarter == 1 else f"Q{t.quarter}"))


def test_summer_time_neither_skips_nor_repeats_an_hour():
    table = dated("h", "2023-10-28 12:00")
    found, said = read(text(table.tz_localize("UTC").tz_convert("Europe/Madrid"), str))
    assert_same(found, table)
    assert "UTC" in said


@pytest.mark.parametrize("row", ["1997Q1", "1999Q2", "2002Q4"])
@pytest.mark.parametrize("typo", ["1999Q5", "l999Q2", "1999-02-30"])
def test_a_mistyped_date_never_loses_its_row(row, typo):
    with pytest.raises(DataError, match=f"Cannot read the date '{typo}'"):
        read(text(QUARTERS, "%YQ%q").replace(row, typo))


def test_unknown_spellings_can_be_set_aside():
    content = text(QUARTERS, "season %q of %Y")
    with pytest.raises(DataError, match='date_column="none"'):
        read(content)
    assert_same(read(content, date_column="none")[0], QUARTERS, dates=False)


def test_the_date_column_can_be_named():
    content = text(QUARTERS, lambda t: f"{t}\t{t + 1}", "period\treleased")
    assert "period was used" in read(content)[1]
    assert read(content, date_column="released")[0].index[0] == QUARTERS.index[1]
