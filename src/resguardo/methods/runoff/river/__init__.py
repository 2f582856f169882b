"""Flood routing along a river. Flows are at 0, 1, 2, ... equal steps. No method here represents backwater."""
