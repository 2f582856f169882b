"""Chutes and terminal structures."""
