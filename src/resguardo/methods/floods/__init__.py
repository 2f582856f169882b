"""Hydrographs, and the limits within which a flood suits its basin."""
