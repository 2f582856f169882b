"""The dams upstream."""
