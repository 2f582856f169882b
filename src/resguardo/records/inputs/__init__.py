"""Readers of the dam's other files: curves, rain by duration, logs, outlines and fitted parameters."""
