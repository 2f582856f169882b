"""Sediment, supply and the pool levels that they set."""
