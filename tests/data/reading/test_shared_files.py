import pytest

from subspace_coint.data.reading.series import read_series
from subspace_coint.errors import DataError
from tests.reading_tools import assert_same, read
from tests.shared import SHARED, needs_shared, shared_table

pytestmark = needs_shared
FILES = SHARED / "files"


def listed_files():
    """The rows of the folder's own table of right results: file, dates and names."""
    if not FILES.is_dir():
        return [("absent", "", "")]
    section = (FILES / "README.md").read_text(encoding="utf-8").split("## ")[1]
    rows = [line.split(" | ") for line in section.splitlines() if line.startswith("| `")]
    return [(row[0].strip("| `"), row[3], row[4]) for row in rows]


@pytest.fixture
def clean():
    return shared_table("macrodata.csv")[["realgdp", "realcons", "realinv"]][:100]


@pytest.mark.parametrize(("name", "dates", "names"), listed_files())
def test_files_that_must_load(name, dates, names, clean):
    found = read_series(FILES / name)
    if name.startswith("fred_single"):
        clean = clean.iloc[:, [["GDPC1", "PCECC96", "GPDIC1"].index(found.columns[0])]]
    assert_same(found, clean, dates=False, names=False)
    first, last = (str(found.index[row])[:10] for row in (0, -1))
    assert dates.endswith((f"{first}-{last}", f"{first} to {last}")) or (dates, last) == (
        "none",
        "100",
    )
    assert names in ("; ".join(f"`{name}`" for name in found), "none")


def test_single_files_join(clean):
    files = [FILES / f"fred_single_{name}.csv" for name in ("GDPC1", "PCECC96", "GPDIC1")]
    assert_same(read_series(files), clean, names=False)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gap_in_dates.csv", "gap.* 1971Q2 and 1972Q1"),
        ("duplicate_date.csv", "1971Q3 is a duplicate .lines 52 and 53"),
        ("text_in_number.csv", "'see note' in realcons at 1971Q3 .line 52"),
        ("missing_middle.csv", "realinv is missing at 1971Q3"),
        ("sentinel_minus999.csv", "realinv is -999 at 1971Q3.*missing value"),
        ("mixed_frequency.csv", "realgdp is quarterly; realcons, realinv are monthly"),
        ("comma_thousands_or_decimal.tsv", "decimal mark or a thousands mark"),
        ("header_only.csv", "no data rows"),
        ("html_error_page.csv", "HTML page"),
        ("../../data/fred_md.csv", "118 series.*columns="),
    ],
)
def test_files_that_must_be_refused(name, cause):
    with pytest.raises(DataError, match=cause):
        read_series(FILES / "ambiguous" / name)


@pytest.mark.parametrize(
    ("name", "options", "first", "note"),
    [
        ("ragged_starts.csv", {}, 8, "realinv starts at 1961Q1"),
        ("accounting_identity.csv", {}, 0, ""),
        ("ons_three_frequencies.csv", {"frequency": "quarterly"}, 0, ""),
        ("long_two_countries.csv", {}, 0, "REF_AREA"),
        ("two_digit_years.csv", {}, 0, "two-digit years were read as 1959 to 1983"),
        ("stata_integer_dates.csv", {}, 0, "count or date the rows: qdate"),
    ],
)
def test_files_that_load_with_a_note(name, options, first, note, clean):
    found, said = read((FILES / "ambiguous" / name).read_bytes(), **options)
    assert_same(found.iloc[:, :3], clean[first:], dates="stata" not in name, names=False)
    assert note in said
