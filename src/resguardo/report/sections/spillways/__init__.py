"""Spillways and the operation of their gates."""
