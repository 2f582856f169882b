"""The keys of design storms, and of the rain over a basin."""
