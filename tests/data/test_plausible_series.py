"""Files that invite a wrong reading get the right one, a note, or a refusal for the true cause."""

import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from price_files import CLEAN, DAYS, HOURS, PRICES, RETURNS, assert_reads, lines, refusal

from mcrep.data.reading import read_column, read_returns

SPLIT = np.where(np.arange(len(DAYS)) < 100, 1, 0.8) * PRICES


def notes(path, **flags):
    return "; ".join(read_returns(path, **flags).attrs["notes"])


@pytest.mark.parametrize("code", ["-66.0", "-99", "-99.99", "999", "-9999", "C"])
def test_codes_for_a_missing_return_are_dropped(write, code):
    path = write("date,RET", f"{DAYS[0]:%F},{code}", lines("{d:%F},{p}", DAYS[1:], RETURNS))
    assert_reads(path)
    assert "taken as a missing value" in notes(path)


def test_a_code_among_returns_of_its_own_size_is_a_return(write):
    returns = [-44.0, *(20 * RETURNS)]
    assert read_returns(write("date,return", lines("{d:%F},{p}", DAYS, returns))).iloc[0] == -44


@pytest.mark.parametrize("stated", [RETURNS, np.expm1(RETURNS / 100)])
def test_prices_that_the_returns_contradict(write, stated):
    cells = ["C", *stated]
    rows = [f"{row},{r}" for row, r in zip(lines("{d:%F},{p}", prices=SPLIT), cells, strict=True)]
    path = write("date,PRC,RET", rows[::-1])
    assert "row 171" in refusal(path) and "--column 'RET'" in refusal(path)
    np.testing.assert_allclose(read_returns(path, column="RET"), stated)
    assert "row 171 is a jump" in notes(path, column="PRC")
    path = write("date,PRC,RET", [f"{row},{r}" for row, r in zip(CLEAN, cells, strict=True)])
    assert_reads(path)
    assert not notes(path)


@pytest.mark.parametrize(
    ("values", "flags", "note"),
    [
        (np.r_[PRICES[:100], PRICES[100:] / 2], {}, "on 2000-01-19 is far out of line"),
        (np.r_[PRICES[:100], 9999, PRICES[101:]], {}, "(as is 1 more)"),
        (np.r_[-123.0, RETURNS], {"kind": "returns"}, "the return -123"),
        (np.r_[1, 1 + RETURNS / 100], {}, "may not be prices"),
        (np.sort(PRICES), {}, "never change direction"),
        (PRICES, {"kind": "returns"}, "may not be returns"),
    ],
)
def test_an_implausible_series_gets_a_note(write, values, flags, note):
    path = write("date,close", lines("{d:%F},{p}", prices=values))
    assert note in notes(path, **flags) and note in read_column(path, **flags).describe()


def test_a_mistyped_year_gets_a_note(write):
    path = write("date,close", CLEAN[:50], CLEAN[50].replace("1999", "1909"), CLEAN[51:])
    assert "no value lies between 1909-11-10 and 1999-09-01" in notes(path)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        (",Comp.,Real\nDate,P,Price", "P"),
        (",Closing,Opening\nDate,Price,Price", "Closing Price"),
        (",Adj,\nDate,Close,Close", "Adj Close"),
        (",,Previous\nDate,Close,Close", "Close"),
        ("Date,Price,Real Price", "Price"),
    ],
)
def test_a_name_is_read_with_the_word_that_qualifies_it(write, header, name):
    path = write(header, lines("{d:%F},{p},{n}.5"))
    assert_reads(path)
    assert read_column(path).name == name


def test_the_row_that_names_dates_and_prices_is_the_header(write):
    header = ",,Consumer,,,Total\n,Comp.,Price,Date,Real,Return\nDate,P,CPI,Fraction,Price,Price"
    assert_reads(write(header, lines("{d:%Y%m%d},{p},1.5,{n}.5,2.5,3.5")))


def test_weeks_of_the_year_are_not_tickers(write):
    weeks = pd.date_range("1990-01-05", periods=len(DAYS), freq="7D")
    path = write("year,week,close", lines("{d:%G,%V},{p}", weeks))
    assert "--dates ignore" in refusal(path)
    assert_reads(path, days=None, dates="ignore")


@pytest.mark.parametrize("part", [slice(-3, None), slice(3), slice(100, 120), slice(120, None)])
@pytest.mark.parametrize(("usual", "other"), [("\t", "   "), (",", ";"), (";", "\t"), (",", " ")])
def test_rows_with_another_separator_are_kept(write, usual, other, part):
    rows = lines(usual.join(["{d:%F}", "1.5", "{p}"]))
    rows[part] = [row.replace(usual, other) for row in rows[part]]
    path = write(usual.join(["Date", "World", "US"]), rows)
    assert_reads(path, column="US")
    assert "another separator" in notes(path, column="US")


def test_last_rows_that_cannot_be_split_are_not_taken_for_a_footer(write):
    path = write("date,close", CLEAN[:-2], lines("{d:%F} = {p}")[-2:])
    assert "row 270" in refusal(path) and "separator" in refusal(path)


@pytest.mark.parametrize("by_date", [False, True])
@pytest.mark.parametrize(
    ("header", "codes", "ticker"),
    [("firm", ("000901", "000902"), "000902"), ("k", (1, 2), "2"), ("Stkcd", (1, 2), "000002")],
)
def test_a_panel_is_found_by_its_repeated_dates(write, header, codes, ticker, by_date):
    days = pd.bdate_range(DAYS[0], periods=500)  # the first series outlasts the first look
    rows = lines(f"{codes[0]},{{d:%F}},{{n}}7,{{p}}", days, np.resize(PRICES / 9, 500))
    rows += lines(f"{codes[1]},{{d:%F}},{{n}}3,{{p}}")
    rows = sorted(rows, key=lambda row: row.split(",")[1]) if by_date else rows
    path = write(f"{header},when,deals,close", rows, "Total,,,")
    assert f"'{header}' names several series" in refusal(path)
    assert "--ticker" in refusal(path, dates="ignore")
    assert_reads(path, ticker=ticker)


@pytest.mark.parametrize(
    "rows",
    [
        CLEAN + lines("{d:%F},{p}", prices=PRICES / 2),
        lines("{d:%F},{p}\n{d:%F},5.5"),
        lines("{d:%F},{p}", HOURS)[::-1],
    ],
)
def test_dates_ignore_is_not_advised_where_it_would_misread(write, rows):
    assert "dates repeat" in (message := refusal(write("date,close", rows)))
    assert "--dates ignore" not in message


def test_dates_ignore_is_advised_for_hours_without_their_times(write):
    path = write("date,close", lines("{d:%F},{p}", HOURS))
    assert "--dates ignore" in refusal(path)
    assert_reads(path, days=None, dates="ignore")


@pytest.mark.parametrize(
    ("header", "values", "advice"),
    [
        ("log price", np.log(PRICES), "Give the prices"),
        ("x", np.r_[1, 1 + RETURNS / 100], "Subtract"),
    ],
)
def test_logarithms_and_gross_returns_are_called_by_name(write, header, values, advice):
    message = refusal(write(f"date,{header}", lines("{d:%F},{p}", prices=values)))
    assert advice in message and "--kind returns" not in message


@pytest.mark.parametrize("heading", ["Equal weights\n,A", ",Z", "Next\ndate,A"])
def test_of_two_tables_for_the_same_dates_the_first_is_read(write, heading):
    path = write(",A", lines("{d:%Y%m%d},{p}"), "", heading, lines("{d:%Y%m%d},5.5"))
    assert_reads(path)
    assert "only the first table is read, which ends at row 271" in notes(path)


@pytest.mark.parametrize("second", [["Dividends", "2001-01-02,0.2"], ["day,x,y", "2001-01-02,1,2"]])
def test_another_second_table_is_named_as_one(write, second):
    assert "second table" in refusal(write("date,close", CLEAN, second))


@pytest.mark.parametrize("remark", ["A remark", "A remark\n", "Remark {n}", "key{n},{n}"])
def test_a_table_that_starts_too_late(write, remark):
    path = write([remark.format(n=n) for n in range(420)], "date,close", CLEAN)
    assert "first 400 rows" in refusal(path)


def test_workbooks_with_extensions_or_in_strict_form(tmp_path):
    book = Workbook()
    for row in [("Date", "Close"), *zip(DAYS, PRICES, strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "plain.xlsx")

    def edited(old, new):
        path = tmp_path / "edited.xlsx"
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(path, "w") as copy:
            for name in plain.namelist():
                copy.writestr(name, plain.read(name).replace(old, new))
        return path

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as seen:
        assert_reads(edited(b"</worksheet>", b'<extLst><ext uri="{0}"/></extLst></worksheet>'))
    assert not seen
    strict = edited(b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml")
    assert "Strict Open XML" in refusal(strict)
