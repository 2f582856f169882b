"""The levels that sediment and the demand for water call for."""
