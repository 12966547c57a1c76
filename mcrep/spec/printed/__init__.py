"""Lining up a table as it is printed with the figures that a spec's table has.

A figure's *place* gives a value to each key: those of its cell, `parameter` and `statistic`. Some
keys run across the page and the rest run down it. `names.py` finds their values in the text,
`rows.py` reads those that run down and `columns.py` those across, and `reading.py` joins the two.
"""
