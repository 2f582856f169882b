"""Alerts: worked out from the stored results, and kept on disk until each channel has taken them."""
