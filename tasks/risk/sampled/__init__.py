"""What varies from one sampled flood to the next, and the levels that are watched."""
