"""One series of prices, and ways to write it out and to check what is read back."""

# ruff: noqa: RUF001
import numpy as np
import pandas as pd
import pytest

from mcrep.data.reading import read_column, read_returns
from mcrep.errors import InputError

DAYS = pd.bdate_range("1999-09-01", periods=270)
PRICES = (1000 * np.exp(np.random.default_rng(1).normal(0, 0.01, len(DAYS)).cumsum())).round(2)
RETURNS = 100 * np.diff(np.log(PRICES))
HOURS = pd.date_range("2021-11-04", periods=len(DAYS), freq="h")


def lines(template, days=DAYS, prices=PRICES):
    """One line a day. `c` is the price with a decimal comma, `g` with thousands points too."""
    return [
        template.format(
            d=day,
            p=price,
            c=f"{price:.2f}".replace(".", ","),
            g=f"{price:,.2f}".translate(str.maketrans(",.", ".,")),
            s=f"{price:,.2f}".translate(str.maketrans(",.", "\u202f,")),
            a=f"{price:,.2f}".replace(",", "’"),
            n=number,
            serial=(day.tz_localize(None) - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1),
            unix=int(day.timestamp()),
        )
        for number, (day, price) in enumerate(zip(days, prices, strict=True), 1)
    ]


CLEAN = lines("{d:%F},{p}")


def assert_reads(path, days=DAYS, **flags):
    returns = read_returns(path, **flags)
    np.testing.assert_allclose(returns, RETURNS, atol=1e-9)
    assert list(returns.index) == list(range(len(RETURNS)) if days is None else days[1:])


def refusal(path, **flags):
    with pytest.raises(InputError) as caught:
        read_column(path, **flags)
    assert str(caught.value).startswith(f"{path}: ")
    return str(caught.value)
