"""The inputs of a dam file, set against each other. What does not fit is a doubt, and never a refusal."""
