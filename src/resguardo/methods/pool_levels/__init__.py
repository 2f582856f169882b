"""The levels of a reservoir: its sediment, its conservation pool and its size."""
