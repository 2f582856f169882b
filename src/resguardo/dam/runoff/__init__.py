"""The keys of floods from rain, and of the river above and below the dam."""
