"""Formulas that give a peak flow and no hydrograph. They serve to check other estimates."""
