"""The Python interface. Heavy libraries are imported on first use, so that `--help` is instant."""
