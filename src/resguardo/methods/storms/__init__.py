"""Design storms. Depths in mm, durations in h."""
