"""The inflow floods."""
