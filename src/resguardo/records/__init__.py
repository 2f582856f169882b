"""Reading records and curves: one reader per format, quality rules, annual maxima."""
