"""Price files, as vendors, R and spreadsheets write them, and typed tables of published figures.

Start at `reading.py`. It uses `tables` to find a series in a file, and that uses `cells`.
"""
