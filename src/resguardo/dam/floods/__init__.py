"""The `floods` of a dam file."""
