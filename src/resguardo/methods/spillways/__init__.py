"""Discharge of spillways and outlets against pool level."""
