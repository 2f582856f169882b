"""Design storms: their depths, their patterns, and the rain over a basin."""
