"""Reading and validating a dam's records and tables."""
