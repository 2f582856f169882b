"""The annual maxima themselves: what is known of each year, and their statistics and tests."""
