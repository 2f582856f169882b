"""Design storms and the rain over a basin."""
