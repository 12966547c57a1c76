"""What the text of a cell means: a number, a date, a gap or the name of a column."""
