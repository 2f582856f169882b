"""Home-made tables: their headers, numbers and dates, and what their values are."""
