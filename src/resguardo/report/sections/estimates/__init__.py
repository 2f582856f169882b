"""Other estimates of the floods."""
