"""Every layout of one series gives the same returns, or one clear message."""

# ruff: noqa: RUF001
import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook
from price_files import CLEAN, DAYS, HOURS, PRICES, RETURNS, assert_reads, lines, refusal

from mcrep.data.reading import read_column, read_returns
from mcrep.data.tables import rows


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("", "{d:%F},{p}"),
        ("", "{d:%Y%m%d},{p}"),
        ("", "{serial:.0f};{c}"),
        ("", "{unix},{p}"),
        (",0", "{d:%F},{p}"),
        ("Date,7203", "{d:%F},{p}"),
        ("Date,Open,Close,Adj Close,Volume", "{d:%F},1,2,{p},3"),
        ("Date,Open,Close Close price adjusted for splits and dividends", "{d:%F},1,{p}"),
        ("Volume,Close,Date", "5,{p},{d:%Y%m%d}"),
        ("Date, Close/Last, Volume", "{d:%m/%d/%Y}, ${p}, 12"),
        ('"Date","Price","Change %"', '"{d:%b %d, %Y}","{p:,.2f}","-1.2%"'),
        ("sep=;\nDatum;Eröffnung;Schlusskurs", "{d:%d.%m.%y};1;{g} €"),
        ("Date\tDernier", "{d:%d/%m/%Y}\t{s}"),
        ("Datum|Kurs", "{d:%A, %d %B %Y}|CHF {a}"),
        ("Data,Último,Abertura", '{d:%d-%m-%Y},"R$ {g}",1'),
        ("date close", "{d:%d-%b-%y}    {p:e}"),
        ("日付,始値,終値", "{d:%Y}年{d.month}月{d.day}日,1,{p}円"),
        ("Year,Month,Day,SPX", "{d.year},{d.month},{d.day},{p}"),
        ("date,SPX", "{d:%d%m%Y},{p}"),
        ("date,SPX", "{d:%y%m%d},{p}"),
        ("date,SPX", "{d:%d%b%Y},{p}"),
        ("date,SPX", "{d:%y/%m/%d},{p}"),
        ("date,SPX", "{d.month}/{d.day}/{d:%y} 12:00:00 AM,{p}"),
        ("timestamp,close", "{unix}000,{p}"),
        ("Date,Close", "{d:%F} 00:00:00+09:00,{p}"),
        ('"","date","x"', '"{n}",{d:%F},{p}'),
        ('"date" "x"', '"{n}" {d:%F} {p}'),
        ('"GSPC.Open" "GSPC.Close"', '"{d:%F}" 1.5 {p}'),
        ("Price,Close,High\nTicker,^X,^X\nDate,,", "{d:%F},{p},1"),
        ("Price,Close,High\nTicker,^X,^X\nDate,,", "{serial:.0f},{p},1"),
        ("Open,Close,", "1.5,{p},{d:%Y%m%d}"),
        ("Report\n2024-01-31\nRows,270\n\nDate,Close\n,USD", "{d:%F},{p}"),
        ("Title\n,KEY\nCollection:,Mean\nPeriod:,[dollar]\n,,status", "{d:%F},{p},Normal; A"),
    ],
)
def test_layouts_give_the_same_returns(write, header, template, direction):
    assert_reads(write(header, lines(template)[::direction]))


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("", "{p}"),
        ("", "{c}"),
        ("", "{n},{p}"),
        ("SPX", "{p:,.2f}"),
        ("Kurs", "{g}"),
        ("Adj Close", "{s}"),
        ('"x"', '"{n}" {p}'),
        ('"";"x"', '"{n}";{c}'),
        (",0", "{n},{p}"),
        ("0", "{p}"),
        ("stock", "{p}"),
    ],
)
def test_files_without_dates(write, header, template):
    assert_reads(write(header, lines(template)), days=None)


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Date,Time,Close", "{d:%m/%d/%Y},{d:%I:%M %p},{p}"),
        ("<TICKER>,<DATE>,<TIME>,<CLOSE>", "X,{d:%Y%m%d},{d:%H%M%S},{p}"),
        ("date,hour,close", "{d:%F},{d.hour},{p}"),
        ("year,month,day,hour,close", "{d:%Y,%m,%d,%H},{p}"),
        ("time,close", "{serial:.8f},{p}"),
        ("time;close", "{d:%Y%m%d %H%M%S};{p}"),
        ("time,close", "{d:%Y%m%d%H%M},{p}"),
        ("time,close", "{d:%a %b %d %H:%M:%S %Y},{p}"),
        ("Gmt time,close", "{d:%d.%m.%Y %H:%M:%S}.000,{p}"),
        ("date close", "{d:%F %T} {p}"),
    ],
)
def test_times_of_day(write, header, template):
    assert_reads(write(header, lines(template, HOURS)[::-1]), HOURS)


@pytest.mark.parametrize("form", ["%FT%T%z", "%F %H:%M %Z", "%m/%d/%Y %I:%M:%S %p GMT%z"])
def test_offsets_order_the_hour_that_the_clocks_repeat(write, form):
    hours = HOURS.tz_localize("UTC").tz_convert("America/New_York")
    assert_reads(write("time,close", lines(f"{{d:{form}}},{{p}}", hours)), hours)


@pytest.mark.parametrize(
    ("encoding", "header", "months"),
    [
        ("utf-16", "Datum;Hoch;Schluss", "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez"),
        (
            "cp1252",
            "Date;Haut;Clôture",
            "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        ),
        ("utf-8-sig", "Fecha;Máximo;Cierre", "ene feb mar abr may jun jul ago sep oct nov dic"),
        ("utf-16-le", "Data;Massimo;Chiusura", "gen feb mar apr mag giu lug ago set ott nov dic"),
        ("cp1252", "Data;Máxima;Último", "jan fev mar abr mai jun jul ago set out nov dez"),
        ("utf-8", "Datum;Hoog;Slot", "jan feb mrt apr mei jun jul aug sep okt nov dec"),
        ("cp1250", "Data;Otwarcie;Zamknięcie", "sty lut mar kwi maj cze lip sie wrz paź lis gru"),
        ("cp1251", "Дата;Откр.;Цена", "янв фев мар апр мая июн июл авг сен окт ноя дек"),
        ("cp1254", "Tarih;Açılış;Kapanış", "Oca Şub Mar Nis May Haz Tem Ağu Eyl Eki Kas Ara"),
        ("gbk", "日期;开盘;收盘", "1 2 3 4 5 6 7 8 9 10 11 12"),
        ("cp932", "日付;始値;終値", "1 2 3 4 5 6 7 8 9 10 11 12"),
    ],
)
def test_languages_and_encodings(write, encoding, header, months):
    body = [
        f"{day.day}-{months.split()[day.month - 1]}-{day.year};1;{price}"
        for day, price in zip(DAYS, PRICES, strict=True)
    ]
    path = write(header, body, encoding=encoding, end="\r\n")
    assert_reads(path)
    assert read_column(path).name == header.split(";")[-1]


@pytest.mark.parametrize("start", ["1880-01-01", "1955-01-01", "1990-01-01"])
def test_two_digit_years_run_on_across_centuries(write, start):
    days = pd.date_range(start, periods=len(DAYS), freq="170D" if start < "1900" else "45D")
    assert_reads(write("date,close", lines("{d:%d/%m/%y},{p}", days)), days)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%Y%m", "%b-%y", "%Y-%m", "%YM%m"])
def test_monthly_dates(write, form):
    months = pd.date_range("1990-01-01", periods=len(DAYS), freq="MS")
    assert_reads(write("date,close", lines(f"{{d:{form}}},{{p}}", months)), months)


def test_shuffled_and_repeated_rows_and_footers(write):
    body = np.random.default_rng(2).permutation(CLEAN + CLEAN[:3]).tolist()
    path = write("date,close", body[:9], ",", "date,close", body[9:], "Total,99.5", "Source: X")
    assert_reads(path)
    assert "rows sorted by date; 3 repeated rows left out" in read_column(path).describe()


def test_totals_below_a_table_without_dates(write):
    assert_reads(write("open,close", lines("1.5,{p}"), "Total,99.5"), days=None)


def test_yearly_table_below_the_daily_one_is_a_footer(write):
    body = lines("{d:%Y%m%d},{p},1", DAYS[1:], RETURNS)
    assert_reads(write("Text, more", ",Mkt-RF,SMB", body, "Annual", ",Mkt-RF,SMB", "2000,3.5,1"))


@pytest.mark.parametrize("mark", ["", ".", "null", "NA", "#N/A", "-", "ND"])
def test_holidays_are_dropped_and_counted(write, mark):
    path = write("date,close", f"1999-08-31,{mark}", CLEAN[:3], f"1999-09-04,{mark}", CLEAN[3:])
    assert_reads(path)
    assert list(read_column(path).missing_times) == list(
        pd.to_datetime(["1999-08-31", "1999-09-04"])
    )
    assert read_returns(path).attrs == {
        "column": "close",
        "first": "1999-09-01",
        "last": "2000-09-12",
        "dropped": 2,
        "kind": "prices",
        "notes": [],
    }


@pytest.mark.parametrize(
    ("header", "template"),
    [("", "{p}"), ("x\nNA", "{p}%"), ("t,return,variance,regime", "{n},{p},1.5,1")],
)
def test_returns_stand_as_they_are(write, header, template):
    assert_reads(write(header, lines(template, DAYS[1:], RETURNS)), days=None)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,23,456.5", "99,999"], [123456.5, 99999]),
        (["998", "1.002"], [998, 1002]),
        (["0,998", "1,002"], [0.998, 1.002]),
        (["(0.5)", "−.25", "+１.５"], [-0.5, -0.25, 1.5]),
    ],
)
def test_ways_to_write_numbers(write, cells, values):
    path = write("date\tx", [f"2020-01-0{day}\t{cell}" for day, cell in enumerate(cells, 1)])
    assert read_column(path, kind="returns").values.tolist() == values


@pytest.mark.parametrize("at", [0, 1, 100, len(CLEAN)])
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1999-09-04,about 1000.5", "is not a number"),
        ("1999-09-04,#DIV/0!", "is not a number"),
        ("1999-09-04,inf", "is not a number"),
        ('1999-09-04,"1000,5"', "decimal point"),
        ("1999-09-04,1,000.5", "3 fields"),
        ("1999-09-04,-3.5", "on 1999-09-04 is a price of zero or below"),
        ("1999-09-04,0", "zero or below"),
        ("1999-02-30,1000.5", "is not a date"),
        ("1999-09-0x,1000.5", "is not a date"),
    ],
)
def test_a_bad_row_is_named(write, row, cause, at):
    message = refusal(write("date,close", CLEAN[:at], row, CLEAN[at:]))
    assert f"row {at + 2}" in message and cause in message


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ([""], "empty"),
        (["date,close"], "no rows of numbers"),
        (["<html><body>404"], "HTML"),
        (["date,close", CLEAN[0]], "too few values"),
        (["date,open,close", lines("{d:%F},{p},")], "too few values"),
        (["date,volume", CLEAN], "--column"),
        (["date,close", lines("{d:%F},{c}")], "3 fields"),
        (["when,close", lines("{d:%F},{c}")], "3 fields"),
        (["date,close,note", CLEAN[0] + ',"open', CLEAN[1:]], "row 2 opens a quotation"),
        (["date,close,volume", lines("{d:%F},{p},5"), "2001-01-02,10"], "cut short"),
        (["close", lines("{p}")[:50], "oops", lines("{p}")[50:]], "row 52"),
        (["date,time,close", lines("{d:%F},16:00,{p}"), "2001-01-02,,5"], "not a time of day"),
        (["date,close", CLEAN, "Dividends", "2001-01-02,0.2"], "row 272"),
        (["close", "#DIV/0!", lines("{p}")], "row 2"),
        (["date,close", lines(",{p}")], "--dates ignore"),
        (["date,close", CLEAN, "1999-09-01,5.5"], "also in row 2"),
    ],
)
def test_a_bad_file_is_explained(write, parts, cause):
    assert cause in refusal(write(*parts))


@pytest.mark.parametrize(
    ("parts", "flags"),
    [
        (["date,A,B", lines("{d:%F},1.5,{p}")], {"column": "b"}),
        ([lines("{d:%F},1.5,{p}")], {"column": "3"}),
        (["date,return", CLEAN], {"kind": "prices"}),
        (["date,symbol,close", lines("{d:%F},A,1.5"), lines("{d:%F},B,{p}")], {"ticker": "B"}),
        (["date,firm,close", lines("{d:%F},A,1.5\n{d:%F},B,{p}")], {"ticker": "B"}),
        (["Price,Close,Close\nTicker,A,B\nDate,,", lines("{d:%F},1.5,{p}")], {"ticker": "B"}),
    ],
)
def test_the_flag_that_is_named_settles_it(write, parts, flags):
    path = write(*parts)
    assert f"--{next(iter(flags))}" in refusal(path)
    assert_reads(path, **flags)


def test_day_and_month_are_not_guessed(write):
    path = write("date,close", "01/02/2020,10", "02/02/2020,11", "03/02/2020,12")
    assert "--dates day-first or --dates month-first" in refusal(path)
    assert read_column(path, dates="day-first").last == "2020-02-03"
    assert read_column(path, dates="month-first").last == "2020-03-02"


def test_dates_that_a_spreadsheet_half_converted(write):
    days = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%F}" for day in DAYS]
    path = write("date,close", [f"{d},{p}" for d, p in zip(days, PRICES, strict=True)])
    assert "exchanged" in refusal(path)
    assert_reads(path, days=None, dates="ignore")


def test_dates_in_an_unknown_form_are_not_passed_over(write):
    path = write("date,close", lines("{d:%G-W%V-%u},{p}"))
    assert "--dates ignore" in refusal(path)
    assert_reads(path, days=None, dates="ignore")


def test_workbooks_with_typed_and_text_cells(tmp_path):
    book, path = Workbook(), tmp_path / "prices.xlsx"
    book.active.append(["Notes", 2024])
    for name in ("typed", "mixed"):
        page = book.create_sheet(name)
        page.append(["Prices"])
        page.append([None, "Date", "Close"])
        for day, price in zip(DAYS, PRICES, strict=True):
            as_text = [None, f"{day:%d.%m.%Y}", str(price).replace(".", ",")]
            page.append(as_text if name == "mixed" and day.day > 12 else [None, day, price])
        book.save(path)
        if name == "typed":
            assert_reads(path)
    assert "--sheet" in refusal(path)
    assert "did you mean 'mixed'" in refusal(path, sheet="mixd")
    assert_reads(path, sheet="mixed")
    path.write_bytes(path.read_bytes()[:2000])
    assert "damaged" in refusal(path)


def test_limits_and_missing_files(write, tmp_path, monkeypatch):
    assert "cannot be opened" in refusal(tmp_path / "absent.csv")
    assert "cannot be opened" in refusal(tmp_path)
    monkeypatch.setattr(rows, "MAX_ROWS", len(CLEAN))
    assert_reads(write("date,close", CLEAN))
    assert "over 270 rows" in refusal(write("date,close", CLEAN, "2001-01-02,1000"))


@pytest.mark.parametrize("name", ["closeadj", "CLOSEADJ", "adjprice", "X.closepriceadjusted"])
def test_an_adjusted_close_in_one_word_is_preferred(write, name):
    assert_reads(write(f"date,close,closeunadj,{name}", lines("{d:%F},{n}.5,{n}.5,{p}")))


@pytest.mark.parametrize("header", ["time,close", ""])
@pytest.mark.parametrize("zeros", [(3, 6), (6, 3), (0, 9)])
@pytest.mark.parametrize("at", [1, 135, 200])
def test_unix_time_may_change_its_unit(write, header, zeros, at):
    early, late = (lines("{unix}" + "0" * count + ",{p}") for count in zeros)
    assert_reads(write(header, early[:at], late[at:]))


def test_milliseconds_near_1970_are_not_taken_for_seconds(write):
    days = pd.date_range("1969-10-01", periods=len(DAYS), freq="MS")
    assert_reads(write("time,close", lines("{unix}000,{p}", days)), days)


@pytest.mark.parametrize("separator", ["\t", " ", "   "])
@pytest.mark.parametrize(
    "header",
    ["Date\tOpen\tAdj Close", "Date   Open\tAdj Close", "Date Open\tClose", "Date Open\tAdj Close"],
)
def test_a_header_may_mix_tabs_and_spaces(write, header, separator):
    assert_reads(write(header, lines(separator.join(["{d:%F}", "{n}.5", "{p}"]))))


@pytest.mark.parametrize("separator", ["\t", " "])
def test_a_mixed_header_that_cannot_be_split_gets_advice_about_tabs(write, separator):
    rows = lines(separator.join(["{d:%F}", "{p}", "{n}.5"]))
    assert " tab" in refusal(write("Date\tOur Fund Their Fund", rows), column="2")
