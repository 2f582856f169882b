"""Wind setup, waves and run-up."""
