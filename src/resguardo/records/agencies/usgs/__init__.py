"""Readers of the files of the US Geological Survey."""
