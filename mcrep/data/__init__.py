"""Price files, as vendors, R and spreadsheets write them."""
