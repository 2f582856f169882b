"""Readers of the files that agencies publish, one module for each."""
