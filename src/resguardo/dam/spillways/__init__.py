"""The keys of the outlets, and of the operation of their gates."""
