"""Chutes, and the works that return their flow to the river."""
