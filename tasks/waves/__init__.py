"""Wind, fetch, setup and run-up."""
