"""Stages of the dam body: gravity sections, and overflow on embankments."""
