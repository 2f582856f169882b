"""Yearly probabilities."""
