"""Runoff, observed floods and the river downstream."""
