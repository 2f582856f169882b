"""Frequency curves and flood volumes."""
