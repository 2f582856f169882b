"""Doubts: the warnings that forbid a clean pass, which checks they touch, and how they are put to the test."""
