"""Gate operation: the rule in the routed floods and in frequent ones, and the log of what was done."""
