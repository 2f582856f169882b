"""From rain to flow. Depths in mm, times in h, areas in km², stream lengths in km."""
