"""The operation of the gates: the rule in the routed floods and in frequent floods, and the operators' log."""
