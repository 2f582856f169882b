"""Stability and overflow of the dam body."""
