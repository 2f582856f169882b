"""The spillways and other outlets: their working, their checks, and the operation of their gates."""
