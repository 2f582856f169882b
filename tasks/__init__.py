"""The stages of an evaluation, one module each; the flows run them as Prefect tasks."""
