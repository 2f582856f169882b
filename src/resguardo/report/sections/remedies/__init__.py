"""Remedies and proposed alternatives."""
