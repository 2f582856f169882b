"""What a daily or finer record adds: volumes, seasons, and peaks over a threshold."""
