"""Reservoir routing."""
