"""The probability distributions, one family in each module."""
