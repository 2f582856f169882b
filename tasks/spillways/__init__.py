"""The stages of the spillways and other outlets: their tables of working, their checks, and the operation of their
gates."""
