"""The result of a check, whichever subject makes it, and the verdict that they give together."""
