import gzip

import numpy as np
import pandas as pd
import pytest

from subspace_coint.errors import DataError
from tests.reading_tools import (
    CLEAN,
    DAYS,
    MONTHS,
    NAMES,
    QUARTERS,
    YEARS,
    assert_same,
    dated,
    lines,
    read,
)

Q = QUARTERS
BODY = lines(Q, "{t},{a},{b},{c}")
LONG = Q.stack().rename_axis(["date", "series"]).rename("value").reset_index()
ACROSS = Q.T.to_csv(header=False)

SAME = {
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "bars": CLEAN.replace(",", " | "),
    "padded": CLEAN.replace(",", " ,  "),
    "markdown": "| date | gdp | cons | inv |\n|---|---|---|---|\n"
    + lines(Q, "| {t} | {a} | {b} | {c} |"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "margin": ",,,\n" + "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "titles": 'Table 1, "real" terms\nUpdated,2024-05-01\n2024-05-01\nRows,24\n\n' + CLEAN,
    "a title of two lines": '"Accounts,\nquarterly",,,\n' + CLEAN,
    "units": "date,gdp,cons,inv\n,(bn),(%),(index)\nUnit,bn,pc,ix\n" + BODY,
    "footer": CLEAN + "\nTotal,1,2,3\nSource: table 1.1.6\n2024-05-01\n",
    "repeated header": CLEAN.replace("2000Q1", "date,gdp,cons,inv\n2000Q1"),
    "a heading within": CLEAN.replace("2000Q1", "Projections\n2000Q1"),
    "comments": "# made by hand, 2024\n" + CLEAN,
    "remarks": "date,gdp,cons,inv,remark\n"
    + BODY.replace("\n2000Q1", ',"strike, 3 weeks"\n2000Q1'),
    "row numbers": ",date,gdp,cons,inv\n" + lines(Q, "{i},{t},{a},{b},{c}"),
    "R with dates": '"date" "gdp" "cons" "inv"\n' + lines(Q, '"{i}" "{t}" {a} {b} {c}'),
    "R with row names": "gdp,cons,inv\n" + BODY,
    "blanks": "Table 1 of 2024\n" + Q.to_string(),
    "blanks in the dates": "date gdp cons inv\n" + lines(Q, "{t.year} Q{t.quarter} {a} {b} {c}"),
    "blanks and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "numpy header": "# date gdp cons inv\n" + BODY.replace(",", " "),
    "tabs as padding": "date\tgdp\t\tcons\tinv\n" + BODY.replace(",", "\t"),
    "lines saved as cells": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "full-width digits": CLEAN.replace("1", "１"),
    "R's print": "gdp cons inv\n" + lines(Q, "{t.year} Q{t.quarter} {a} {b} {c}"),
    "a commented header": "# year qtr gdp cons inv\n"
    + lines(Q, "{t.year} {t.quarter} {a} {b} {c}"),
    "in rows, with flags": "".join(f",{t}," for t in Q.index)
    + "\n"
    + "".join(name + "".join(f",{x},p" for x in Q[name]) + "\n" for name in Q),
    "in rows, names last": Q.T.assign(name=NAMES).to_csv(index=False),
    "long, in mixed case": LONG.to_csv(index=False).replace("2000Q1,gdp", "2000Q1,GDP"),
    "in rows": "Title\n\n" + Q.T.to_csv() + "\nSource: ours\n",
    "in rows, newest first": Q[::-1].T.to_csv(),
    "in rows, years over quarters": "".join(f",{t.year if t.quarter == 1 else ''}" for t in Q.index)
    + "\n"
    + ",Q1,Q2,Q3,Q4" * 6
    + "\n"
    + ACROSS,
    "in rows, numbered": "Line,,"
    + ",".join(map(str, Q.index))
    + "\n"
    + "".join(f"{i},{line}\n" for i, line in enumerate(ACROSS.splitlines(), 1)),
    "long": LONG.to_csv(index=False),
    "long, with row numbers": LONG.to_csv(),
    "long, by series": pd.concat(LONG[LONG.series == name] for name in NAMES).to_csv(index=False),
    "long, with flags": LONG.assign(flag=list("AEP") * 24, scale=9).to_csv(index=False),
    "long, year and quarter": LONG.assign(year=LONG.date.dt.year, quarter=LONG.date.dt.quarter)
    .drop(columns="date")
    .to_csv(index=False),
    "side by side": "date,gdp,,date,cons,inv\n"
    + "".join(
        f"{s},{Q.gdp[s]},,{t},{Q.cons[t]},{Q.inv[t]}\n"
        for s, t in zip(Q.index, Q.index[::-1], strict=True)
    ),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_same_table(content):
    assert_same(read(content)[0], Q)


def test_a_clean_file_is_read_in_silence():
    assert read(CLEAN)[1] == read(DAYS.to_csv())[1] == ""


UNDATED = {
    "named": "gdp,cons,inv\n" + lines(Q, "{a},{b},{c}"),
    "bare": lines(Q, "{a} {b} {c}"),
    "pandas": pd.DataFrame(Q.to_numpy()).to_csv(),
    "pandas without an index": pd.DataFrame(Q.to_numpy()).to_csv(index=False),
    "savetxt": "# 24 rows\n" + lines(Q, "{a:.18e} {b:.18e} {c:.18e}"),
    "a clock": "time,gdp,cons,inv\n" + lines(Q, "{i}.5,{a},{b},{c}"),
    "counting down": "t,gdp,cons,inv\n"
    + "".join(lines(Q, "{i},{a},{b},{c}").splitlines(True)[::-1]),
    "in rows": ACROSS,
    "a total": "who,gdp,cons,inv\n" + lines(Q, "us,{a},{b},{c}") + "Total,1,2,3\n",
}


@pytest.mark.parametrize("content", UNDATED.values(), ids=UNDATED)
def test_without_dates(content):
    found = read(content)[0]
    assert_same(found, Q, dates=False, names=False)
    assert found.index.equals(pd.RangeIndex(1, 25))


def test_one_column_with_decimal_commas():
    found = read("gdp\n" + lines(Q, "{a}").replace(".", ","))[0]
    assert_same(found, Q[["gdp"]], dates=False)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("date,1,2,10", ["1", "2", "10"]),
        ("date,M1,M2,NA", ["M1", "M2", "NA"]),
        ("date,x,x,y", ["x", "x (2)", "y"]),
        (",US,,UK\ndate,gdp,cpi,gdp", ["US gdp", "US cpi", "UK gdp"]),
        ('date,"real\nGDP","a ""b""",消费', ["real GDP", 'a "b"', "消费"]),
        ("", ["y1", "y2", "y3"]),
    ],
)
def test_names(header, names):
    assert_same(read(f"{header}\n{BODY}")[0], Q.set_axis(names, axis=1))


def test_aligned_names_may_hold_a_blank():
    content = "date    real gdp  real cons  inv\n" + lines(Q, "{t}  {a}   {b}   {c}")
    assert list(read(content)[0]) == ["real gdp", "real cons", "inv"]


@pytest.mark.parametrize("turned", [False, True])
def test_a_row_for_each_year_and_a_column_for_each_month(turned):
    series = dated("M", count=60)[["gdp"]]
    labels = series.index[:12].strftime("%b")
    table = pd.DataFrame(series.to_numpy().reshape(5, 12), range(1997, 2002), labels)
    table["Annual"] = table.mean(axis=1)
    table.loc[2001, "Dec"] = np.nan
    assert_same(read((table.T if turned else table).to_csv())[0], series[:-1], names=False)


def test_a_panel_with_numbered_members():
    content = "id,year,gdp,cons\n" + lines(YEARS, "1,{t},{a},{b}") + lines(YEARS, "2,{t},{c},{a}")
    found = read(content, columns=["gdp 1", "cons 1", "gdp 2"])[0]
    assert_same(found, YEARS, names=False)
    assert list(read(content, columns="2")[0]) == ["gdp 2", "cons 2"]


def test_a_key_may_be_a_fraction_and_may_come_last():
    long = LONG[["date", "value"]].rename(columns={"value": "yield"})
    found = read(long.assign(maturity=[0.25, 0.5, 1] * 24).to_csv(index=False))[0]
    assert_same(found, Q.set_axis(["0.25", "0.5", "1.0"], axis=1))


@pytest.mark.parametrize(("name", "old", "new"), [("series", "gdp", "gnp"), ("UNIT_MULT", 6, 9)])
def test_a_label_that_changes_within_a_series_is_said(name, old, new):
    table = Q[["gdp"]].set_axis(["value"], axis=1).assign(**{name: [old] * 10 + [new] * 14})
    found, said = read(table.to_csv())
    assert_same(found, Q[["gdp"]], names=False)
    assert f"{name} changes from '{old}' to '{new}' at line 12" in said


def test_annual_averages_among_months_are_left_out_aloud():
    content = "year,period,gdp,cons,inv\n" + lines(MONTHS, "{t.year},M{t.month:02},{a},{b},{c}")
    found, said = read(content.replace("1998,M01", "1997,M13,1,2,3\n1998,M01"))
    assert_same(found, MONTHS)
    assert "the monthly ones were taken" in said


def test_files_of_prices_are_named_after_themselves():
    head = "Date,Open,High,Low,Close,Volume\n"
    one, other = (head + lines(DAYS, f"{{t}},1.5,2.5,0.5,{{{x}}},100") for x in "ab")
    found, said = read(one, other)
    assert_same(found, DAYS[["gdp", "cons"]].set_axis(["a", "b"], axis=1))
    assert "Close" in said


@pytest.mark.parametrize(
    ("content", "dropped"),
    [
        ("date,gdp,cons,inv,trend\n" + lines(Q, "{t},{a},{b},{c},{i}"), "trend"),
        ("date,gdp,cons,inv,country\n" + lines(Q, "{t},{a},{b},{c},US"), "country"),
        ("date,gdp,cons,inv,debt\n" + lines(Q, "{t},{a},{b},{c},"), "debt"),
        ("date,gdp,cons,inv,,\n" + BODY.replace("\n", ",,\n").replace(",,", ",,7", 1), "column 6"),
        ("date,gdp,cons,inv,Y\n" + lines(Q, "{t},{a},{b},{c},{t.year}"), "date the rows: Y"),
        (CLEAN + ",1,2,3\n", "line 26"),
        (Q.assign(country_code=111).to_csv(), "country_code"),
        (Q.assign(qq=Q.index.quarter).to_csv(), "date the rows: qq"),
        (LONG.assign(footnote=[1, None, None, None] * 18).to_csv(index=False), "footnote"),
    ],
)
def test_what_is_dropped_is_said(content, dropped):
    found, said = read(content)
    assert_same(found, Q)
    assert dropped in said


ROW = lines(Q[9:10], "{t},{a},{b},{c}")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("date,gdp\n", "no data rows"),
        ("date\n1997Q1\n1997Q2\n", "no data rows"),
        ("<html><body>404</body></html>", "HTML"),
        ('{"error": 404}', "JSON"),
        (bytes(range(256)), "not text"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-20], "damaged"),
        (CLEAN.replace(ROW, ""), "gap in the dates between 1999Q1 and 1999Q3"),
        (CLEAN.replace(ROW, ROW + ROW), r"1999Q2 is a duplicate \(lines 11 and 12\)"),
        (CLEAN.replace(ROW, ",1,2,3\n"), "no date in line 11"),
        (CLEAN.replace("1997Q1", ""), "no date in line 2"),
        (CLEAN.replace("2002Q4", ""), "no date in line 25"),
        (CLEAN.replace("2002Q4", "#N/A"), "Cannot read the date '#N/A'"),
        (CLEAN.replace("1997Q1", "about 1997"), "Cannot read the date 'about 1997'"),
        (CLEAN.replace(ROW, "1999Q2,2,710.3,1300,290\n"), "Line 11 has 5 cells"),
        (CLEAN.replace(ROW, "1999Q2,1300,290\n"), "Line 11 has 3 cells"),
        (CLEAN.replace(ROW, '1999Q2,"1,2,3\n') + '"note"', "never closed"),
        ("date,gdp,cons,inv\n" + lines(Q, "{t},{a:,},{b},{c}"), "cover 4"),
        (CLEAN.replace(ROW, "1999Q2,1,,3\n").replace(",", " "), "mark such as NA"),
        (CLEAN.replace("2000Q1", "date,inv,cons,gdp\n2000Q1"), "second table"),
        ("t,gdp\n" + lines(Q, "{i},{a}").replace("\n9,", "\n8,"), "gap or a repeat at line 10"),
        (LONG.drop(columns="date").to_csv(index=False), "seems to name 3 series"),
        ("date,gdp,,cons,inv\n" + BODY.replace("\n", ",\n"), "do not line up"),
        ("1.5," * 30_000, "limit for one file"),
        ("gdp\n1.5\n2.5\n\n3.5\n", "missing at row 3"),
        (LONG.to_csv(index=False) + "1999Q2,gdp,1\n", "1999Q2 is a duplicate"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_broken_files(content, cause):
    with pytest.raises(DataError, match=cause):
        read(content)


def test_other_encodings():
    content = CLEAN.replace("gdp", "ВВП")
    assert read(content.encode("cp1251"), encoding="cp1251")[0].columns[0] == "ВВП"
    assert "Windows-1252" in read(content.encode("cp1251"))[1]
