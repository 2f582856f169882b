"""The keys of gravity sections and of a rockfill shell."""
