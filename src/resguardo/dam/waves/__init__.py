"""The `waves` of a dam file."""
