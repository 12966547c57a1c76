"""A spec's series: where its blocks begin, and the notes that concern its span."""

import numpy as np
import pytest
from price_files import CLEAN, DAYS, PRICES, RETURNS, lines

from mcrep.errors import InputError
from mcrep.spec.cells.observed import observe
from mcrep.spec.form.schema import SeriesBlock


def observed(path, **keys):
    return observe(SeriesBlock(file=path.name, **keys), path.parent)


@pytest.mark.parametrize(("skip", "start"), [(None, len(RETURNS) % 5), (0, 0), (2, 2), (7, 7)])
def test_skip_says_where_blocks_begin(write, skip, start):
    series = observed(write("date,close", CLEAN), block=5, skip=skip)
    starts = range(start, len(RETURNS) - 4, 5)
    np.testing.assert_allclose(series.values, [RETURNS[at : at + 5].sum() for at in starts])
    assert list(series.times) == [DAYS[at + 5] for at in starts]


def test_skipping_the_whole_series_is_refused(write):
    with pytest.raises(InputError, match="only 269 points"):
        observed(write("date,close", CLEAN), skip=269)


def test_notes_concern_the_span_that_is_used(write):
    rows = lines("{d:%F},{p}", prices=np.r_[2 * PRICES[:10], PRICES[10:]])
    path = write("date,close", rows[::-1])
    assert "may be a split" in observed(path).notes[1]
    assert observed(path, first="2000-01-01").notes == ("newest first in the file",)
