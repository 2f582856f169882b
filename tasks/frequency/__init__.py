"""Frequency curves of floods and rain, fitted to records or supplied."""
