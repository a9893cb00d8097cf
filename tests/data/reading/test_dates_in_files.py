import pandas as pd
import pytest

from subspace_coint.errors import DataError
from tests.reading_tools import DAYS, MONTHS, QUARTERS, YEARS, assert_same, dated, read, walks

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
    *[(QUARTERS, s) for s in ["%qº trimestre %Y", "%Y %qe kwartaal"]],
    *[(QUARTERS, s) for s in ["%y:%q", "%y.%q", "%q/%y", "%m/%y", "%y%m"]],
    *[(MONTHS, s) for s in ["%m/%y", "%m.%y", "%y-%m", "%yM%m", "%y%m", "%m%Y", "%y%m01"]],
    *[(DAYS, s) for s in ["%y%m%d", "%d%m%y", "%m%d%y", "%d%m%Y", "%m%d%Y"]],
    # These pass for years, and for a count of days.
    (dated("M", "2019-01"), "%y%m"),
    (dated("B", "2001-01-03"), lambda t: int(t.strftime("%y%m%d"))),
    # These pass for the months and the days of 2020.
    (dated("Y", "2001", 12), "%Y"),
    (dated("M", "2001-01", 144), "%Y%m"),
    (dated("Q", "2001-01", 48), "%Y%m"),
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


def test_short_dates_are_said_and_checked_as_others_are():
    months = dated("M", count=60)
    found, said = read(text(months[::-1], "%m/%y", "Mois"))
    assert_same(found, months)
    assert "12/01 were read as month and year" in said
    with pytest.raises(DataError, match="between 1998-03 and 1998-05"):
        read(text(months.drop(months.index[15]), "%m/%y"))
    with pytest.raises(DataError, match="Cannot read the date 'o4/98'"):
        read(text(months, "%m/%y").replace("04/98", "o4/98"))


@pytest.mark.parametrize(
    ("heading", "spell"),
    [
        ("date", "%m.%y"),
        ("Data", "%m/%y"),
        ("Kuukausi", lambda t: f"kk{'abcdefghijkl'[t.month - 1]}.97"),
    ],
)
def test_dates_that_cannot_be_read_are_neither_a_series_nor_passed_over(heading, spell):
    with pytest.raises(DataError, match='date_column="none"'):
        read(text(dated("M", "1997-07", 9)[::-1], spell, heading))


def test_labels_that_count_the_rows_are_no_dates():
    found, _ = read(text(MONTHS, lambda t: f"row{t.ordinal - 323}", "label"))
    assert_same(found, MONTHS, dates=False)


@pytest.mark.parametrize("per_year", [52, 260])
def test_fractions_of_a_year_are_no_series(per_year):
    table = DAYS.set_axis(range(len(DAYS)))
    found, _ = read(text(table, lambda t: f"{1995 + t / per_year:.4f}", "x"))
    assert_same(found, table, dates=False)


def test_weeks_may_be_52_to_every_year():
    days = [pd.Timestamp(2015 + i // 52, 1, 1) + pd.Timedelta(weeks=i % 52) for i in range(120)]
    table = walks(pd.DatetimeIndex(days))
    found, said = read(text(table, lambda t: f"{t.year}w{t.day_of_year // 7 + 1}"))
    assert_same(found, table)
    assert "week 53 is missing" in said


def test_days_of_release_do_not_date_the_series_beside_them():
    rows = (
        f"{t},{a},{(t + 1).start_time.date()},{b},{c}\n" for t, a, b, c in QUARTERS.itertuples()
    )
    assert_same(read("period,gdp,released,cons,inv\n" + "".join(rows))[0], QUARTERS)


def test_rows_of_another_frequency_are_not_said_to_be_joined():
    tables = {"A": YEARS[:8], "Q": QUARTERS}
    rows = (f"{f},{t},{x}\n" for f, table in tables.items() for t, x in table["gdp"].items())
    found, said = read("FREQUENCY,TIME,Value\n" + "".join(rows))
    assert found["Value"].tolist() == QUARTERS["gdp"].tolist()
    assert "joined" not in said


def test_the_date_column_can_be_named():
    content = text(QUARTERS, lambda t: f"{t}\t{t + 1}", "period\treleased")
    assert "period was used" in read(content)[1]
    assert read(content, date_column="released")[0].index[0] == QUARTERS.index[1]
