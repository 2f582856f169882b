"""The dam file and the rule sets: models, reading, plausibility."""
