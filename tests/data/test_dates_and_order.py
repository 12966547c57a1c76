"""A series gets its own dates, and only what surely gives the time may reorder it."""

import numpy as np
import pandas as pd
import pytest
from price_files import DAYS, HOURS, PRICES, assert_reads, lines, refusal

from mcrep.data.reading import read_column, read_returns

MONTHS = pd.date_range("1990-01-01", periods=len(DAYS), freq="MS")
QUARTERS = pd.date_range("1950-01-01", periods=len(DAYS), freq="QS")
OTHER = (40 * np.exp(np.random.default_rng(5).normal(0, 0.01, len(DAYS)).cumsum())).round(4)


def beside(*columns):
    return [",".join(row) for row in zip(*columns, strict=True)]


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(
    ("header", "template", "days"),
    [
        ("Datum;Kurs", "{d:%m.%Y};{c}", MONTHS),
        ("Monat;Kurs", "{d.month},{d.year};{c}", MONTHS),
        ("", "{d:%m.%Y};{c}", MONTHS),
        ("date,close", "{d.month}{d.year},{p}", MONTHS),
        ("year,month,day,close", "{d:%y,%m,%d},{p}", DAYS),
        ("date close", "{d.year} Q{d.quarter} {p}", QUARTERS),
        ("date;close", "{serial:,.0f};{p}", DAYS),
        ("Date,P", "{d:%Y.%m},{p}", MONTHS),
        ("obs,SPX", "{d:%Y:%m},{p}", MONTHS),
        ("year,month,SPX", "{d:%Y,%b},{p}", MONTHS),
        ("yy,mm,SPX", "{d:%Y,%m},{p}", MONTHS),
        ("year mon day close", "{d:%Y %m %d} {p}", DAYS),
        ("year,month,date,close", "{d:%Y,%m,%d},{p}", DAYS),
        ("mo,da,yr,close", "{d:%m,%d,%Y},{p}", DAYS),
        ("", "{d:%Y %m %d} {p}", DAYS),
        ("", "{d:%d,%m,%Y},{p}", DAYS),
        ("date,close", "{d.month}{d:%d%y},{p}", DAYS),
        ("date,close", "{d:%F %I-%p},{p}", HOURS),
        ("date,close", "{d:%m/%d/%Y %I%p},{p}", HOURS),
        ("date,close", "{d:%FT%H},{p}", HOURS),
        ("date;close", "{d:%d.%m.%Y %H.%M};{p}", HOURS),
        ("date,hour,close", "{d:%F,%I %p},{p}", HOURS),
        (",open_time,close", "{d:%F} 00:00:00+01:00,90101.0,{p}", DAYS),
        ("date,open_time,close", "{d:%F},90101.0,{p}", DAYS),
        ("datetime,time,close", "{d:%F %T,%T},{p}", HOURS),
        ("year,quarter,SPX", "{d.year},{d.quarter},{p}", QUARTERS),
        ("year,qtr,SPX", "{d.year},Q{d.quarter},{p}", QUARTERS),
        ("year,period,SPX", "{d.year},{d.quarter},{p}", QUARTERS),
        ("year,period,SPX", "{d.year},Q{d.quarter},{p}", QUARTERS),
        ("year,period,SPX", "{d.year},M{d:%m},{p}", MONTHS),
    ],
)
def test_more_ways_to_write_dates(write, header, template, days, direction):
    assert_reads(write(header, lines(template, days)[::direction]), days)


@pytest.mark.parametrize(
    "form",
    [
        *("YQ#", "Y Q#", "Y-Q#", "Y:Q#", "Yq#", "Q# Y", "Q#/Y", "#QY", "#Qy", "Q#-y", "Y-T#"),
        *("#. Quartal Y", "Y Qtr #", "Y-Q0#", "Y:#", "Y.#", "Y-#", "Y#", "Y0#", "Y年第#季度"),
    ],
)
def test_quarters_are_dated_by_their_first_day(write, form):
    form = form.replace("y", "{d:%y}").replace("Y", "{d.year}").replace("#", "{d.quarter}")
    assert_reads(write("quarter,gdp", lines(form + ",{p}", QUARTERS)[::-1]), QUARTERS)


def test_a_fifth_quarter_is_refused(write):
    path = write("date,close", lines("{d.year}Q{d.quarter},{p}", QUARTERS), "2020Q5,1000")
    assert "row 272" in refusal(path)


@pytest.mark.parametrize("ticker", ["T", "N", "DIA", "ROK", "ORA", "DAY", "Q"])
@pytest.mark.parametrize("form", ["{p}", "{p:.0f}"])
def test_a_ticker_that_spells_a_word_for_time_is_a_series(write, ticker, form):
    path = write(f"KO,{ticker}", beside(lines("{p}"), lines(form, prices=OTHER * 50)))
    assert_reads(path, days=None, column="KO")
    assert ticker in refusal(path)


def test_numbers_that_are_not_surely_dates_never_sort(write):
    path = write("date,close", lines("{d.day_of_year},{p}")[:200])
    assert "not dates in a known form" in refusal(path)
    assert read_column(path, dates="ignore").values.tolist() == PRICES[:200].tolist()
    years = [f"{1990 + n / 260:.4f},{price}" for n, price in enumerate(PRICES)]
    assert_reads(write("time,close", years[::-1]), days=None)
    shuffled = np.random.default_rng(0).permutation(lines("{n},{p}")).tolist()
    assert_reads(write("t,close", shuffled), days=None)


@pytest.mark.parametrize(
    ("origin", "days", "word"),
    [
        (3653, DAYS, "Stata"),
        (0, DAYS, "as in R"),
        (719_529, DAYS, "MATLAB"),
        (25_569, pd.bdate_range("1955-01-03", periods=len(DAYS)), "spreadsheet"),
    ],
)
def test_the_origin_of_day_numbers_is_worked_out(write, origin, days, word):
    numbers = [str(n + origin) for n in (days - pd.Timestamp("1970")).days]
    path = write("date,close", beside(numbers, lines("{p}")))
    assert_reads(path, days)
    assert word in read_returns(path).attrs["notes"][0]


def test_day_numbers_of_unclear_origin_give_only_the_order(write):
    path = write("date,close", [f"{20_000 + n},{p}" for n, p in enumerate(PRICES)][::-1])
    assert_reads(path, days=None)
    assert "dates are not clear" in read_column(path).describe()


@pytest.mark.parametrize(
    ("header", "first", "second", "flags"),
    [
        ("A,,,B,\nDate,Last,,Date,Last", "{d:%F},{p},", "{d:%F},{p}", {"column": "5"}),
        ("A,,,B,\nDate,Last,,Date,Last", "{d:%F},{p},", "{d:%F},{p}", {"ticker": "B"}),
        ("Date,A,Date.1,B", "{d:%Y%m%d},{p}", "{d:%Y%m%d},{p}", {"column": "B"}),
        ("Date,A,Date,B", "{serial:.0f},{p}", "{serial:.0f},{p}", {"column": "B"}),
        ("A,Date,B,Date", "{p},{d:%F}", "{p},{d:%F}", {"column": "B"}),
        ("", "{d:%F},{p}", "{d:%F},{p}", {"column": "4"}),
    ],
)
@pytest.mark.parametrize("length", [len(DAYS), 100])
def test_series_side_by_side_keep_their_own_dates(write, header, first, second, flags, length):
    left = lines(first, pd.bdate_range("2005", periods=len(DAYS)), OTHER)[:length]
    left += ["," * first.count(",")] * (len(DAYS) - length)
    assert_reads(write(header, beside(left, lines(second)[::-1])), **flags)


def test_the_shorter_of_two_series_ends_where_its_dates_do(write):
    days = pd.bdate_range("2005", periods=600)
    longer = lines("{d:%F},{p}", days, np.resize(OTHER, 600))
    rows = beside(lines("{d:%F},{p},") + [",,"] * 330, longer)
    assert_reads(write("A,,,B,\nDate,Last,,Date,Last", rows), ticker="A")


@pytest.mark.parametrize("name", ["Expiry", "Settlement date", "Until"])
def test_dates_of_other_events_are_not_the_series_own(write, name):
    later = DAYS.snap("MS") if name == "Until" else DAYS + pd.Timedelta(days=2)
    rows = beside(lines("{d:%F},5.5"), lines("{d:%F},{p}", later))
    assert_reads(write(f"Date,Strike,{name},Close", rows))


def test_ignored_dates_may_be_unreadable_but_get_a_note_if_they_go_back(write):
    rows = lines("{d:%F},{p}")[:200] + lines("{d:%F} (late),{p}")[200:]
    assert_reads(write("date,close", rows, "Total,5"), days=None, dates="ignore")
    path = write("date,close", lines("{d:%F},{p}")[::-1])
    assert "go back at row 3" in read_returns(path, dates="ignore").attrs["notes"][0]
